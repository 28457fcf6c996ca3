using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// The last stretch of a bundle's paths, for the lags that have one delay: a ring of samples, one after each step, joined
/// by straight lines. Times are counted in fine steps from the start of the grid.
/// </summary>
internal sealed unsafe class DelayLine
{
    // The narrowest stretch that is averaged over, which stands for a point.
    private const double Instant = 1.0 / (1 << 16);

    // The ring is in a scale of its own, which follows that of rescaled variables once they are so many doublings apart.
    private const double MostDoublings = 128;

    private readonly int[] doublingSlots;
    private readonly RowArena arena;
    private readonly Rows ringDoublings;
    private readonly Rows toRing;
    private readonly Rows fromRing;
    private readonly Rows sample;
    private readonly Rows splineWeights;
    private readonly RingLoops loops;
    private Rows ring;
    private double[] places = [];
    private double[] weights = new double[8];
    private (long First, long End) kept;
    private (long First, long End) atChunk;

    /// <param name="delay">In fine steps.</param>
    public DelayLine(Lag[] lags, double delay, PathSystem system, VectorWidth width, RowArena arena)
    {
        (Delay, this.arena) = (delay, arena);
        ImmutableArray<Lag> all = system.Dynamics.Lags;
        int[] order = [.. lags.Select(lag => all.IndexOf(lag))];
        InSlots = new([.. lags.Select(lag => lag.Source)], [.. lags.Select(lag => lag.Variable)]);
        InLagRows = new(order, [.. order.Select(place => all.Length + place)]);
        doublingSlots =
        [
            .. InSlots.Sources.Select(i =>
                system
                    .Rescaled.Index()
                    .Where(group => group.Item.Contains(i))
                    .Select(group => system.Doublings(group.Index))
                    .FirstOrDefault(-1)
            ),
        ];
        (ringDoublings, toRing, fromRing, sample) = (
            arena.Take(Width),
            arena.Take(Width),
            arena.Take(Width),
            arena.Take(Width)
        );
        (splineWeights, loops) = (arena.Take(3), RingLoops.Of(width, Width, 2 * all.Length));
        toRing.First(Width).Fill(1);
        fromRing.First(Width).Fill(1);
    }

    /// <summary>In fine steps.</summary>
    public double Delay { get; }

    public Positions InSlots { get; }

    /// <summary>Within one step of <see cref="LagRows"/>.</summary>
    public Positions InLagRows { get; }

    private int Width => doublingSlots.Length;

    /// <summary>The samples that a walk needs at once.</summary>
    public static long Length(double delay, TimeGrid grid) =>
        (long)Math.Min(Math.Ceiling(delay / grid.Joined), grid.Last) + 4;

    /// <summary>Begins with the formulas of a history, as far as the walk will look back on them.</summary>
    public void BeginWith(Evaluator history, Job[] jobs, Rows slots)
    {
        TimeGrid grid = jobs[0].Grid;
        Reserve(Length(Delay, grid));
        Span<double> values = new double[Width];
        for (long k = 0; k < Length(Delay, grid); k++)
        {
            // The last sample is at the start itself, and a jump to the initial value follows it.
            double place = k + 1 < Length(Delay, grid) ? Math.Min(0, k * grid.Joined - Delay) : 0;
            int lane = 0;
            foreach (Job job in jobs)
            {
                history.EvaluateInto(values, job.Parameters, time: grid.TimeAt(place));
                for (int lag = 0; lag < Width; lag++)
                    At(kept.End)[lag].Slice(lane, job.Paths).Fill(values[lag]);
                lane += job.Paths;
            }
            places[kept.End++ & (places.Length - 1)] = place;
        }
        Reserve(1);
        Remember([default], slots, 0, InSlots.Sources);
    }

    /// <summary>Begins with a straight line from the lagged values to the present ones: all that a state tells of its past.</summary>
    public void BeginWith(Rows slots)
    {
        Reserve(2);
        for (int lag = 0; lag < Width; lag++)
            slots.From(InSlots.Targets[lag]).CopyTo(At(0).From(lag), 1);
        places[kept.End++] = -Delay;
        Remember([default], slots, 0, InSlots.Sources);
    }

    /// <summary>Makes room for a chunk of steps, and follows any rescaling before it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Enter(Rows slots, int steps)
    {
        Reserve(steps);
        atChunk = kept;
        for (int lag = 0; lag < Width; lag++)
        for (int lane = 0; lane < Lanes.Count && doublingSlots[lag] >= 0; lane++)
        {
            // Powers of two change no digit, so it does not matter when the ring follows.
            double apart = slots[doublingSlots[lag]][lane] - ringDoublings[lag][lane];
            if (!(Math.Abs(apart) <= MostDoublings))
            {
                for (long k = kept.First; k < kept.End; k++)
                    At(k)[lag][lane] = Math.ScaleB(At(k)[lag][lane], (int)-apart);
                (ringDoublings[lag][lane], apart) = (slots[doublingSlots[lag]][lane], 0);
            }
            (toRing[lag][lane], fromRing[lag][lane]) = (PowerOfTwo(apart), PowerOfTwo(-apart));
        }
    }

    /// <summary>Goes back to the start of the chunk, for lanes that repeat it.</summary>
    public void Rewind() => kept = atChunk;

    /// <summary>Sets the lagged variables to their means over each of some steps. Past the latest sample, that one holds on.</summary>
    /// <param name="stride">The rows from one step's to the next's.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Recall(ReadOnlySpan<Step> steps, bool atStartOnly, Rows rows, int stride, int[] targets)
    {
        for (int i = 0; i < steps.Length; i++)
        {
            double from = steps[i].From - Delay;
            while (kept.First + 1 < kept.End && Place(kept.First + 1) <= from)
                kept.First++;
            double first = Place(kept.First);
            if (!atStartOnly && from >= first && EvenSteps(steps[i..]) is > 0 and var even)
            {
                Spline((from - first) / steps[i].Length, even, rows.From(i * stride), stride, targets);
                i += even - 1;
            }
            else
                Combine(
                    rows.From(i * stride),
                    targets,
                    Weigh(Math.Max(from, first), atStartOnly ? from : steps[i].To - Delay)
                );
        }
    }

    /// <summary>How many of the steps have one length, with samples as far apart from the first that is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int EvenSteps(ReadOnlySpan<Step> steps)
    {
        (double length, double place) = (steps[0].Length, Place(kept.First));
        int most = (int)Math.Min(steps.Length, kept.End - kept.First - 2);
        if (most <= 0 || Place(kept.First + 1) != (place += length))
            return 0;
        int count = 0;
        while (count < most && steps[count].Length == length && Place(kept.First + count + 2) == (place += length))
            count++;
        return count;
    }

    /// <summary>Writes the weight of each sample from the first that is kept, and gives their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Weigh(double from, double to)
    {
        to = Math.Max(to, from + Instant);

        int count = 0;
        (double carried, double share) = (0, 1 / (to - from));
        for (long k = kept.First; ; k++)
        {
            if (count == weights.Length)
                Array.Resize(ref weights, 2 * count);
            double start = Place(k);
            if (start >= to || k + 1 == kept.End)
            {
                weights[count++] = carried + (start < to ? share * (to - Math.Max(from, start)) : 0);
                break;
            }
            double end = Place(k + 1);
            (double low, double high) = (from > start ? from : start, to < end ? to : end);
            double later = high > low ? share * (high - low) * (0.5 * (low + high) - start) / (end - start) : 0;
            (weights[count++], carried) = (carried + share * (high - low) - later, later);
        }
        return count;
    }

    /// <summary>Stores a sample for the end of each of some steps.</summary>
    /// <param name="lanes">Those to store; the others keep what an earlier pass through these steps left.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remember(ReadOnlySpan<Step> steps, Rows rows, int stride, int[] sources, uint lanes = uint.MaxValue)
    {
        for (int i = 0; i < steps.Length; i++)
            places[(kept.End + i) & (places.Length - 1)] = steps[i].To;
        for (int done = 0, count; done < steps.Length; done += count, kept.End += count)
        {
            count = lanes == uint.MaxValue ? Math.Min(steps.Length - done, BeforeWrap(kept.End)) : 1;
            Rows target = lanes == uint.MaxValue ? At(kept.End) : sample;
            for (int lag = 0; lag < sources.Length; lag++)
                loops.Scale(rows.From(done * stride + sources[lag]), toRing.From(lag), target.From(lag), count);
            if (lanes != uint.MaxValue)
                sample.CopyLanesTo(At(kept.End), Width, lanes);
        }
    }

    /// <summary>Sets the lagged variables to their values at a place, smoothed as over a step of the given length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RecallAround(Rows slots, double place, double length)
    {
        double half = length < 2 * Delay ? length / 2 : Delay;
        Recall([new(place - half, place + half)], length == 0, slots, 0, InSlots.Targets);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double PowerOfTwo(double exponent) => BitConverter.Int64BitsToDouble(((long)exponent + 1023) << 52);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Place(long index) => places[index & (places.Length - 1)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Rows At(long index) => ring.From((int)(index & (places.Length - 1)) * Width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Combine(Rows rows, int[] targets, int count)
    {
        for (int lag = 0; lag < Width; lag++)
        {
            LaneRow sum = default;
            for (int k = 0; k < count; k++)
                sum = sum.Plus(Vector512.Create(weights[k]), *(LaneRow*)At(kept.First + k).From(lag).Start);
            *(LaneRow*)rows.From(targets[lag]).Start = sum * *(LaneRow*)fromRing.From(lag).Start;
        }
    }

    /// <summary>Among even steps the mean weighs three samples by a quadratic B-spline.</summary>
    /// <param name="late">How far each step starts after its first sample, in steps.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spline(double late, int steps, Rows rows, int stride, int[] targets)
    {
        (weights[0], weights[1], weights[2]) = (
            0.5 * (1 - late) * (1 - late),
            0.5 + late * (1 - late),
            0.5 * late * late
        );
        for (int k = 0; k < 3; k++)
            if (splineWeights[k][0] != weights[k])
                splineWeights.Fill(k, weights[k]);
        for (int done = 0, count; done < steps; done += count, kept.First += count)
        {
            // The loop needs its samples in a line, which the last two before the ring's end are not.
            count = Math.Max(1, Math.Min(steps - done, BeforeWrap(kept.First) - 2));
            Rows first = rows.From(done * stride);
            if (count == 1)
                Combine(first, targets, 3);
            else
                for (int lag = 0; lag < Width; lag++)
                    loops.Spline(
                        At(kept.First).From(lag),
                        splineWeights,
                        fromRing.From(lag),
                        first.From(targets[lag]),
                        count
                    );
        }
        kept.First--;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int BeforeWrap(long index) => places.Length - (int)(index & (places.Length - 1));

    private void Reserve(long more)
    {
        if (kept.End - kept.First + more <= places.Length)
            return;
        int capacity = (int)BitOperations.RoundUpToPowerOf2((uint)(kept.End - kept.First + more));
        (Rows rows, double[] times) = (arena.Take(capacity * Width), new double[capacity]);
        for (long k = kept.First; k < kept.End; k++)
        {
            At(k).CopyTo(rows.From((int)(k & (capacity - 1)) * Width), Width);
            times[k & (capacity - 1)] = Place(k);
        }
        (ring, places) = (rows, times);
    }

    /// <summary>For each lag, the row of what is delayed and the row of its delayed value.</summary>
    public readonly record struct Positions(int[] Sources, int[] Targets);
}
