using System.Text.RegularExpressions;
using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Reports;

public sealed class TutorialTests
{
    [Fact]
    public async Task TheTutorialsStudyFindsTheBoundaryThatItsFormulaGives()
    {
        using var sandbox = new Sandbox();
        string tutorial = File.ReadAllText(Repository.PathOf("docs/tutorial.md"));
        sandbox.Write(
            "vaccination.toml",
            string.Join(
                '\n',
                Regex
                    .Matches(tutorial, "```toml\n(.*?)```", RegexOptions.Singleline)
                    .Select(block => block.Groups[1].Value)
            )
        );
        static double Exponent(double sigma, double p) => 1.2 * (1 - p) - 0.4 - Math.Pow(sigma * (1 - p), 2) / 2;

        Outcome run = await sandbox.Succeed("run", "vaccination.toml");

        List<Row> crossings = Sql.Table(sandbox.PathOf("vaccination.results/boundary.parquet"));
        Assert.Equal(15, crossings.Count);
        Assert.All(crossings, row =>
            Assert.True(
                Exponent(row.Number("sigma"), row.Number("p_lo")) * Exponent(row.Number("sigma"), row.Number("p_hi"))
                    < 0
            )
        );
        Assert.All(run.Output.Split('\n').Where(line => line.Contains('#')), line =>
            Assert.Contains(line, tutorial, StringComparison.Ordinal)
        );
    }
}
