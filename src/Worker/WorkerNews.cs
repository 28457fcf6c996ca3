namespace EpiSweep.Worker;

/// <summary>What a <see cref="WorkerActor"/> tells the program around it.</summary>
public abstract record WorkerNews
{
    private WorkerNews() { }

    public sealed record Joined(string Study) : WorkerNews;

    /// <summary>It cannot work on this study, and has stopped.</summary>
    public sealed record Refused(string Reason) : WorkerNews;

    /// <summary>The study is complete, and the actor has stopped.</summary>
    public sealed record Ended : WorkerNews;
}
