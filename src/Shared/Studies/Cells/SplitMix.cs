namespace EpiSweep.Shared.Studies.Cells;

/// <summary>The output function of Steele, Lea and Flood's SplitMix64: consecutive numbers give unrelated bits.</summary>
internal static class SplitMix
{
    public static ulong Mix(ulong x)
    {
        x = (x + 1) * 0x9E3779B97F4A7C15;
        x = (x ^ (x >> 30)) * 0xBF58476D1CE4E5B9;
        x = (x ^ (x >> 27)) * 0x94D049BB133111EB;
        return x ^ (x >> 31);
    }
}
