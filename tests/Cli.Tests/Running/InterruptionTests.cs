using System.Text.Json;
using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Running;

public sealed class InterruptionTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task ARunningStudyCanBeWatchedAndExportedButNotRunTwice()
    {
        EpiSweepProcess run = await StartAndAwaitStoredCells();

        Outcome second = await sandbox.Run("run", "study.toml", "--fresh");
        JsonElement status = await sandbox.Status("study.results");
        Outcome export = await sandbox.Succeed("export", "study.results");
        run.Signal("TERM");
        Outcome stopped = (await run.Exited()).Expect(130);
        JsonElement after = await sandbox.Status("study.results");

        Assert.Contains("in use by another run", second.Expect(2).Error);
        Assert.Equal(50_000, status.GetProperty("cells").GetInt64());
        Assert.Equal(
            (true, false),
            (status.GetProperty("running").GetBoolean(), status.GetProperty("complete").GetBoolean())
        );
        Assert.Equal(
            1,
            Assert.Single(status.GetProperty("workers").EnumerateArray()).GetProperty("threads").GetInt32()
        );
        Assert.StartsWith("cell,n,verdict,", export.Output);
        Assert.Contains("\n0,1,persistent,", export.Output);
        Assert.Contains("unfinished", export.Error);
        Assert.False(after.GetProperty("running").GetBoolean());
        Assert.Contains($"with {after.GetProperty("cells_done").GetInt64():N0} of 50,000 cells stored", stopped.Error);
    }

    [Fact]
    public async Task CellsThatSurviveAKillHaveTheBitsOfAnUndisturbedRun()
    {
        (await StartAndAwaitStoredCells()).Kill();
        sandbox.Write("study.toml", Sweeps.SlowLogistic("n = [999999, 1, 2, 3]"));

        Outcome resumed = await sandbox.Succeed("run", "study.toml");
        await sandbox.Succeed("run", "study.toml", "--out", "undisturbed");

        Assert.Matches("[123] of 4 cells reused", resumed.Error);
        Sql.AssertSameBits(
            sandbox.PathOf("undisturbed/results.parquet"),
            sandbox.PathOf("study.results/results.parquet")
        );
        JsonElement status = await sandbox.Status("study.results");
        Assert.Equal(
            (true, 4),
            (status.GetProperty("complete").GetBoolean(), status.GetProperty("cells_done").GetInt32())
        );
    }

    private async Task<EpiSweepProcess> StartAndAwaitStoredCells()
    {
        sandbox.Write("study.toml", Sweeps.SlowLogistic(Sweeps.Endless));
        EpiSweepProcess run = sandbox.Start("run", "study.toml", "--threads", "1");
        await run.Until(() => sandbox.Parts("study.results").Length > 0, "store cells");
        return run;
    }
}
