using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Running;

public sealed class BoundaryTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task EachLineOfAnUnsortedSlowAxisGetsItsCrossings()
    {
        // The exponent is cos(x) - c - 0.02. It has two zeros for each c but the last.
        List<Row> rows = await Boundary(
            """
            equations = "dI = (cos(x) - c - I)*I dt + 0.2*I dB"
            infected = ["I"]
            initial = { I = 0.1 }
            sweep = { x = [3, -3, 0, 1, -2], c = [0, 0.7, 2] }
            boundary = { along = "x", tolerance = 1e-4 }
            run = { horizon = 300, paths = 32 }
            """
        );

        Assert.Equal(["c", "x", "x_lo", "x_hi", "below", "above"], rows[0].Columns);
        Assert.Equal([0, 0, 0.7, 0.7], rows.Select(row => row.Number("c")));
        foreach (var (place, row) in rows.Index())
        {
            bool rises = place % 2 == 0;
            AssertCrossing(row, "x", (rises ? -1 : 1) * Math.Acos(row.Number("c") + 0.02), 1e-4);
            Assert.Equal(
                rises ? ("extinct", "persistent") : ("persistent", "extinct"),
                (row.Text("below"), row.Text("above"))
            );
        }
    }

    [Fact]
    public async Task ABoundaryBlurredBySamplingIsFoundWithMorePaths()
    {
        // The Ornstein-Uhlenbeck m has variance xi^2, so the exponent is 0.18 exp(xi^2/2) - 0.2.
        List<Row> rows = await Boundary(
            """
            equations = '''
            dm = -0.5*m dt + xi dB
            dI = (0.18*exp(m)*(1 - I) - 0.2)*I dt
            '''
            infected = ["I"]
            initial = { m = 0, I = 0.01 }
            sweep = { xi = [0.1, 0.9] }
            boundary = { along = "xi", tolerance = 0.02 }
            run = { horizon = 200, paths = 32, max_paths = 100000 }
            """
        );

        AssertCrossing(Assert.Single(rows), "xi", Math.Sqrt(2 * Math.Log(0.2 / 0.18)), 0.02);
    }

    [Fact]
    public async Task AStudyWithoutACrossingHasAnEmptyTable() =>
        Assert.Empty(await Boundary(Sweeps.Logistic("n = [1, 2]") + "\n[boundary]\nalong = \"n\"\ntolerance = 0.01"));

    private static void AssertCrossing(Row row, string axis, double truth, double tolerance)
    {
        var (low, high) = (row.Number($"{axis}_lo"), row.Number($"{axis}_hi"));
        Assert.InRange(truth, low, high);
        Assert.InRange(row.Number(axis), low, high);
        Assert.InRange(high - low, 0, tolerance);
    }

    private async Task<List<Row>> Boundary(string study)
    {
        await sandbox.Succeed("run", sandbox.Write("study.toml", study), "--out", "out");
        return Sql.Table(sandbox.PathOf("out/boundary.parquet"));
    }
}
