namespace EpiSweep.Coordinator.Tests.Simulation;

/// <summary>What goes wrong in a simulation, and until when.</summary>
internal sealed record Faults
{
    public static Faults None { get; } = new();

    /// <summary>In simulated seconds.</summary>
    public double Until { get; init; }

    // The chances that this happens to a message.
    public double Lost { get; init; }
    public double Doubled { get; init; }
    public double Late { get; init; }

    // The chances that this happens in a second.
    public double WorkerDies { get; init; }
    public double WorkerLeaves { get; init; }
    public double WorkerFreezes { get; init; }
    public double CoordinatorDies { get; init; }
    public double CoordinatorIsInterrupted { get; init; }

    /// <summary>The chance that the power fails at some storage step of a coordinator's life.</summary>
    public double PowerCut { get; init; }

    /// <summary>Each kind of fault is absent from some seeds, so that the common ones cannot hide the others.</summary>
    public static Faults Draw(Random random)
    {
        double UpTo(double most) => random.Next(3) == 0 ? 0 : most * random.NextDouble();
        return new Faults
        {
            Until = 20 + 200 * random.NextDouble(),
            Lost = UpTo(0.3),
            Doubled = UpTo(0.3),
            Late = UpTo(0.3),
            WorkerDies = UpTo(0.05),
            WorkerLeaves = UpTo(0.03),
            WorkerFreezes = UpTo(0.03),
            CoordinatorDies = UpTo(0.04),
            CoordinatorIsInterrupted = UpTo(0.03),
            PowerCut = UpTo(1),
        };
    }
}
