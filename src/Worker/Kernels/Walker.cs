using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// Runs jobs to their end on one thread. Small jobs share a bundle, and bundles that see the same noise form a group.
/// None of this changes a lane's numbers.
/// </summary>
internal sealed class Walker(NoiseSources noises)
{
    // A group is about what a second-level cache holds, or large enough that its noise costs little, within 32 MB.
    private const int CachedRows = 4096;
    private const int SharersWorthHaving = 64;
    private const int MostRows = 1 << 17;

    // Each step reads and writes the past, so keeping that in the cache matters more than sharing the noise widely.
    private const int FewestSharersOfPast = 8;

    private readonly RowArena arena = new();

    public CancellationToken Cancellation { get; set; }
    public SpareArrays Spare { get; } = new();

    public void Run(IEnumerable<Job> jobs)
    {
        foreach (var group in jobs.GroupBy(Course.Of))
        {
            (Stepper stepper, Observer? observer, TimeGrid grid, int paths, double[] switches) = group.Key;
            foreach (Job job in group)
                job.Recorder ??= observer?.NewRecorder(grid);
            int affordable = noises.AffordableLanes(stepper.Feeds, grid.Last * grid.Joined);
            if (paths > affordable)
            {
                RunInPieces([.. group], affordable);
                continue;
            }
            int cached = Math.Max(SharersWorthHaving, CachedRows / (2 * (observer?.Slots ?? stepper.System.Slots)));
            long past = stepper.Delays.Any ? group.Max(stepper.Delays.RowsFor) : 0;
            if (past > 0)
                cached = (int)Math.Min(cached, Math.Max(FewestSharersOfPast, CachedRows / past));
            int groupSize = (int)Math.Clamp(MostRows / (stepper.System.Complexity + past), 1, cached);
            IEnumerable<Job> ordered = grid.Last == 0 ? group : group.GroupBy(ForcingOf).SelectMany(alike => alike);
            IEnumerable<Job[]> packed = stepper.Delays.Any
                ? ordered.GroupBy(stepper.Delays.KeyOf).SelectMany(alike => alike.Chunk(affordable / paths))
                : ordered.Chunk(affordable / paths);
            foreach (var sharing in packed.GroupBy(bundle => noises.StreamsOf(bundle, stepper.Feeds)))
            foreach (Job[][] bundles in sharing.Chunk(groupSize))
                Walk(bundles, sharing.Key, switches);
        }
    }

    // Only an order for the jobs: a collision would cost some sharing and nothing else.
    private static int ForcingOf(Job job)
    {
        var hash = new HashCode();
        foreach (int j in job.Stepper.Fast.ForcingReads)
            hash.Add(job.Parameters[j]);
        return hash.ToHashCode();
    }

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
                job.End = first == 0 ? Spare.Take(slots * job.Paths) : job.End;
                for (int slot = 0; slot < slots; slot++)
                    piece.Values(slot).CopyTo(job.End.AsSpan(slot * job.Paths + first));
            }
        }
    }

    private void Walk(Job[][] jobs, BundleStreams streams, double[] switches)
    {
        arena.Reset();
        (Stepper stepper, TimeGrid grid) = (jobs[0][0].Stepper, jobs[0][0].Grid);
        static int ForcingOfAll(Job[] bundle) => bundle.Aggregate(0, (hash, job) => 31 * hash + ForcingOf(job));
        bool sharesForcing = grid.Last > 0 && 2 * jobs.Select(ForcingOfAll).Distinct().Count() <= jobs.Length;
        IIncrements[] increments = grid.Last == 0 ? [] : noises.Open(streams, stepper.Feeds, grid, arena);
        new SharedNoiseGroup(jobs, increments, switches, sharesForcing, arena).Walk(Spare, Cancellation);
    }

    /// <summary>What jobs must agree in to be walked together.</summary>
    private sealed record Course(Stepper Stepper, Observer? Observer, TimeGrid Grid, int Paths, double[] Switches)
    {
        public static Course Of(Job job) =>
            new(
                job.Stepper,
                job.Observer,
                job.Grid,
                job.Paths,
                job.Grid.Last == 0 ? [] : job.Stepper.Switches.Between(job.Parameters, job.Grid.Start, job.Grid.End)
            );

        public override int GetHashCode() => HashCode.Combine(Grid.Steps, Grid.End, Switches);
    }
}
