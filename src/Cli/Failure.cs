using EpiSweep.Shared;

namespace EpiSweep.Cli;

/// <summary>What the user reads, and what a script sees, when a command ends with an exception.</summary>
internal sealed record Failure(int Code, string Message)
{
    private const string TraceVariable = "EPISWEEP_TRACE";

    public static Failure Of(Exception exception, bool interrupted) =>
        exception switch
        {
            AggregateException or TypeInitializationException when exception.InnerException is { } cause => Of(
                cause,
                interrupted
            ),
            OperationCanceledException when interrupted => new(ExitCode.Interrupted, "Interrupted."),
            BadInputException => new(ExitCode.BadInput, exception.Message),
            CannotContinueException or IOException or UnauthorizedAccessException => new(
                ExitCode.CannotContinue,
                exception.Message
            ),
            OutOfMemoryException => new(ExitCode.CannotContinue, "Out of memory. Fewer --threads need less."),
            _ => new(
                ExitCode.CannotContinue,
                $"Internal error: {exception.Message} ({exception.GetType().Name})\n"
                    + $"This is a fault in EpiSweep. Run again with {TraceVariable}=1 and report what it prints."
            ),
        };

    /// <summary>Prints the exception's message to standard error and gives its exit code.</summary>
    public static int Report(Exception exception, bool interrupted)
    {
        var failure = Of(exception, interrupted);
        try
        {
            Console.Error.WriteLine(TerminalText.Safe(failure.Message));
            if (Environment.GetEnvironmentVariable(TraceVariable) == "1")
                Console.Error.WriteLine(TerminalText.Safe(exception.ToString()));
        }
        catch (IOException)
        {
            // Standard error may be a log on the disk that just filled up. The exit code still tells.
        }
        return failure.Code;
    }
}
