using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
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

    // The runtime calls 512 bits unaccelerated on processors that lower their clock for them; the kernels still gain.
    public static VectorWidth Widest =>
        Avx512F.IsSupported ? VectorWidth.Bits512
        : Vector256.IsHardwareAccelerated ? VectorWidth.Bits256
        : VectorWidth.Bits128;
}

/// <summary>The value is the size of a vector in bytes.</summary>
internal enum VectorWidth
{
    Bits128 = 16,
    Bits256 = 32,
    Bits512 = 64,
}
