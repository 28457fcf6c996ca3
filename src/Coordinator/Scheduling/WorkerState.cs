namespace EpiSweep.Coordinator.Scheduling;

/// <summary>What the scheduler knows of one worker.</summary>
internal sealed class WorkerState(int id, string name, int threads)
{
    private (double Cost, double Seconds) lastSmallest = (1, 0);

    public int Id { get; } = id;
    public string Name { get; } = name;
    public int Threads { get; } = threads;
    public Dictionary<long, Lease> Leases { get; } = [];

    /// <summary>Its place in the queue for batches.</summary>
    public LinkedListNode<WorkerState> Turn => field ??= new(this);

    public TimeSpan LastHeard { get; set; }
    public bool IsSilent { get; set; }

    /// <summary>Path-steps a second on one thread, in its last batch. Until then 0, which buys the smallest batch.</summary>
    public double Pace { get; private set; }

    public double PathSteps { get; set; }

    /// <summary>Batches to queue beyond one for each thread, so that no thread waits for the coordinator's answer.</summary>
    public int Spare => 1 + Threads / 8;

    public void NotePace(Work work, double cost, double seconds)
    {
        Pace = cost / Math.Max(seconds, 1e-6);
        if (work.IsIndivisible)
            lastSmallest = (cost, seconds);
    }

    public void ForgetPace() => Pace = 0;

    /// <summary>
    /// How long one block of one cell takes by itself. A costlier cell than the one measured is not scaled up, because
    /// the measure may be mostly the compiling of the model.
    /// </summary>
    public double SecondsAlone(double cost) => lastSmallest.Seconds * Math.Min(1, cost / lastSmallest.Cost);
}

/// <summary>One attempt at a batch.</summary>
/// <param name="Cost">As expected when it was given out, in path-steps.</param>
/// <param name="Deadline">When it is overdue.</param>
internal sealed record Lease(long Number, Work Work, double Cost, TimeSpan Since, TimeSpan Deadline)
{
    /// <summary>The work has been offered to others, so losing this attempt loses nothing. Its answer is still welcome.</summary>
    public bool IsReplaced { get; set; }
}
