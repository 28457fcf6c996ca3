using EpiSweep.Coordinator.Planning;
using EpiSweep.Shared.Statistics;

namespace EpiSweep.Coordinator.Scheduling;

/// <summary>What a <see cref="Scheduler"/> wants done.</summary>
public abstract record SchedulerCommand
{
    private SchedulerCommand() { }

    public sealed record Assign(int Worker, long Lease, IReadOnlyList<double[]> Cells, PathRange Range)
        : SchedulerCommand;

    public sealed record Withdraw(int Worker, long Lease) : SchedulerCommand;

    /// <summary>No other follows before <see cref="SchedulerEvent.Saved"/>.</summary>
    /// <param name="Finished">Since the last save.</param>
    /// <param name="Unfinished">All that is known of other cells. It replaces what was saved before.</param>
    public sealed record Save(IReadOnlyList<FinishedCell> Finished, IReadOnlyList<PartialCell> Unfinished)
        : SchedulerCommand;

    /// <summary>All finished work is stored, and nothing more will be asked.</summary>
    /// <param name="IsComplete">False after an interruption.</param>
    public sealed record Halt(bool IsComplete) : SchedulerCommand;
}
