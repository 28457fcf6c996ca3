namespace EpiSweep.Coordinator.Tests.Simulation;

/// <summary>A clock and a network in which everything follows from one seed.</summary>
internal sealed class World(int seed, Faults faults)
{
    private readonly PriorityQueue<Action, (double Time, long Order)> agenda = new();
    private long scheduled;

    public Random Random { get; } = new(seed);

    /// <summary>In seconds.</summary>
    public double Now { get; private set; }

    public Faults Faults => Now < faults.Until ? faults : Faults.None;

    public bool Chance(double probability) => probability > 0 && Random.NextDouble() < probability;

    public void After(double seconds, Action action) => agenda.Enqueue(action, (Now + seconds, scheduled++));

    /// <summary>Repeats an action for as long as it returns true.</summary>
    public void Every(double seconds, Func<bool> action)
    {
        if (action())
            After(seconds, () => Every(seconds, action));
    }

    public void Send(Action deliver)
    {
        int copies =
            Chance(Faults.Lost) ? 0
            : Chance(Faults.Doubled) ? 2
            : 1;
        for (int copy = 0; copy < copies; copy++)
            After(0.0005 + (Chance(Faults.Late) ? 30 * Math.Pow(Random.NextDouble(), 3) : 0), deliver);
    }

    public void Step()
    {
        agenda.TryDequeue(out Action action, out var when);
        Now = when.Time;
        action();
    }
}
