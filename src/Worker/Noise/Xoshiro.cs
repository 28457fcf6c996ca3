namespace EpiSweep.Worker.Noise;

/// <summary>The state of Blackman and Vigna's xoshiro128++, one stream in each word of a vector.</summary>
internal sealed record Xoshiro(Words A, Words B, Words C, Words D)
{
    public Words Word() => (A + D).RotateLeft(7) + A;

    public Xoshiro Next()
    {
        (Words ca, Words db, Words shifted) = (C ^ A, D ^ B, B << 9);
        return new(A ^ db, B ^ ca, ca ^ shifted, db.RotateLeft(11));
    }
}
