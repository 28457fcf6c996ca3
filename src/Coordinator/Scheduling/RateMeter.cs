namespace EpiSweep.Coordinator.Scheduling;

/// <summary>How fast a total has grown lately.</summary>
/// <param name="memory">How far back to look, unless the total has changed only rarely in that time.</param>
internal sealed class RateMeter(TimeSpan memory)
{
    private const int FewestChanges = 8;
    private readonly Queue<(TimeSpan Time, double Total)> changes = [];
    private (TimeSpan Time, double Total) latest;

    /// <summary>Per second; 0 until the total has changed.</summary>
    public double Rate =>
        changes.TryPeek(out var oldest) && latest.Time > oldest.Time
            ? (latest.Total - oldest.Total) / (latest.Time - oldest.Time).TotalSeconds
            : 0;

    public void Note(TimeSpan now, double total)
    {
        if (changes.Count > 0 && total == latest.Total)
            return;
        changes.Enqueue(latest = (now, total));
        while (changes.Count > FewestChanges && now - changes.Peek().Time > memory)
            changes.Dequeue();
    }
}
