namespace EpiSweep.Coordinator.Scheduling;

/// <summary>What the scheduler knows of one worker.</summary>
internal sealed class WorkerState(int id, string name, int threads)
{
    public int Id { get; } = id;
    public string Name { get; } = name;
    public int Threads { get; } = threads;
    public Dictionary<long, Lease> Leases { get; } = [];

    /// <summary>Its place in the queue for batches.</summary>
    public LinkedListNode<WorkerState> Turn => field ??= new(this);

    public TimeSpan LastHeard { get; set; }
    public bool IsSilent { get; set; }

    /// <summary>Path-steps a second on one of its threads, in its last batch. Until then 0, which buys the smallest batch.</summary>
    public double Pace { get; set; }

    public double PathSteps { get; set; }

    /// <summary>Batches to queue beyond one for each thread, so that no thread waits for the coordinator's answer.</summary>
    public int Spare => 1 + Threads / 8;
}

/// <summary>One attempt at a batch.</summary>
/// <param name="Cost">As expected when it was given out, in path-steps.</param>
internal sealed record Lease(long Number, Work Work, double Cost, TimeSpan Since)
{
    /// <summary>The work has been offered to others, so losing this attempt loses nothing. Its answer is still welcome.</summary>
    public bool IsReplaced { get; set; }
}
