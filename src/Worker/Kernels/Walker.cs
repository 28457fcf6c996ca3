using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// Runs jobs to their end on one thread. Small jobs share a bundle, and bundles that see the same noise take turns in
/// each chunk, so that it is generated once. None of this changes a lane's numbers.
/// </summary>
internal sealed class Walker(NoiseSources noises)
{
    // About what a second-level cache holds.
    private const int ConvoyRows = 4096;

    private readonly RowArena arena = new();

    public CancellationToken Cancellation { get; set; }

    public void Run(IEnumerable<Job> jobs)
    {
        foreach (var group in jobs.GroupBy(job => (job.Stepper, job.Observer, job.Pace, job.Paths)))
        {
            (Stepper stepper, Observer? observer, Pace pace, int paths) = group.Key;
            int affordable = noises.AffordableLanes(stepper.Channels, pace.Last * pace.Joined);
            if (paths > affordable)
            {
                RunInPieces([.. group], affordable);
                continue;
            }
            int convoy = Math.Max(64, ConvoyRows / (2 * (observer?.Slots ?? stepper.System.Slots)));
            IEnumerable<Job> ordered = pace.Last == 0 ? group : group.GroupBy(ForcingOf).SelectMany(alike => alike);
            foreach (
                var sharing in ordered
                    .Chunk(affordable / paths)
                    .GroupBy(bundle => noises.StreamsOf(bundle, stepper.Channels))
            )
            foreach (Job[][] bundles in sharing.Chunk(convoy))
                Walk(bundles, sharing.Key);
        }
    }

    // Only an order for the jobs: a collision would cost some sharing and nothing else.
    private static int ForcingOf(Job job) =>
        job.Stepper.Fast.Forcing.Reads.Aggregate(0, (hash, j) => HashCode.Combine(hash, job.Parameters[j]));

    // Long fractional paths are held whole, so fewer of them run side by side.
    private void RunInPieces(Job[] jobs, int lanes)
    {
        int size = jobs[0].Stepper.System.Size;
        for (int first = 0; first < jobs[0].Paths; first += lanes)
        {
            int count = Math.Min(lanes, jobs[0].Paths - first);
            Job[] pieces =
            [
                .. jobs.Select(job =>
                    job with
                    {
                        Paths = count,
                        Streams = job.Streams.Skip(first),
                        Start =
                            job.Start.Length > size ? job.Start[(first * size)..((first + count) * size)] : job.Start,
                    }
                ),
            ];
            Run(pieces);
            foreach (var (job, piece) in jobs.Zip(pieces))
            {
                int slots = piece.End.Length / count;
                job.End = first == 0 ? new double[slots * job.Paths] : job.End;
                for (int slot = 0; slot < slots; slot++)
                    piece.Values(slot).CopyTo(job.End.AsSpan(slot * job.Paths + first));
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(Job[][] jobs, LaneStreams streams)
    {
        arena.Reset();
        (Stepper stepper, Observer? observer, Pace pace) = (jobs[0][0].Stepper, jobs[0][0].Observer, jobs[0][0].Pace);
        Bundle[] bundles = [.. jobs.Select(bundle => new Bundle(bundle, arena))];
        var chunk = new Chunk(stepper, observer, pace, arena);
        if (pace.Last == 0)
        {
            chunk.Load(0, []);
            foreach (Bundle bundle in bundles)
                chunk.Cross(bundle, bundle.Slots, bundle.Live, default(FastStride));
        }
        else
            Walk(bundles, chunk, stepper, pace, noises.Open(streams, stepper.Channels, pace, arena));
        foreach (Bundle bundle in bundles)
            bundle.Finish();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(Bundle[] bundles, Chunk chunk, Stepper stepper, Pace pace, IIncrements[] increments)
    {
        (Kernel forcing, Kernel response) = stepper.Fast;
        int slotCount = bundles[0].SlotCount;
        Rows factors = arena.Take(chunk.Capacity * forcing.Outputs);
        Rows before = arena.Take(slotCount);
        int[] forcingKinds = NumberAlike(bundles, forcing.Coefficients);
        Refiner? refiner = null;
        bool anyLive = true;
        for (long step = 0; step < pace.Last && anyLive; step += chunk.Length)
        {
            Cancellation.ThrowIfCancellationRequested();
            chunk.Load(step, increments);
            (anyLive, int kindInFactors) = (false, -1);

            // Slots that no stop of this chunk touches need no copy.
            int changing = chunk.HasStops ? slotCount : stepper.System.Slots;
            for (int i = 0; i < bundles.Length; i++)
            {
                Bundle bundle = bundles[i];
                if (bundle.Live == 0)
                    continue;
                anyLive = true;
                if (forcingKinds[i] != kindInFactors)
                    forcing.Run(default, bundle.Forcing, chunk.Inputs, factors, chunk.Length, bundle.Width);
                kindInFactors = forcingKinds[i];
                bundle.Slots.First(changing).CopyTo(before.First(changing));
                chunk.Cross(bundle, bundle.Slots, bundle.Live, new FastStride(response, bundle, factors));
                if (bundle.Troubled(bundle.Slots) is > 0 and var troubled)
                {
                    bundle
                        .Slots.From(changing)
                        .First(slotCount - changing)
                        .CopyTo(before.From(changing).First(slotCount - changing));
                    (refiner ??= new Refiner(stepper, chunk, slotCount, arena)).Repeat(
                        bundle,
                        before,
                        troubled,
                        pace.Step
                    );
                }
            }
        }
    }

    /// <summary>Gives neighbours whose forcing has the same coefficients the same number.</summary>
    private static int[] NumberAlike(Bundle[] bundles, int rows)
    {
        var kinds = new int[bundles.Length];
        for (int i = 1; i < bundles.Length; i++)
            kinds[i] = bundles[i].Forcing.First(rows).SequenceEqual(bundles[i - 1].Forcing.First(rows))
                ? kinds[i - 1]
                : i;
        return kinds;
    }

    private readonly struct FastStride(Kernel response, Bundle bundle, Rows factors) : Chunk.IStride
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance(int from, int to)
        {
            if (to > from)
                response.Run(
                    bundle.Slots,
                    bundle.Response,
                    factors.From(from * response.Inputs),
                    default,
                    to - from,
                    bundle.Width
                );
        }
    }
}
