using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task VersionIsThreeNumbers() =>
        Assert.Matches(@"^\d+\.\d+\.\d+\n$", (await sandbox.Succeed("--version")).Output);

    [Fact]
    public async Task WithoutArgumentsTheHelpIsPrinted() => Assert.Contains("Usage:", (await sandbox.Succeed()).Output);

    [Fact]
    public async Task AnUnknownCommandIsBadInputAndIsShownAsText()
    {
        var outcome = (await sandbox.Run("β\u001b[2J")).Expect(2);

        Assert.Contains("'β\uFFFD[2J' is not a command", outcome.Error);
        Assert.Empty(outcome.Output);
    }
}
