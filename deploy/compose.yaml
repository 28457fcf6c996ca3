# A coordinator and two workers. In a folder that holds study.toml and cluster.key:
#   OWNER=$(id -u):$(id -g) docker compose -f PATH/TO/compose.yaml --project-directory . up
# The results appear in study.results. The same command resumes.
x-episweep: &episweep
  image: episweep
  # Only its owner can read the key, and the results should be yours.
  user: ${OWNER:?set OWNER to your uid:gid}
  secrets: [key]
  # Time to save after SIGTERM.
  stop_grace_period: 30s

services:
  coordinator:
    <<: *episweep
    command: run study.toml --threads 0 --listen 0.0.0.0:7400 --key /run/secrets/key
    volumes: [".:/data"]
    # Only for workers on other machines.
    ports: ["7400:7400"]
  worker:
    <<: *episweep
    command: worker coordinator:7400 --key /run/secrets/key
    deploy:
      replicas: 2

secrets:
  key:
    file: ./cluster.key
