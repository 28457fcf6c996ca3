using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Makes two normal variates of two random words, in single precision. The radius gets 39 bits, so the tails are true
/// out to 7.4 standard deviations. A variate is within 2e-6 + 5e-8/radius of the exact transform.
/// </summary>
internal sealed unsafe class BoxMuller
{
    // The loops take turns on so many pairs, so that what the first leaves for the second stays in the nearest cache.
    private const int Pairs = 32;

    // In one loop the chain of dependent instructions would be too long for its turns to overlap.
    private readonly Loop radii;
    private readonly Loop turns;
    private readonly int inputBytes;
    private readonly int outputBytes;

    /// <param name="stride">From one row of variates to the next, in rows.</param>
    /// <param name="deviations">Where in the slots each lane has its standard deviation, as a float with a sign.</param>
    /// <param name="inputBytes">What <paramref name="draw"/> reads of the inputs for each pair, the same in all lanes.</param>
    /// <param name="draw">Adds to a routine what makes the two words.</param>
    public BoxMuller(VectorWidth width, int stride, int deviations, int inputBytes, Func<Routine, (Words, Words)> draw)
    {
        (this.inputBytes, outputBytes) = (inputBytes, 2 * stride * Lanes.RowBytes);
        Routine Begin(Stride other) =>
            new(
                width,
                sizeof(int),
                other,
                new(Pointer.Slots, sizeof(int)),
                new(Pointer.Scratch, sizeof(int), 2 * Lanes.WordRowBytes)
            )
            {
                TakesSteps = true,
            };

        Routine routine = Begin(new(Pointer.Inputs, PerLane: 0, inputBytes));
        (Words first, Words second) = draw(routine);
        routine.Store(Pointer.Scratch, Lanes.WordRowBytes, second.Value);
        routine.Store(Pointer.Scratch, 0, SquaredRadius(first, second).Value);
        radii = routine.Compile();

        routine = Begin(new(Pointer.Outputs, sizeof(double), outputBytes));
        Floats Load(Pointer pointer, int offset) => new(routine, routine.Load(pointer, offset));
        Floats radius = Load(Pointer.Scratch, 0).Sqrt() * Load(Pointer.Slots, deviations);
        (Floats x, Floats y) = Turn(radius, Load(Pointer.Scratch, Lanes.WordRowBytes).AsWords());
        x.StoreAsDoubles(Pointer.Outputs, 0);
        y.StoreAsDoubles(Pointer.Outputs, stride * Lanes.RowBytes);
        turns = routine.Compile();
    }

    /// <summary>Writes two rows for each pair.</summary>
    [SkipLocalsInit]
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(int* slots, void* inputs, Rows rows, int pairs, int lanes)
    {
        const int Alignment = 64;
        byte* room = stackalloc byte[Pairs * 2 * Lanes.WordRowBytes + Alignment];
        nint scratch = ((nint)room + Alignment - 1) & -Alignment;
        for (int done = 0; done < pairs; done += Pairs)
        {
            int count = Math.Min(Pairs, pairs - done);
            radii((nint)slots, 0, (nint)inputs + done * inputBytes, 0, scratch, count, lanes);
            turns((nint)slots, 0, 0, (nint)rows.Start + done * outputBytes, scratch, count, lanes);
        }
    }

    private static (Floats, Floats) Turn(Floats radius, Words second)
    {
        // The second word gives an angle in (-pi/2, pi/2), and its bit 9 the sign of the cosine. The polynomials are
        // Chebyshev fits in the angle's square, good to 7e-9 and 5e-8.
        Floats angle = second.ToFloats() * (float)(Math.PI / 4294967296);
        Floats square = angle * angle;
        Floats sine = square.Polynomial(2.60510764e-06f, -0.000198090174f, 0.00833305017f, -0.166666579f, 0.999999996f);
        Floats cosine = square.Polynomial(2.31524167e-05f, -0.00138536295f, 0.0416635732f, -0.499999048f, 0.999999953f);
        return (cosine * (radius.AsWords() ^ second << 22 & int.MinValue).AsFloats(), sine * (angle * radius));
    }

    /// <summary>-2 ln u, where u takes 31 bits from the first word and 8 more from the low end of the second.</summary>
    private static Floats SquaredRadius(Words first, Words second)
    {
        const int RootHalf = 0x3F3504F3;
        const int MantissaBits = 23;
        Floats scaled = (second & 0x1FE | 1).ToFloats().MultiplyAdd(1f / 512, (first & int.MaxValue).ToFloats());

        // u = scaled/2^31 = 2^e m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh(s) for s = (m - 1)/(m + 1).
        Words bits = scaled.AsWords() + (-RootHalf - (31 << MantissaBits));
        Floats m = ((bits & (1 << MantissaBits) - 1) + RootHalf).AsFloats();
        Floats s = (m + -1f) / (m + 1f);
        Floats series = (s * s).Polynomial(-4f / 7, -4f / 5, -4f / 3, -4f);
        return (bits >> MantissaBits).ToFloats().MultiplyAdd(-1.3862944f, series * s);
    }
}
