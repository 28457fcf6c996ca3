using System.Threading.Channels;
using Akka.Actor;
using EpiSweep.Coordinator.Storage;
using EpiSweep.Coordinator.Tests.Simulation;
using EpiSweep.Shared;
using EpiSweep.Shared.Protocol;
using EpiSweep.Worker;
using Google.Protobuf;

namespace EpiSweep.Coordinator.Tests;

/// <summary>The two real actors, with each other and with peers that misbehave.</summary>
public sealed class ActorTests : IDisposable
{
    private readonly ActorSystem system = ActorSystem.Create("test", "akka.loglevel = off\nakka.stdout-loglevel = off");
    private readonly ComputePool pool = new(threads: 2);
    private readonly Scenario scenario = new(Studies.Growth("a = [-2, 3]"));
    private readonly RunWatch watch = new();
    private readonly Channel<object> inbox = Channel.CreateUnbounded<object>();
    private readonly IActorRef peer;

    public ActorTests() => peer = system.ActorOf(Props.Create<Relay>(inbox.Writer));

    private static Ready Greeting =>
        new()
        {
            ProtocolVersion = Wire.Version,
            NumericsVersion = Numerics.Version,
            Threads = 1,
        };

    public void Dispose()
    {
        system.Dispose();
        pool.Dispose();
    }

    [Fact]
    public async Task AWorkerWithOtherNumericsIsToldWhyAndGetsNoStudy()
    {
        StartCoordinator()
            .Tell(new Ready(Greeting) { NumericsVersion = Numerics.Version + 1, ProgramVersion = "9.9.9" }, peer);

        Assert.Contains("this worker is 9.9.9", (await Next<Refusal>()).Reason);
    }

    [Fact]
    public async Task WorkThatAWorkerGarblesOrDiesWithIsDoneByAnother()
    {
        IActorRef coordinator = StartCoordinator();
        coordinator.Tell(Greeting, peer);
        ulong run = (await Next<Welcome>()).Run;
        coordinator.Tell(new Ready(Greeting) { Run = run }, peer);
        Batch first = await Next<Batch>();
        coordinator.Tell(
            new BatchDone
            {
                Run = run,
                Lease = first.Lease,
                Tallies = { ByteString.CopyFromUtf8("noise") },
            },
            peer
        );
        Batch second = await Next<Batch>();
        system.Stop(peer);

        StartWorker(coordinator);

        Assert.True(await Ended());
        Assert.Equal((first.Range(), first.Values), (second.Range(), second.Values));
        using var results = new StoredResults(scenario.Folder, scenario.Study, scenario.Study.Text);
        Assert.Equal(["extinct", "persistent"], results.Read("verdict").Single().Texts("verdict"));
    }

    [Fact]
    public async Task ASaveThatFailsEndsTheRunWithItsCause()
    {
        IActorRef coordinator = StartCoordinator();
        scenario.Disk.Capacity = 0;

        StartWorker(coordinator);

        Assert.Contains("No space left", (await Assert.ThrowsAsync<CannotContinueException>(Ended)).Message);
    }

    [Fact]
    public async Task AWorkerRefusesAStudyThatItCannotRead()
    {
        IActorRef worker = system.ActorOf(WorkerActor.Props(pool, ActorRefs.Nobody, "worker", news => peer.Tell(news)));

        worker.Tell(new Welcome { Run = 1, StudyText = "model = \"no-such-model.toml\"" }, peer);

        Assert.Contains("cannot read", (await Next<WorkerNews.Refused>()).Reason);
    }

    private IActorRef StartCoordinator() => system.ActorOf(CoordinatorActor.Props(scenario.OpenFolder(), watch));

    private void StartWorker(IActorRef coordinator) =>
        system.ActorOf(WorkerActor.Props(pool, coordinator, "worker", _ => { }));

    private Task<bool> Ended() => watch.Ended.WaitAsync(TimeSpan.FromMinutes(3));

    private async Task<T> Next<T>() =>
        Assert.IsType<T>(await inbox.Reader.ReadAsync().AsTask().WaitAsync(TimeSpan.FromMinutes(3)));

    private sealed class Relay(ChannelWriter<object> inbox) : UntypedActor
    {
        protected override void OnReceive(object message) => inbox.TryWrite(message);
    }
}
