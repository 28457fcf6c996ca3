using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Independent normal variates, one stream in each lane: the increments of Brownian motion. xoshiro256++ (Blackman and
/// Vigna) gives two words, and Box-Muller in single precision makes four variates of them. The radius gets 40 bits, so
/// the tails are true out to 7.5 standard deviations; a variate is within 2e-6 + 5e-8/radius of the exact transform.
/// </summary>
internal sealed unsafe class NormalGenerator : IIncrements
{
    private const int StateRows = 4;
    private const ulong Pair = 0x1_0000_0001;

    // A float's bits moved into a double's fields are too small by the difference of the exponent biases, 1023 - 127.
    private static readonly double BiasGap = Math.ScaleB(1, 896);

    private readonly Rows state;
    private readonly int lanes;
    private readonly VectorWidth width;

    public NormalGenerator(ReadOnlySpan<LaneStream> streams, double deviation, VectorWidth width, RowArena arena)
    {
        (state, lanes, this.width) = (arena.Take(StateRows + 1), streams.Length, width);
        for (int lane = 0; lane < lanes; lane++)
        {
            ulong key = PathStreams.Mix(streams[lane].Key, (ulong)streams[lane].Draw);
            for (int row = 0; row < StateRows; row++)
                ((ulong*)state.From(row).Start)[lane] = PathStreams.Mix(key, (ulong)row);
            state[StateRows][lane] = streams[lane].Sign * deviation * BiasGap;
        }
    }

    public void Next(Rows rows, int stride, int steps)
    {
        if (width == VectorWidth.Bits512)
            Fill<WideWords>(state.Start, rows.Start, stride * Lanes.Count, steps, lanes);
        else
            Fill<NativeWords>(state.Start, rows.Start, stride * Lanes.Count, steps, lanes);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<T>(double* state, double* rows, nint stride, int steps, int lanes)
        where T : struct, IWords<T>
    {
        // Three passes over the target keep each loop's chain of dependent instructions short enough to overlap.
        for (int lane = 0; lane < lanes; lane += T.Count)
            DrawWords<T>(state + lane, rows + lane, stride, steps);
        for (int step = 0; step < steps; step += 4)
        for (int lane = 0; lane < lanes; lane += T.Count)
            ToRadii<T>(rows + step * stride + lane, stride);
        for (int step = 0; step < steps; step += 4)
        for (int lane = 0; lane < lanes; lane += T.Count)
            ToVariates<T>(rows + step * stride + lane, stride, T.Load(state + StateRows * Lanes.Count + lane));
    }

    /// <summary>Leaves a random word in the first two rows of every four.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawWords<T>(double* state, double* rows, nint stride, int steps)
        where T : struct, IWords<T>
    {
        T a = T.Load(state),
            b = T.Load(state + Lanes.Count),
            c = T.Load(state + 2 * Lanes.Count),
            d = T.Load(state + 3 * Lanes.Count);
        for (int word = 0; word < (steps + 3) / 4 * 2; word++)
        {
            T sum = a + d;
            T.Store((sum << 23 | sum >>> 41) + a, rows + (2 * word - (word & 1)) * stride);
            T shifted = b << 17;
            (c, d) = (c ^ a, d ^ b);
            (a, b) = (a ^ d, b ^ c);
            (c, d) = (c ^ shifted, d << 45 | d >>> 19);
        }
        T.Store(a, state);
        T.Store(b, state + Lanes.Count);
        T.Store(c, state + 2 * Lanes.Count);
        T.Store(d, state + 3 * Lanes.Count);
    }

    /// <summary>Replaces the first word by two radii, sqrt(-2 ln u). u takes 31 bits from it and 9 from the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ToRadii<T>(double* rows, nint stride)
        where T : struct, IWords<T>
    {
        const uint RootHalf = 0x3F3504F3;
        const uint One = 0x3F800000;
        T coarse = T.IntsToFloats(T.Load(rows) & T.Of(0x7FFFFFFF * Pair));
        T fine = T.IntsToFloats(T.Load(rows + stride) & T.Of(0x1FF * Pair));
        T scaled = T.AddFloats(coarse, T.MultiplyAddFloats(fine, T.Of(1f / 512), T.Of(1f / 1024)));

        // 2^31 u = 2^(e - 127) m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh(s) for s = (m - 1)/(m + 1).
        T bits = T.AddInts(scaled, T.Of((One - RootHalf) * Pair));
        T halvings = T.AddFloats(T.IntsToFloats(bits >>> 23 & T.Of(0xFF * Pair)), T.Of(-158f));
        T m = T.AddInts(bits & T.Of(0x7FFFFF * Pair), T.Of(RootHalf * Pair));
        T s = T.DivideFloats(T.AddFloats(m, T.Of(-1f)), T.AddFloats(m, T.Of(1f)));
        T square = T.MultiplyFloats(s, s);
        T series = T.MultiplyAddFloats(T.Of(-4f / 9), square, T.Of(-4f / 7));
        series = T.MultiplyAddFloats(series, square, T.Of(-4f / 5));
        series = T.MultiplyAddFloats(series, square, T.Of(-4f / 3));
        series = T.MultiplyAddFloats(series, square, T.Of(-4f));
        T.Store(T.RootOfFloats(T.MultiplyAddFloats(halvings, T.Of(-1.3862944f), T.MultiplyFloats(series, s))), rows);
    }

    /// <summary>The second word gives an angle in (-pi/2, pi/2) from 22 bits, and from one more the sign of its cosine.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void ToVariates<T>(double* rows, nint stride, T scale)
        where T : struct, IWords<T>
    {
        T radius = T.Load(rows);
        T word = T.Load(rows + stride);
        T angle = T.MultiplyFloats(
            T.IntsToFloats(word & T.Of(0xFFFFFC00 * Pair) | T.Of(0x200 * Pair)),
            T.Of((float)(Math.PI / 4294967296))
        );
        T square = T.MultiplyFloats(angle, angle);
        T sine = T.MultiplyAddFloats(T.Of(-1f / 39916800), square, T.Of(1f / 362880));
        sine = T.MultiplyAddFloats(sine, square, T.Of(-1f / 5040));
        sine = T.MultiplyAddFloats(sine, square, T.Of(1f / 120));
        sine = T.MultiplyAddFloats(sine, square, T.Of(-1f / 6));
        sine = T.MultiplyAddFloats(sine, square, T.Of(1f));
        T cosine = T.MultiplyAddFloats(T.Of(1f / 479001600), square, T.Of(-1f / 3628800));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(1f / 40320));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(-1f / 720));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(1f / 24));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(-1f / 2));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(1f));
        T x = T.MultiplyFloats(cosine, radius) ^ word << 22 & T.Of(0x80000000 * Pair);
        T y = T.MultiplyFloats(sine, T.MultiplyFloats(angle, radius));
        T.Store(Widen(x, scale), rows);
        T.Store(Widen(y, scale), rows + stride);
        T.Store(Widen(x << 32, scale), rows + 2 * stride);
        T.Store(Widen(y << 32, scale), rows + 3 * stride);
    }

    /// <summary>The upper float of each word as a scaled double. Unlike a conversion, this moves nothing between lanes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Widen<T>(T pairs, T scale)
        where T : struct, IWords<T> =>
        T.MultiplyDoubles(pairs >>> 3 & T.Of(0x0FFFFFFFE0000000UL) | pairs & T.Of(1UL << 63), scale);
}
