namespace EpiSweep.Worker.Noise;

/// <summary>
/// The state of Blackman and Vigna's xoshiro128++, one stream in each word of a vector. Their third word, C, is kept as
/// the next B, which is A ^ B ^ C. The B after that is then B ^ (B &lt;&lt; 9) ^ the next A, which spares an instruction.
/// </summary>
internal sealed record Xoshiro(Words A, Words B, Words NextB, Words D)
{
    /// <summary>The four words in this form, from the published form in two halves.</summary>
    public static (int A, int B, int NextB, int D) Seeded(ulong low, ulong high)
    {
        (int a, int b, int c, int d) = ((int)low, (int)(low >> 32), (int)high, (int)(high >> 32));
        return (a, b, a ^ b ^ c, d);
    }

    public Words Word() => (A + D).RotateLeft(7) + A;

    public Xoshiro Next()
    {
        Words db = D ^ B;
        Words a = A ^ db;
        return new(a, NextB, B ^ B << 9 ^ a, db.RotateLeft(11));
    }
}
