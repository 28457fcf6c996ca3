using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>A recurrence that is ready to be given parameters. Each of its two forms is compiled when first needed.</summary>
internal sealed unsafe class Kernel
{
    private const int MostOnStack = 256;

    private readonly Evaluator coefficients;
    private readonly VectorWidth width;
    private readonly Lazy<Loop> forEachLane;
    private readonly Lazy<Loop> forAllLanes;

    /// <param name="coefficients">Gives the coefficients from a lane's parameters.</param>
    /// <param name="compile">Told whether all lanes have the same coefficients.</param>
    public Kernel(Recurrence recurrence, Evaluator coefficients, VectorWidth width, Func<bool, Loop> compile)
    {
        (Inputs, Outputs, this.coefficients, this.width) = (recurrence.Inputs, recurrence.Outputs, coefficients, width);
        forEachLane = new(() => compile(false));
        forAllLanes = Coefficients == 0 ? forEachLane : new(() => compile(true));
    }

    public int Inputs { get; }
    public int Outputs { get; }
    public int Coefficients => coefficients.Count;

    /// <summary>
    /// For lanes that all have these parameters. Each coefficient is then one vector and not a row, which spares loads,
    /// registers and cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PreparedKernel Prepare(double[] parameters, RowArena arena)
    {
        int rowCount = (Coefficients * (int)width + Lanes.RowBytes - 1) / Lanes.RowBytes;
        Rows rows = arena.Take(rowCount);
        Span<double> values = Coefficients <= MostOnStack ? stackalloc double[Coefficients] : new double[Coefficients];
        coefficients.EvaluateInto(values, parameters);
        double* next = rows.Start;
        foreach (double value in values)
            for (int bytes = 0; bytes < (int)width; bytes += sizeof(Vector128<double>), next += Vector128<double>.Count)
                Vector128.Create(value).Store(next);
        return new(forAllLanes.Value, rows, rowCount, bytesPerLane: 0);
    }

    /// <summary>For runs of so many lanes, each run with parameters of its own.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PreparedKernel Prepare(double[][] parameters, int lanesEach, RowArena arena)
    {
        // The runtime's compiler takes too long for a second form to be worth having.
        if (parameters is [var only] && width != VectorWidth.Bits128)
            return Prepare(only, arena);
        Rows rows = arena.Take(Coefficients);
        Span<double> values = Coefficients <= MostOnStack ? stackalloc double[Coefficients] : new double[Coefficients];
        for (int run = 0; run < parameters.Length && Coefficients > 0; run++)
        {
            coefficients.EvaluateInto(values, parameters[run]);
            for (int row = 0; row < values.Length; row++)
                foreach (ref double value in rows[row].Slice(run * lanesEach, lanesEach))
                    value = values[row];
        }
        return new(forEachLane.Value, rows, Coefficients, sizeof(double));
    }
}

/// <summary>A kernel with the coefficients of some lanes.</summary>
internal readonly unsafe struct PreparedKernel(Loop loop, Rows coefficients, int rows, int bytesPerLane)
{
    private readonly Loop loop = loop;

    private ReadOnlySpan<double> Coefficients => coefficients.First(rows);

    public bool IsSameAs(PreparedKernel other) => loop == other.loop && Coefficients.SequenceEqual(other.Coefficients);

    /// <summary>For rows that begin at a later lane, which is a multiple of 8. Not for a recurrence that takes steps.</summary>
    public PreparedKernel FromLane(int lane) =>
        new(loop, coefficients.FromLane(lane * bytesPerLane / sizeof(double)), rows, bytesPerLane);

    /// <summary>Advances the first lanes by some steps. Later lanes of the bundle may advance too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Run(Rows slots, Rows inputs, Rows outputs, int steps, int lanes)
    {
        if (steps > 0)
            loop((nint)slots.Start, (nint)coefficients.Start, (nint)inputs.Start, (nint)outputs.Start, 0, steps, lanes);
    }
}
