using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using Akka.Actor;
using EpiSweep.Coordinator.Scheduling;
using EpiSweep.Coordinator.Storage;
using EpiSweep.Shared;
using EpiSweep.Shared.Protocol;
using EpiSweep.Shared.Statistics;
using static EpiSweep.Coordinator.Scheduling.SchedulerCommand;
using static EpiSweep.Coordinator.Scheduling.SchedulerEvent;

namespace EpiSweep.Coordinator;

/// <summary>
/// Carries messages between the workers, the <see cref="Scheduler"/> and the disk, and decides nothing. A worker is
/// the sender of a <see cref="Ready"/>, and has died when that actor terminates without a <see cref="Goodbye"/>.
/// </summary>
public sealed class CoordinatorActor : UntypedActor, IWithTimers
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(200);

    private readonly ResultsFolder folder;
    private readonly RunWatch watch;
    private readonly Scheduler scheduler;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly ulong run = (ulong)Random.Shared.NextInt64(1, long.MaxValue);
    private readonly Dictionary<IActorRef, int> numbers = [];
    private readonly Dictionary<int, IActorRef> workers = [];
    private readonly Dictionary<int, string> names = [];
    private int lastWorker;
    private bool isComplete;

    public CoordinatorActor(ResultsFolder folder, RunWatch watch)
    {
        this.folder = folder;
        this.watch = watch;
        scheduler = new Scheduler(folder.Plan, folder.Unfinished);
    }

    public ITimerScheduler Timers { get; set; } = null!;

    /// <summary>The actor also takes <see cref="Interrupted"/>, upon which it saves and ends the watch.</summary>
    // Akka finds the constructor by reflection, so a native build has to be told to keep it.
    [DynamicDependency(DynamicallyAccessedMemberTypes.PublicConstructors, typeof(CoordinatorActor))]
    public static Props Props(ResultsFolder folder, RunWatch watch) =>
        Akka.Actor.Props.Create<CoordinatorActor>(folder, watch);

    protected override void PreStart() => Self.Tell(new Tick());

    protected override void OnReceive(object message)
    {
        try
        {
            if (!watch.Ended.IsFaulted && Translate(message) is { } news)
                Handle(news);
        }
        catch (Exception error)
        {
            // A restart would begin from a state that the disk has left behind. The next run resumes properly.
            watch.Fail(error);
        }
    }

    private SchedulerEvent? Translate(object message)
    {
        int worker = numbers.GetValueOrDefault(Sender);
        switch (message)
        {
            case Ready ready:
                return Greet(ready);
            case BatchDone done when done.Run == run:
                return new BatchReturned(worker, done.Lease, TalliesOf(done), done.Seconds);
            case BatchFailed failed when failed.Run == run:
                return new BatchThrew(worker, failed.Lease, failed.Reason);
            case Goodbye:
                return Forget(Sender, died: false, "left: it was told to stop");
            case LinkLost lost:
                return Forget(Sender, died: true, $"was lost: {lost.Reason}");
            case Terminated terminated:
                return Forget(terminated.ActorRef, died: true, "was lost: it stopped");
            case Status.Failure failure:
                watch.Fail(failure.Cause);
                return null;
            default:
                return message as SchedulerEvent;
        }
    }

    private WorkerReady? Greet(Ready ready)
    {
        if (ready.ProtocolVersion != Wire.Version || ready.NumericsVersion != Numerics.Version)
        {
            Sender.Tell(new Refusal { Reason = Mismatch(ready) });
            Log(ready.Name, $"was refused. {Mismatch(ready)}");
        }
        else if (isComplete)
            Sender.Tell(new StudyEnded());
        else if (ready.Run != run)
            Sender.Tell(Wire.WelcomeTo(folder.Plan.Study, run));
        else
        {
            if (numbers.TryAdd(Sender, lastWorker + 1))
            {
                workers[++lastWorker] = Context.Watch(Sender);
                names[lastWorker] = ready.Name;
                Log(ready.Name, $"joined with {ready.Threads} thread{(ready.Threads == 1 ? "" : "s")}.");
            }
            return new WorkerReady(numbers[Sender], ready.Name, Math.Max(1, ready.Threads), ready.Leases);
        }
        return null;
    }

    private static string Mismatch(Ready ready) =>
        $"The coordinator is EpiSweep {Release.Version} (numerics {Numerics.Version}, protocol {Wire.Version}) and this worker is "
        + $"{ready.ProgramVersion} (numerics {ready.NumericsVersion}, protocol {ready.ProtocolVersion}), so their results "
        + "could differ. Install the same release on both.";

    private WorkerLeft? Forget(IActorRef worker, bool died, string how)
    {
        if (!numbers.Remove(worker, out int number))
            return null;
        workers.Remove(number);
        Context.Unwatch(worker);
        if (names.Remove(number, out string? name) && !watch.Ended.IsCompleted)
            Log(name, $"{how}.");
        return new WorkerLeft(number, died);
    }

    private void Log(string worker, string news)
    {
        if (worker != Wire.LocalWorker)
            watch.Log(TerminalText.SafeLine($"{DateTime.Now:yyyy-MM-dd HH:mm:ss} Worker {worker} {news}"));
    }

    /// <summary>None if any is unreadable, which the scheduler treats as a fault of the batch.</summary>
    private static Tally[] TalliesOf(BatchDone done)
    {
        try
        {
            return [.. done.Tallies.Select(bytes => Tally.FromBytes(bytes.Span))];
        }
        catch (InvalidDataException)
        {
            return [];
        }
    }

    private void Handle(SchedulerEvent news)
    {
        if (news is Tick)
            Timers.StartSingleTimer(nameof(Tick), news, TickInterval);
        foreach (SchedulerCommand command in scheduler.Handle(news, clock.Elapsed))
        {
            switch (command)
            {
                case Assign assign:
                    workers[assign.Worker].Tell(Wire.BatchOf(run, assign.Lease, assign.Cells, assign.Range));
                    break;
                case Withdraw withdraw:
                    workers[withdraw.Worker].Tell(new Revoke { Run = run, Lease = withdraw.Lease });
                    break;
                case Save save:
                    StartSaving(save, Self);
                    break;
                case Halt halt:
                    End(halt.IsComplete);
                    break;
            }
        }
        if (news is Tick or Saved)
            watch.Progress = scheduler.ProgressAt(clock.Elapsed);
    }

    // On a thread of its own, since a slow disk must hold up neither workers nor heartbeats.
    private void StartSaving(Save save, IActorRef self) =>
        Task
            .Factory.StartNew(
                () => folder.Save(save),
                CancellationToken.None,
                TaskCreationOptions.LongRunning,
                TaskScheduler.Default
            )
            .PipeTo(self, success: () => new Saved());

    private void End(bool complete)
    {
        isComplete = complete;
        Timers.CancelAll();
        if (complete)
            foreach (IActorRef worker in workers.Values)
                worker.Tell(new StudyEnded());
        watch.Progress = scheduler.ProgressAt(clock.Elapsed);
        watch.End(complete);
    }
}
