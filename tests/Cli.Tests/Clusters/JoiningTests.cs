using EpiSweep.Cli.Tests.Support;
using EpiSweep.Coordinator.Storage;

namespace EpiSweep.Cli.Tests.Clusters;

public sealed class JoiningTests : IDisposable
{
    private const string Study = """
        equations = "dI = secretRate*I dt + 0.5*I dB"
        infected = ["I"]
        [initial]
        I = 1
        [sweep]
        secretRate = [-1, 1]
        [run]
        horizon = 10
        paths = 64
        """;

    private readonly Sandbox sandbox = new();
    private readonly string address = Loopback.FreeAddress();

    public JoiningTests() => sandbox.Write("study.toml", Study);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task OnlyAWorkerWithTheKeyGetsTheStudyAndNobodyOnTheWayCanReadIt()
    {
        await Task.WhenAll(sandbox.Succeed("keygen", "key"), sandbox.Succeed("keygen", "other"));
        using var tunnel = new Tunnel(address);
        var (keyless, stranger) = (sandbox.Worker(tunnel.Address), sandbox.Worker(tunnel.Address, "--key", "other"));
        await Task.WhenAll(keyless.Says("Waiting"), stranger.Says("Waiting"));

        var coordinator = sandbox.Coordinator("study", address, "--key", "key");
        await coordinator.Says("Listening");
        Assert.Contains("it has another key", (await stranger.Exited()).Expect(1).Error);
        Assert.Contains("it needs a key", (await keyless.Exited()).Expect(1).Error);
        Assert.Equal(0, (await sandbox.Status("study.results")).GetProperty("batches").GetInt64());

        (await sandbox.Worker(tunnel.Address, "--key", "key").Exited()).Expect(0);
        (await coordinator.Exited()).Expect(0);
        Assert.False(tunnel.Carried("secretRate"));
    }

    [Fact]
    public async Task AWorkerThatStaysServesOneStudyAfterAnotherUnderTheAddressItWasGiven()
    {
        sandbox.Write("next.toml", Study.Replace("[-1, 1]", "[2]"));
        await sandbox.Succeed("keygen", "key");
        using var tunnel = new Tunnel(address);
        var own = Loopback.FreeAddress();
        var first = sandbox.Coordinator("study", address);
        Assert.Contains("it uses no key", (await sandbox.Worker(address, "--key", "key").Exited()).Expect(1).Error);

        var worker = sandbox.Worker(tunnel.Address, "--stay", "--listen", own);
        (await first.Exited()).Expect(0);
        (await sandbox.Coordinator("next", address).Exited()).Expect(0);

        Assert.False(worker.HasExited);
        Assert.Equal("persistent", Sql.Table(sandbox.PathOf("next.results/results.parquet")).Single().Text("verdict"));
        var workers = (await sandbox.Status("next.results")).GetProperty("workers");
        Assert.Equal(own, workers[0].GetProperty("name").GetString());
        Assert.True(tunnel.Carried("secretRate"), "Without a key the tunnel should see the study.");
    }

    [Fact]
    public async Task ARunWithoutListenHoldsNoNetworkSocket()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Reads /proc.");
        sandbox.Write("long.toml", Study.Replace("paths = 64", "paths = 100000000"));
        var run = sandbox.Start("run", "long.toml", "--threads", "1");
        await run.Until(() => run.Error.Contains("Running") && Started(), "start computing");
        run.Signal("STOP");

        var held = Directory.GetFiles($"/proc/{run.Id}/fd").Select(descriptor => new FileInfo(descriptor).LinkTarget);
        var sockets = Directory.GetFiles("/proc/net", "tcp*").SelectMany(table => File.ReadLines(table).Skip(1));
        var inodes = sockets.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)[9]);
        Assert.Empty(held.Intersect(inodes.Select(inode => $"socket:[{inode}]")));

        bool Started() => FolderStatus.Of(sandbox.PathOf("long.results")).Progress.Workers.Length > 0;
    }

    [Fact]
    public async Task KeygenWritesAPrivateFileAndNeverReplacesOne()
    {
        await sandbox.Succeed("keygen", "key");
        var key = File.ReadAllText(sandbox.PathOf("key"));

        Assert.Contains("exists already", (await sandbox.Run("keygen", "key")).Expect(2).Error);
        Assert.Equal(key, File.ReadAllText(sandbox.PathOf("key")));
        if (!OperatingSystem.IsWindows())
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(sandbox.PathOf("key")));
    }

    [Theory]
    [InlineData("run study.toml --listen 0.0.0.0:0", "needs a key")]
    [InlineData("run study.toml --listen 127.0.0.1:0 --key study.toml", "is not a key")]
    [InlineData("run study.toml --listen 127.0.0.1:0 --key absent", "no key file")]
    [InlineData("run study.toml --threads 0", "--listen")]
    [InlineData("worker ADDRESS --listen 0.0.0.0:0", "needs a key")]
    [InlineData("worker ADDRESS --threads 0", "from 1 to")]
    [InlineData("worker localhost", "HOST:PORT")]
    public async Task BadClusterOptionsAreRefusedBeforeAnythingIsWritten(string command, string cause)
    {
        var outcome = await sandbox.Run(command.Replace("ADDRESS", address).Split(' '));

        Assert.Contains(cause, outcome.Expect(2).Error);
        Assert.False(Directory.Exists(sandbox.PathOf("study.results")));
    }
}
