namespace EpiSweep.Worker.Noise;

/// <summary>
/// Makes two normal variates of two random words, in single precision. The radius gets 39 bits, so the tails are true
/// out to 7.4 standard deviations. A variate is within 2e-6 + 5e-8/radius of the exact transform.
/// It comes in three parts, since as one chain of dependent instructions it would leave the processor waiting.
/// </summary>
internal static class BoxMuller
{
    private const int UniformBits = 31;
    private const int MantissaBits = 23;

    /// <summary>2³¹ u, where u takes 31 bits from the first word and 8 more from the low end of the second.</summary>
    public static Floats Uniform(Words first, Words second) =>
        (second & 0x1FE | 1).ToFloats().MultiplyAdd(1f / 512, (first & int.MaxValue).ToFloats());

    /// <summary>-2 ln u.</summary>
    public static Floats SquaredRadius(Floats uniform)
    {
        const int RootHalf = 0x3F3504F3;
        const float One = 1L << UniformBits;

        // u = 2^e m with m in [sqrt(1/2), sqrt(2)), and ln m = 2 atanh(s) for s = (m - 1)/(m + 1).
        // To spare an instruction, e stays in the exponent's bits and m keeps the factor 2³¹.
        Words e = uniform.AsWords() + (-RootHalf - (UniformBits << MantissaBits)) & -1 << MantissaBits;
        Floats m = (uniform.AsWords() - e).AsFloats();
        Floats s = (m + -One) / (m + One);
        Floats series = (s * s).Polynomial(-4f / 7, -4f / 5, -4f / 3, -4f);
        return e.ToFloats().MultiplyAdd(-1.3862944f / (1 << MantissaBits), series * s);
    }

    /// <param name="deviation">The variates' standard deviation, with a sign.</param>
    public static (Floats, Floats) Turn(Floats squaredRadius, Floats deviation, Words second)
    {
        // The second word gives an angle in (-pi/2, pi/2), and its bit 9 the sign of the cosine. The polynomials are
        // Chebyshev fits in the angle's square, good to 7e-9 and 5e-8.
        Floats radius = squaredRadius.Sqrt() * deviation;
        Floats angle = second.ToFloats() * (float)(Math.PI / 4294967296);
        Floats square = angle * angle;
        Floats sine = square.Polynomial(2.60510764e-06f, -0.000198090174f, 0.00833305017f, -0.166666579f, 0.999999996f);
        Floats cosine = square.Polynomial(2.31524167e-05f, -0.00138536295f, 0.0416635732f, -0.499999048f, 0.999999953f);
        return (cosine * (radius.AsWords() ^ second << 22 & int.MinValue).AsFloats(), sine * (angle * radius));
    }
}
