using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Clusters;

/// <summary>Real processes are killed and frozen in mid-study, and the table must not show it.</summary>
public sealed class SurvivalTests(SurvivalTests.LocalRun local) : IClassFixture<SurvivalTests.LocalRun>, IDisposable
{
    // Seconds of work for one thread, in so few cells that each is cut into many batches.
    private const string Study = """
        model = "aids"
        [sweep]
        sigmaIm = [0.1, 0.3, 0.5]
        [run]
        dt = 0.25
        paths = 8192
        """;

    private readonly Sandbox sandbox = new();
    private readonly string address = Loopback.FreeAddress();

    private string Folder => sandbox.PathOf("study.results");

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task WorkersThatDieFreezeAndLeaveChangeNoBit()
    {
        sandbox.Write("study.toml", Study);
        var coordinator = sandbox.Coordinator("study", address);

        var frozen = await Working();
        frozen.Signal("STOP");
        (await Working()).Kill();
        var leaving = await Working();
        leaving.Signal("TERM");
        (await leaving.Exited()).Expect(130);
        Assert.False(coordinator.HasExited);
        var last = sandbox.Worker(address);

        (await coordinator.Exited()).Expect(0);
        (await last.Exited()).Expect(0);
        Sql.AssertSameBits(local.Table, Path.Combine(Folder, "results.parquet"));
    }

    [Fact]
    public async Task AWorkerRejoinsAKilledCoordinatorWhichHasKeptItsWork()
    {
        sandbox.Write("study.toml", Study);
        await sandbox.Succeed("keygen", "key");
        var worker = sandbox.Worker(address, "--key", "key");
        await worker.Says("Waiting for the coordinator");
        var first = sandbox.Coordinator("study", address, "--key", "key");

        // The worker is held, so that the study cannot end before its first batches are on the disk.
        await first.Reaches(Folder, status => status.Progress.Done.Batches > 0);
        worker.Signal("STOP");
        await first.Until(
            () => Directory.EnumerateFiles(Folder, "*.parquet", SearchOption.AllDirectories).Any(),
            "save"
        );
        first.Kill();
        worker.Signal("CONT");
        var second = sandbox.Coordinator("study", address, "--key", "key");

        (await second.Exited()).Expect(0);
        Assert.Contains("Lost the coordinator", (await worker.Exited()).Expect(0).Error);
        Sql.AssertSameBits(local.Table, Path.Combine(Folder, "results.parquet"));
        var pathSteps = (await sandbox.Status(Folder)).GetProperty("path_steps").GetDouble();
        Assert.InRange(pathSteps, 1, local.PathSteps - 1);
    }

    private async Task<EpiSweepProcess> Working()
    {
        var worker = sandbox.Worker(address);
        await worker.Says("Working on study");
        return worker;
    }

    public sealed class LocalRun : IAsyncLifetime
    {
        private readonly Sandbox sandbox = new();

        public string Table => sandbox.PathOf("study.results/results.parquet");
        public double PathSteps { get; private set; }

        public async ValueTask InitializeAsync()
        {
            await sandbox.Succeed("run", sandbox.Write("study.toml", Study));
            PathSteps = (await sandbox.Status("study.results")).GetProperty("path_steps").GetDouble();
        }

        public ValueTask DisposeAsync()
        {
            sandbox.Dispose();
            return ValueTask.CompletedTask;
        }
    }
}
