using Akka.Actor;
using EpiSweep.Shared;
using EpiSweep.Shared.Protocol;
using Google.Protobuf;

namespace EpiSweep.CoordinatorBenchmark;

/// <summary>Answers every batch at once with one real tally, and reports the time that makes batches the wanted size.</summary>
internal sealed class InstantWorker(IActorRef coordinator, byte[] tally, int blocksPerBatch) : UntypedActor
{
    // Just under the two seconds that the scheduler aims at.
    private const double BatchSeconds = 1.99;

    private readonly ByteString answer = ByteString.CopyFrom(tally);

    protected override void PreStart() => SendReady(run: 0);

    protected override void OnReceive(object message)
    {
        if (message is Welcome welcome)
            SendReady(welcome.Run);
        else if (message is Batch batch)
            coordinator.Tell(
                new BatchDone
                {
                    Run = batch.Run,
                    Lease = batch.Lease,
                    Tallies = { Enumerable.Repeat(answer, batch.CellCount) },
                    Seconds = BatchSeconds * (batch.CellCount << batch.Level) / blocksPerBatch,
                }
            );
    }

    private void SendReady(ulong run) =>
        coordinator.Tell(
            new Ready
            {
                ProtocolVersion = Wire.Version,
                NumericsVersion = Numerics.Version,
                Threads = 1,
                Run = run,
            },
            Self
        );
}
