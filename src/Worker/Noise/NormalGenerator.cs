using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Independent normal variates, one stream in each lane: the increments of Brownian motion. The bit
/// generator gives two words, and Box-Muller in single precision makes two variates of them. The radius gets 39 bits, so the
/// tails are true out to 7.4 standard deviations. A variate is within 2e-6 + 5e-8/radius of the exact transform.
/// </summary>
internal sealed unsafe class NormalGenerator : IIncrements
{
    private const int StateWords = 4;

    // For each lane four words of state and then its signed standard deviation, each kind in a line of its own.
    private readonly int* state;
    private readonly int lanes;
    private readonly VectorWidth width;

    public NormalGenerator(ReadOnlySpan<LaneStream> streams, double deviation, VectorWidth width, RowArena arena)
    {
        (lanes, this.width) = (streams.Length, width);
        state = (int*)arena.Take(StateWords / 2 + 1).Start;
        for (int lane = 0; lane < lanes; lane++)
        {
            for (int word = 0; word < StateWords; word += 2)
            {
                ulong seed = streams[lane].Seed(word / 2);
                (state[word * Lanes.Count + lane], state[(word + 1) * Lanes.Count + lane]) = (
                    (int)seed,
                    (int)(seed >> 32)
                );
            }
            state[StateWords * Lanes.Count + lane] = BitConverter.SingleToInt32Bits(
                (float)(streams[lane].Sign * deviation)
            );
        }
    }

    public void Next(Rows rows, int stride, int steps)
    {
        if (width == VectorWidth.Bits512)
            Fill<WideWords>(state, rows.Start, stride * Lanes.Count, steps, lanes);
        else
            Fill<NativeWords>(state, rows.Start, stride * Lanes.Count, steps, lanes);
    }

    // Three passes keep each loop's chain of dependent instructions short enough for its iterations to overlap.
    // Between them the words wait in the places of the variates that they will become.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Fill<T>(int* state, double* rows, nint stride, int steps, int lanes)
        where T : struct, IWords<T>
    {
        double* end = rows + (steps + 1) / 2 * 2 * stride;
        for (int lane = 0; lane < lanes; lane += 2 * T.Count)
            DrawWords<T>(state + lane, rows + lane, end, stride);
        for (int lane = 0; lane < lanes; lane += T.Count)
        {
            for (double* row = rows + lane; row < end; row += 2 * stride)
                T.Store(Radius(T.Load((int*)row), T.Load((int*)(row + stride))), (int*)row);
            T deviation = T.Load(state + StateWords * Lanes.Count + lane);
            for (double* row = rows + lane; row < end; row += 2 * stride)
                Turn(T.MultiplyFloats(T.Load((int*)row), deviation), T.Load((int*)(row + stride)), row, row + stride);
        }
    }

    // Two vectors at a time, since each word of a stream has to wait for the one before.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void DrawWords<T>(int* state, double* row, double* end, nint stride)
        where T : struct, IWords<T>
    {
        (Xoshiro<T> first, Xoshiro<T> second) = (new(state), new(state + T.Count));
        for (; row < end; row += stride)
        {
            T.Store(first.Next(), (int*)row);
            T.Store(second.Next(), (int*)(row + T.Count));
        }
        first.Save(state);
        second.Save(state + T.Count);
    }

    /// <summary>sqrt(-2 ln u), where u takes 31 bits from the first word and 8 more from the low end of the second.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Radius<T>(T first, T second)
        where T : struct, IWords<T>
    {
        const int RootHalf = 0x3F3504F3;
        const int MantissaBits = 23;
        T fine = T.ToFloats(second & T.Of(0x1FE) | T.Of(1));
        T scaled = T.MultiplyAddFloats(fine, T.Of(1f / 512), T.ToFloats(first & T.Of(int.MaxValue)));

        // u = scaled/2^31 = 2^e m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh(s) for s = (m - 1)/(m + 1).
        T bits = scaled + T.Of(-RootHalf - (31 << MantissaBits));
        T m = (bits & T.Of((1 << MantissaBits) - 1)) + T.Of(RootHalf);
        T s = T.DivideFloats(T.AddFloats(m, T.Of(-1f)), T.AddFloats(m, T.Of(1f)));
        T square = T.MultiplyFloats(s, s);
        T series = T.MultiplyAddFloats(T.Of(-4f / 7), square, T.Of(-4f / 5));
        series = T.MultiplyAddFloats(series, square, T.Of(-4f / 3));
        series = T.MultiplyAddFloats(series, square, T.Of(-4f));
        return T.RootOfFloats(
            T.MultiplyAddFloats(T.ToFloats(bits >> MantissaBits), T.Of(-1.3862944f), T.MultiplyFloats(series, s))
        );
    }

    /// <summary>
    /// The word gives an angle in (-pi/2, pi/2), and its bit 9 the sign of the cosine. The polynomials are Chebyshev fits
    /// in the angle's square, good to 7e-9 and 5e-8.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Turn<T>(T radius, T word, double* x, double* y)
        where T : struct, IWords<T>
    {
        T angle = T.MultiplyFloats(T.ToFloats(word), T.Of((float)(Math.PI / 4294967296)));
        T square = T.MultiplyFloats(angle, angle);
        T sine = T.MultiplyAddFloats(T.Of(2.60510764e-06f), square, T.Of(-0.000198090174f));
        sine = T.MultiplyAddFloats(sine, square, T.Of(0.00833305017f));
        sine = T.MultiplyAddFloats(sine, square, T.Of(-0.166666579f));
        sine = T.MultiplyAddFloats(sine, square, T.Of(0.999999996f));
        T cosine = T.MultiplyAddFloats(T.Of(2.31524167e-05f), square, T.Of(-0.00138536295f));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(0.0416635732f));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(-0.499999048f));
        cosine = T.MultiplyAddFloats(cosine, square, T.Of(0.999999953f));
        T.StoreAsDoubles(T.MultiplyFloats(cosine, radius ^ word << 22 & T.Of(int.MinValue)), x);
        T.StoreAsDoubles(T.MultiplyFloats(sine, T.MultiplyFloats(angle, radius)), y);
    }
}
