using System.Runtime.CompilerServices;
using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>A compiled recurrence.</summary>
/// <param name="coefficients">Gives the coefficient rows from a lane's parameters.</param>
internal sealed unsafe class Kernel(
    Recurrence recurrence,
    Evaluator coefficients,
    Loop[] segments,
    int scratchVectors,
    VectorWidth width
)
{
    [ThreadStatic]
    private static RowArena? scratchArena;

    [ThreadStatic]
    private static (Rows Rows, int Count) scratch;

    public int Inputs { get; } = recurrence.Inputs;
    public int Outputs { get; } = recurrence.Outputs;

    /// <summary>The parameters that the kernel depends on.</summary>
    public int[] Reads { get; } = Graph.Indices(recurrence.Formulas, Operator.Parameter);

    public int Coefficients => coefficients.Count;

    /// <summary>Writes the coefficients for some lanes that have the same parameters.</summary>
    public void Prepare(Rows rows, double[] parameters, int firstLane, int lanes)
    {
        double[] values = coefficients.Evaluate(parameters);
        for (int row = 0; row < values.Length; row++)
            rows[row].Slice(firstLane, lanes).Fill(values[row]);
    }

    /// <summary>Advances the first lanes by some steps. Lanes up to the end of the last vector advance too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Rows slots, Rows prepared, Rows inputs, Rows outputs, int steps, int lanes)
    {
        if (steps == 0 || segments.Length == 0)
            return;
        (nint state, nint fixedRows, nint input, nint output) = (
            (nint)slots.Start,
            (nint)prepared.Start,
            (nint)inputs.Start,
            (nint)outputs.Start
        );
        if (segments.Length == 1)
        {
            segments[0](state, fixedRows, input, output, 0, steps, lanes * sizeof(double));
            return;
        }

        // One vector passes through all segments before the next, so that what they hand on stays in the cache.
        nint handover = (nint)Scratch(scratchVectors * (int)width / Lanes.RowBytes + 1).Start;
        for (int step = 0; step < steps; step++, input += Inputs * Lanes.RowBytes, output += Outputs * Lanes.RowBytes)
        for (int offset = 0; offset < lanes * sizeof(double); offset += (int)width)
            foreach (Loop segment in segments)
                segment(state + offset, fixedRows + offset, input + offset, output + offset, handover, 1, 1);
    }

    private static Rows Scratch(int rows)
    {
        if (scratch.Count < rows)
            scratch = ((scratchArena ??= new RowArena()).Take(2 * rows), 2 * rows);
        return scratch.Rows;
    }
}

/// <summary>A step in two parts: rows of factors made from noise and time, and the state's response to them.</summary>
internal sealed record StepKernel(Kernel Forcing, Kernel Response);
