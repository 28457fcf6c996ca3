using System.Numerics;
using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Brownian motion by Lévy's construction: independent increments over the longest steps, then the midpoint of each
/// from the Brownian bridge, level by level. A midpoint's variate is named by its place in the horizon, so the path is
/// the same whether a grid reaches that place or a single step is halved down to it.
/// </summary>
internal sealed class WienerIncrements : GridIncrements
{
    private const int Batch = 2 * NamedNormals.MostNames;

    private readonly TimeGrid grid;
    private readonly NormalGenerator longest;
    private readonly LaneStream[] lanes;
    private readonly VectorWidth width;
    private readonly RowArena arena;

    // For each level a batch of the increments above it and then their variates, and how many have been halved so far.
    private readonly Rows levels;
    private readonly long[] halved;
    private readonly Rows variates;
    private NamedNormals? named;

    public WienerIncrements(LaneStream[] lanes, TimeGrid grid, VectorWidth width, RowArena arena)
        : base(grid, arena)
    {
        (this.lanes, this.grid, this.width, this.arena) = (lanes, grid, width, arena);
        longest = new NormalGenerator(lanes, Math.Sqrt(grid.Horizon / (grid.FineSteps >> grid.Level)), width, arena);
        (levels, halved, variates) = (arena.Take(2 * Batch * grid.Level), new long[grid.Level], arena.Take(2));
    }

    private NamedNormals Named => named ??= new NamedNormals(lanes, width, arena);

    protected override void Next(Rows rows, int stride, int steps) => Next(grid.Level, rows, stride, steps);

    // Given its ends, the path at a share s of a step h is normal about the straight line, with variance s (1 - s) h.
    protected override void Split(Rows whole, Step step, double at, bool isCut, Rows first, Rows second)
    {
        // A name gives two variates, which go to the midpoints of the two halves of one step.
        double spacing = 2 * LowestBit(at);
        int which = isCut || double.IsEvenInteger(Math.Floor(at / spacing)) ? 0 : 1;
        Named.Draw([(isCut ? -at : at - which * spacing) / grid.FineSteps], variates);
        double share = (at - step.From) / step.Length;
        double variance = share * (1 - share) * step.Length * grid.FineStep;
        Divide(whole, share, variates.From(which), Math.Sqrt(variance), first, second);
    }

    private static double LowestBit(double x) =>
        Math.ScaleB(
            1,
            Math.ILogB(x) - 52 + BitOperations.TrailingZeroCount(BitConverter.DoubleToInt64Bits(x) | 1L << 52)
        );

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Next(int level, Rows rows, int stride, int steps)
    {
        if (level == 0)
        {
            longest.Next(rows, stride, steps);
            return;
        }
        long above = grid.FineSteps >> (grid.Level - level + 1);
        (Rows wholes, Rows normals) = (levels.From(2 * Batch * (level - 1)), levels.From(2 * Batch * level - Batch));
        double deviation = Math.Sqrt(0.25 * grid.Horizon / above);
        Span<double> names = stackalloc double[Batch / 2];
        for (int step = 0; step < steps; step += 2)
        {
            long index = halved[level - 1]++;
            int i = (int)(index % Batch);
            if (i == 0)
            {
                Next(level - 1, wholes, 1, Batch);
                for (int k = 0; k < names.Length; k++)
                    names[k] = (index + 2 * k + 0.5) / above;
                Named.Draw(names, normals);
            }
            Divide(
                wholes.From(i),
                0.5,
                normals.From(i),
                deviation,
                rows.From(step * stride),
                rows.From((step + 1) * stride)
            );
        }
    }
}
