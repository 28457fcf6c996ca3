namespace EpiSweep.Cli.Tests.Support;

/// <summary>What a finished process left: its exit code, standard output and standard error.</summary>
public sealed record Outcome(int ExitCode, string Output, string Error)
{
    /// <summary>Demands an exit code, and shows all that the process printed if it is another.</summary>
    public Outcome Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, expected {exitCode}.\n{Output}\n{Error}");
        return this;
    }
}
