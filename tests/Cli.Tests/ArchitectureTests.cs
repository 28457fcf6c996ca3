using System.Text.RegularExpressions;
using System.Xml.Linq;
using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests;

/// <summary>Guards the dependencies that docs/architecture.md describes.</summary>
public class ArchitectureTests
{
    private static readonly Dictionary<string, (string[] Projects, string[] Packages)> Allowed = new()
    {
        ["Shared"] = ([], ["Google.Protobuf", "Grpc.Tools", "MathNet.Numerics"]),
        ["Language"] = (["Shared"], ["Sep", "Tomlyn"]),
        ["Worker"] = (["Language"], ["Akka", "FftFlat"]),
        ["Coordinator"] = (["Language"], ["Akka", "Parquet.Net"]),
        ["Cluster"] = (["Shared"], ["Akka.Cluster", "Grpc.Tools"]),
        ["Reports"] = (["Coordinator"], ["Spectre.Console"]),
        ["Cli"] = (["Cluster", "Reports", "Worker"], ["System.CommandLine"]),
    };

    [Fact]
    public void EachProjectRefersOnlyToWhatItMay()
    {
        foreach (string file in Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories))
        {
            var (projects, packages) = Allowed[Path.GetFileNameWithoutExtension(file)];
            IEnumerable<string> References(string kind) =>
                XDocument
                    .Load(file)
                    .Descendants(kind)
                    .Select(item => (string)item.Attribute("Include"))
                    .OfType<string>();

            Assert.Equal(projects, References("ProjectReference").Select(Path.GetFileNameWithoutExtension).Order());
            Assert.Empty(References("PackageReference").Except(packages));
        }
    }

    [Theory]
    [InlineData(@"\bAkka\.", @"Actor\.cs$|^Cluster/|^Cli/")]
    [InlineData(@"using Parquet\b", @"^Coordinator/Storage/Table(Reader|Writer)\.cs$")]
    [InlineData(@"using System\.Runtime\.Intrinsics", @"^Worker/(Kernels|Machine)/")]
    [InlineData(@"using Tomlyn\b", @"^Language/Toml/")]
    public void ALibraryIsKnownOnlyWhereItBelongs(string use, string places)
    {
        string[] users = [.. SourcesMatching(use)];

        Assert.NotEmpty(users);
        Assert.All(users, file => Assert.Matches(places, file));
    }

    public static TheoryData<string> Kinds() =>
        [.. Directory.GetDirectories(Repository.PathOf("src/Shared/Kinds")).Select(folder => Path.GetFileName(folder))];

    // To name one of a kind's types, code has to name its namespace.
    [Theory]
    [MemberData(nameof(Kinds))]
    public void AKindOfNoiseIsNamedOnlyInItsTwoFoldersAndTheTwoRegistries(string kind)
    {
        string[] outside =
        [
            .. SourcesMatching($@"\bKinds\.{kind}\b|\b{kind}\.\w+(Noise|Driver)\b")
                .Where(file => !Regex.IsMatch(file, $"^(Shared|Worker)/Kinds/{kind}/"))
                .Order(),
        ];

        Assert.Equal(["Shared/Kinds/NoiseKinds.cs", "Worker/Kinds/Drivers.cs"], outside);
    }

    [Fact]
    public void NoCodeTellsKindsOfNoiseApartByTheirNames() =>
        Assert.Empty(SourcesMatching(@"Kind\.Name (==|!=|is|switch)\s"));

    [Fact]
    public void PlanningAndSchedulingHaveNoClockThreadOrFile() =>
        Assert.DoesNotContain(
            SourcesMatching(@"\b(Stopwatch|DateTime|Random|Task|Thread|File|Directory|Console|Storage)\b[.;(<]"),
            file => Regex.IsMatch(file, "^Coordinator/(Planning|Scheduling)/")
        );

    private static IEnumerable<string> SourcesMatching(string pattern) =>
        Directory
            .GetFiles(Repository.PathOf("src"), "*.cs", SearchOption.AllDirectories)
            .Where(file => Regex.IsMatch(File.ReadAllText(file), pattern))
            .Select(file => Path.GetRelativePath(Repository.PathOf("src"), file).Replace('\\', '/'))
            .Where(file => !file.Contains("/obj/"));
}
