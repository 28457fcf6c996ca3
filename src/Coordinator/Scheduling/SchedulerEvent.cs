using EpiSweep.Shared.Statistics;

namespace EpiSweep.Coordinator.Scheduling;

/// <summary>What can happen to a <see cref="Scheduler"/>. Workers are known by a number that is never used twice.</summary>
public abstract record SchedulerEvent
{
    private SchedulerEvent() { }

    /// <summary>A worker's heartbeat, which the first time also makes it known.</summary>
    public sealed record WorkerReady(int Worker, string Name, int Threads, IReadOnlyCollection<long> Leases)
        : SchedulerEvent;

    /// <param name="Died">False if it said goodbye.</param>
    public sealed record WorkerLeft(int Worker, bool Died) : SchedulerEvent;

    public sealed record BatchReturned(int Worker, long Lease, IReadOnlyList<Tally> Tallies, double Seconds)
        : SchedulerEvent;

    public sealed record BatchThrew(int Worker, long Lease, string Reason) : SchedulerEvent;

    /// <summary>The last <see cref="SchedulerCommand.Save"/> is on the disk.</summary>
    public sealed record Saved : SchedulerEvent;

    /// <summary>Time has passed. Each is due a moment after the last was handled, and queues behind other events.</summary>
    public sealed record Tick : SchedulerEvent;

    /// <summary>The user wants the run to save what it has and stop.</summary>
    public sealed record Interrupted : SchedulerEvent;
}
