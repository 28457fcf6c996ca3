using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EpiSweep.Worker.Kernels;

/// <summary>Rows of lanes in memory that is aligned to a cache line and never moves.</summary>
internal readonly unsafe struct Rows(double* start)
{
    public double* Start { get; } = start;

    public Span<double> this[int row] => new(Start + row * Lanes.Count, Lanes.Count);

    public Rows From(int row) => new(Start + row * Lanes.Count);

    public Span<double> First(int rows) => new(Start, rows * Lanes.Count);

    // The span's own Fill and CopyTo cost more than a step does: one starts out unoptimised, the other calls native code.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fill(int row, double value)
    {
        for (int lane = 0; lane < Lanes.Count; lane += Vector512<double>.Count)
            Vector512.Create(value).Store(Start + row * Lanes.Count + lane);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void FillFirstVector(int row, double value) => Vector512.Create(value).Store(Start + row * Lanes.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Rows target, int rows)
    {
        for (nint i = 0; i < rows * Lanes.Count; i += Vector512<double>.Count)
            Vector512.Load(Start + i).Store(target.Start + i);
    }

    /// <summary>The same rows from a later lane on.</summary>
    public Rows FromLane(int lane) => new(Start + lane);

    /// <summary>Copies the lanes whose bits are set, and leaves the target's others as they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyLanesTo(Rows target, int rows, uint lanes)
    {
        var bits = Vector256.Create(1L, 2, 4, 8);
        for (int lane = 0; lanes != 0; lane += Vector256<double>.Count, lanes >>= Vector256<double>.Count)
        {
            if ((lanes & 15) == 0)
                continue;
            Vector256<double> mask = Vector256.Equals(Vector256.Create((long)lanes) & bits, bits).AsDouble();
            for (nint i = lane; i < rows * Lanes.Count; i += Lanes.Count)
                Vector256
                    .ConditionalSelect(mask, Vector256.Load(Start + i), Vector256.Load(target.Start + i))
                    .Store(target.Start + i);
        }
    }

    /// <summary>Whether all lanes of a row are equal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUniform(int row)
    {
        var first = Vector256.Create(Start[row * Lanes.Count]);
        Vector256<double> equal = Vector256<double>.AllBitsSet;
        for (int lane = 0; lane < Lanes.Count; lane += Vector256<double>.Count)
            equal &= Vector256.Equals(first, Vector256.Load(Start + row * Lanes.Count + lane));
        return equal.ExtractMostSignificantBits() == 0b1111;
    }

    /// <summary>A bit for each lane of a row whose sign bit is set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public uint SignBits(int row)
    {
        uint lanes = 0;
        for (int lane = 0; lane < Lanes.Count; lane += Vector256<double>.Count)
            lanes |= Vector256.Load(Start + row * Lanes.Count + lane).ExtractMostSignificantBits() << lane;
        return lanes;
    }

    /// <summary>Writes values down one lane, a number of rows apart.</summary>
    public void WriteLane(int lane, int stride, ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            Start[i * stride * Lanes.Count + lane] = values[i];
    }

    /// <summary>Reads the first lanes of one row after another, until the values are full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ReadLanes(int lanes, Span<double> values)
    {
        if (lanes == Lanes.Count)
            new Span<double>(Start, values.Length).CopyTo(values);
        else
            for (int row = 0, i = 0; i < values.Length; row++)
            for (int lane = 0; lane < lanes; lane++)
                values[i++] = Start[row * Lanes.Count + lane];
    }

    public void ReadLane(int lane, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = Start[i * Lanes.Count + lane];
    }
}

/// <summary>Hands out rows for one thread, and reuses them after <see cref="Reset"/>.</summary>
/// <param name="slabRows">How many rows it allocates at a time.</param>
internal sealed unsafe class RowArena(int slabRows = 2048)
{
    private const int Alignment = 64;

    private readonly List<double[]> slabs = [];
    private int slab;
    private int used;

    public void Reset() => (slab, used) = (0, 0);

    /// <summary>Rows of zeros, valid until the next reset.</summary>
    public Rows Take(int count)
    {
        while (slab < slabs.Count && (used + count + 1) * Lanes.Count > slabs[slab].Length)
            (slab, used) = (slab + 1, 0);
        if (slab == slabs.Count)
            slabs.Add(
                GC.AllocateUninitializedArray<double>((Math.Max(slabRows, count) + 1) * Lanes.Count, pinned: true)
            );
        nint aligned = ((nint)Unsafe.AsPointer(ref slabs[slab][0]) + Alignment - 1) & -Alignment;
        Rows rows = new Rows((double*)aligned).From(used);
        used += count;
        rows.First(count).Clear();
        return rows;
    }
}
