using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using EpiSweep.Shared;
using EpiSweep.Shared.Protocol;
using EpiSweep.Shared.Statistics;
using Google.Protobuf;

namespace EpiSweep.Worker;

/// <summary>Asks a coordinator for batches, hands them to the compute threads, and sends back their tallies.</summary>
public sealed class WorkerActor(ComputePool pool, IActorRef coordinator, string name, Action<WorkerNews> tell)
    : UntypedActor,
        IWithTimers
{
    private readonly Dictionary<long, CancellationTokenSource> leases = [];
    private BatchRunner? runner;
    private ulong run;

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>Stopping the actor drops its batches and tells the coordinator that they are not to blame.</summary>
    /// <param name="name">How the coordinator shows this worker.</param>
    // Akka finds the constructor by reflection, so a native build has to be told to keep it.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicConstructors, typeof(WorkerActor))]
    public static Props Props(ComputePool pool, IActorRef coordinator, string name, Action<WorkerNews> tell) =>
        Akka.Actor.Props.Create<WorkerActor>(pool, coordinator, name, tell);

    protected override void PreStart()
    {
        SendReady();
        Timers.StartPeriodicTimer(nameof(Beat), new Beat(), Wire.Heartbeat);
    }

    protected override void PostStop()
    {
        DropBatches();
        coordinator.Tell(new Goodbye(), Self);
    }

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Beat:
                SendReady();
                break;
            case Welcome welcome when welcome.Run != run:
                Join(welcome);
                break;
            case Batch batch when batch.Run == run && runner is not null && !leases.ContainsKey(batch.Lease):
                Start(batch, runner, Self);
                break;
            case Revoke revoke
                when revoke.Run == run && leases.Remove(revoke.Lease, out CancellationTokenSource? lease):
                lease.Cancel();
                break;
            case Answer answer when answer.Batch.Run == run && leases.Remove(answer.Batch.Lease):
                coordinator.Tell(answer.Message);
                break;
            case Refusal refusal:
                Stop(new WorkerNews.Refused(refusal.Reason));
                break;
            case StudyEnded:
                Stop(new WorkerNews.Ended());
                break;
        }
    }

    private static IMessage Compute(Batch batch, BatchRunner runner, CancellationToken cancellation)
    {
        try
        {
            cancellation.ThrowIfCancellationRequested();
            long start = Stopwatch.GetTimestamp();
            Tally[] tallies = runner.Run(batch.Cells(runner.Experiment.Axes.Length), batch.Range(), cancellation);
            return new BatchDone
            {
                Run = batch.Run,
                Lease = batch.Lease,
                Tallies = { tallies.Select(tally => UnsafeByteOperations.UnsafeWrap(tally.ToBytes())) },
                Seconds = Stopwatch.GetElapsedTime(start).TotalSeconds,
            };
        }
        catch (Exception error)
        {
            // If the batch was cancelled its lease is gone, and this answer goes nowhere.
            string reason = error is OutOfMemoryException ? "out of memory" : error.Message;
            return new BatchFailed
            {
                Run = batch.Run,
                Lease = batch.Lease,
                Reason = reason,
            };
        }
    }

    private void SendReady() =>
        coordinator.Tell(
            new Ready
            {
                ProtocolVersion = Wire.Version,
                NumericsVersion = Numerics.Version,
                ProgramVersion = Release.Version,
                Name = name,
                Threads = pool.Threads,
                Run = run,
                Leases = { leases.Keys },
            },
            Self
        );

    private void Join(Welcome welcome)
    {
        DropBatches();
        try
        {
            runner = pool.RunnerFor(welcome);
        }
        catch (BadInputException error)
        {
            Stop(new WorkerNews.Refused($"This worker cannot read the coordinator's study:\n{error.Message}"));
            return;
        }
        run = welcome.Run;
        SendReady();
        tell(new WorkerNews.Joined(welcome.StudyName));
    }

    private void Start(Batch batch, BatchRunner current, IActorRef self)
    {
        CancellationToken cancellation = (leases[batch.Lease] = new CancellationTokenSource()).Token;
        pool.Enqueue(() => self.Tell(new Answer(batch, Compute(batch, current, cancellation)), ActorRefs.NoSender));
    }

    private void DropBatches()
    {
        foreach (CancellationTokenSource lease in leases.Values)
            lease.Cancel();
        leases.Clear();
    }

    private void Stop(WorkerNews news)
    {
        tell(news);
        Context.Stop(Self);
    }

    private sealed record Beat;

    private sealed record Answer(Batch Batch, IMessage Message);
}
