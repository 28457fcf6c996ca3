# One image for coordinators and workers. From the repository's root:
#   docker build -f deploy/Dockerfile -t episweep .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY .editorconfig global.json Directory.*.props ./
COPY src src
RUN dotnet publish src/Cli -c Release -o /episweep

FROM mcr.microsoft.com/dotnet/runtime:10.0
COPY --from=build /episweep /opt/episweep
USER $APP_UID
WORKDIR /data
ENTRYPOINT ["/opt/episweep/episweep"]
