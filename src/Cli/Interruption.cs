using System.Diagnostics;
using System.Runtime.InteropServices;

namespace EpiSweep.Cli;

/// <summary>
/// Turns Ctrl-C and SIGTERM into a cancellation, so that a command can save its work. A second signal, or a command
/// that does not stop in time, ends the process: what is stored survives that too.
/// </summary>
internal sealed class Interruption : IDisposable
{
    // Slurm and Kubernetes follow SIGTERM with SIGKILL after 30 s.
    private static readonly TimeSpan TimeToSave = TimeSpan.FromSeconds(25);

    // Wrappers such as timeout(1) signal the process and then its group, which is one request and not two.
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration[] registrations;
    private long firstSignal;

    public Interruption() =>
        registrations = [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal),
        ];

    public CancellationToken Token => source.Token;

    public void Dispose()
    {
        foreach (var registration in registrations)
            registration.Dispose();
        source.Dispose();
    }

    private void OnSignal(PosixSignalContext context)
    {
        context.Cancel = true;
        var earlier = Interlocked.CompareExchange(ref firstSignal, Stopwatch.GetTimestamp(), 0);
        if (earlier == 0)
        {
            _ = source.CancelAsync();
            _ = ExitWhenOutOfTime();
        }
        else if (Stopwatch.GetElapsedTime(earlier) > Echo)
        {
            Environment.Exit(ExitCode.Interrupted);
        }
    }

    private static async Task ExitWhenOutOfTime()
    {
        await Task.Delay(TimeToSave);
        Environment.Exit(ExitCode.Interrupted);
    }
}
