namespace EpiSweep.Cli;

/// <summary>Scripts depend on these numbers.</summary>
internal static class ExitCode
{
    public const int Done = 0;
    public const int CannotContinue = 1;
    public const int BadInput = 2;
    public const int SomeCellsFailed = 3;
    public const int Interrupted = 130;
}
