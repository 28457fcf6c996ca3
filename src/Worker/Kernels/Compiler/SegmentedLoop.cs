using System.Runtime.CompilerServices;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Takes each step through several loops in turn. They hand values on in scratch rows, which each thread has.</summary>
internal sealed unsafe class SegmentedLoop(Loop[] segments, Recurrence recurrence, int scratchRows)
{
    [ThreadStatic]
    private static RowArena? scratchArena;

    [ThreadStatic]
    private static (Rows Rows, int Count) scratch;

    private readonly int inputBytes = recurrence.Inputs * Lanes.RowBytes;
    private readonly int outputBytes = recurrence.OutputStride * Lanes.RowBytes;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(nint slots, nint coefficients, nint inputs, nint outputs, nint _, int steps, int lanes)
    {
        if (scratch.Count < scratchRows)
            scratch = ((scratchArena ??= new RowArena()).Take(2 * scratchRows), 2 * scratchRows);
        nint handover = (nint)scratch.Rows.Start;
        for (int step = 0; step < steps; step++, inputs += inputBytes, outputs += outputBytes)
            foreach (Loop segment in segments)
                segment(slots, coefficients, inputs, outputs, handover, 1, lanes);
    }
}
