using System.Runtime.CompilerServices;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Compiler;

namespace EpiSweep.Worker.Kinds.Fractional;

/// <summary>One solution of the Wick equation at one time.</summary>
/// <param name="Shift">The sum of the shifts times the steepest g': how far they move ln X at most. It tells solutions apart.</param>
internal readonly record struct WickSolution(double Value, double Shift, bool WasCutOff);

/// <summary>
/// Solves the Wick equation for a bundle of paths. X(T) is the end of a pathwise solution Y whose increments are lowered
/// by a <see cref="WickShift"/> that depends on Y itself. For concave g, solving and shifting in turn is monotone: from
/// Y = 0 it rises to the lowest solution, and from the top of the range it falls to the highest.
/// </summary>
internal sealed class Characteristics
{
    private const int ChunkSteps = 32;
    private const int MostRounds = 1000;

    // In ln X. A path that has not settled by the last round still has true bounds, and counts as split if they differ.
    private const double Tolerance = 1e-6;

    private readonly Cell cell;
    private readonly WickPlan plan;
    private readonly (Kernel Kernel, PreparedKernel Prepared) fast;
    private readonly Lazy<(Kernel Kernel, PreparedKernel Prepared)> careful;
    private readonly WickShift shift;
    private readonly double[][] noise;
    private readonly double[][] lowered;
    private readonly double[][] slopes;
    private readonly Rows slots;
    private readonly Rows inputs;
    private readonly Rows outputs;

    /// <param name="noise">Each path's increments.</param>
    public Characteristics(Cell cell, double[][] noise, WickShift shift, RowArena arena)
    {
        (this.cell, this.noise, this.shift, plan) = (cell, noise, shift, (WickPlan)cell.Plan);
        lowered = [.. noise.Select(path => new double[path.Length])];
        slopes = [.. noise.Select(path => new double[path.Length + 1])];
        arena.Reset();
        (slots, inputs, outputs) = (arena.Take(plan.System.Slots), arena.Take(2 * ChunkSteps), arena.Take(ChunkSteps));
        double[] parameters = [.. cell.Parameters];
        parameters[plan.System.Layout.Step] = shift.Step;
        (Kernel, PreparedKernel) Prepared(bool cutsOff)
        {
            Kernel kernel = plan.KernelFor(cell.EnsembleSteps, cutsOff);
            return (kernel, kernel.Prepare([parameters], noise.Length, arena));
        }
        (fast, careful) = (Prepared(cutsOff: false), new(() => Prepared(cutsOff: true)));
    }

    public double PathSteps { get; private set; }

    /// <summary>Each path's solution after some steps, as reached from one end of the range.</summary>
    public WickSolution[] Solve(int steps, double end, CancellationToken cancellation)
    {
        double steepest = plan.Ends(cell).Max(state => Math.Abs(plan.SlopeAt(cell, state, 0)));

        // Only a linear g may depend on time.
        double[] atEnd = plan.Domain.IsLinear
            ? [.. Enumerable.Range(0, steps + 1).Select(j => plan.SlopeAt(cell, end, j * shift.Step))]
            : [.. Enumerable.Repeat(plan.SlopeAt(cell, end, 0), steps + 1)];
        double[] first = shift.Of(atEnd).ToArray();
        var solutions = new WickSolution[noise.Length];
        List<int> open = [.. Enumerable.Range(0, noise.Length)];
        open.ForEach(path => Lower(path, first));
        for (int round = 1; open.Count > 0; round++)
        {
            Walk(open, steps, fast, solutions, cancellation);
            if (open.FindAll(path => solutions[path].WasCutOff) is [_, ..] overshot)
                Walk(overshot, steps, careful.Value, solutions, cancellation);
            if (plan.Domain.IsLinear)
                break;
            open.RemoveAll(path =>
            {
                var (total, change) = Lower(path, shift.Of(slopes[path].AsSpan(0, steps + 1)));
                solutions[path] = solutions[path] with { Shift = steepest * total };
                return !(steepest * change > Tolerance) || round == MostRounds;
            });
        }
        return solutions;
    }

    /// <summary>Lowers a path's increments, and gives the sum of the shifts and of their changes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Total, double Change) Lower(int path, ReadOnlySpan<double> shifts)
    {
        (double[] increments, double[] target) = (noise[path], lowered[path]);
        (double total, double change) = (0, 0);
        for (int k = 0; k < shifts.Length; k++)
        {
            double next = increments[k] - shifts[k];
            (total, change, target[k]) = (total + shifts[k], change + Math.Abs(next - target[k]), next);
        }
        return (total, change);
    }

    // The paths that are still open move up into the first lanes.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Walk(
        List<int> paths,
        int steps,
        (Kernel Kernel, PreparedKernel Prepared) by,
        WickSolution[] solutions,
        CancellationToken cancellation
    )
    {
        var (kernel, prepared) = by;
        slots.First(plan.System.Slots).Clear();
        slots.Fill(0, cell.Start[0] + 0.0);
        double firstSlope = plan.SlopeAt(cell, cell.Start[0], 0);
        foreach (int path in paths)
            slopes[path][0] = firstSlope;
        int rows = kernel.Inputs;
        for (int done = 0; done < steps; done += ChunkSteps)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(ChunkSteps, steps - done);
            for (int step = 0; step < count; step++)
                inputs.Fill(step * rows, (done + step) * shift.Step);
            for (int lane = 0; lane < paths.Count && rows > 1; lane++)
                inputs.From(1).WriteLane(lane, rows, lowered[paths[lane]].AsSpan(done, count));
            prepared.Run(slots, inputs, outputs, count, paths.Count);
            for (int lane = 0; lane < paths.Count; lane++)
                outputs.ReadLane(lane, slopes[paths[lane]].AsSpan(done + 1, count));
        }
        foreach (var (lane, path) in paths.Index())
            solutions[path] = new WickSolution(slots[0][lane], 0, double.IsNegative(slots[plan.System.Alarm][lane]));
        PathSteps += (double)steps * paths.Count;
    }
}
