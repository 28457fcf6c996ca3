using EpiSweep.Shared.Statistics;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// Paths advance in bundles of 32 lanes at every vector width. A quantity is a row of 32 numbers, and a kernel walks
/// along the row, so four or more independent vectors hide each other's latency and no lane ever sees another.
/// </summary>
internal static class Lanes
{
    public const int Count = PathRange.BlockSize;
    public const int RowBytes = Count * sizeof(double);

    /// <summary>The same for 32-bit words, in which the generators keep their state.</summary>
    public const int WordRowBytes = Count * sizeof(int);
}
