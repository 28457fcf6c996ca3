using EpiSweep.Shared.Statistics;
using EpiSweep.Worker.Estimators.Wick;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Estimators;

/// <summary>The buffers and estimators of one thread.</summary>
internal sealed class Workbench
{
    private readonly Setting setting;

    public Workbench(Setting setting, long memoryForPaths)
    {
        this.setting = setting;
        Noises = new NoiseSources(setting.Model, setting.Layout, setting.Compiler.Width, memoryForPaths);
        Walker = new Walker(Noises);
        Wick = new WickSolver(setting, Noises, Walker);
    }

    public NoiseSources Noises { get; }
    public Walker Walker { get; }
    public WickSolver Wick { get; }

    /// <summary>Each cell's tally over a range of paths, merged in the order that <see cref="PathRange"/> defines.</summary>
    public Tally[] Run(Cell[] cells, PathRange range)
    {
        if (range.Level == 0)
            return RunBlock(cells, range.FirstPath(setting.Run), (int)range.PathCount(setting.Run));
        Tally[] tallies = Run(cells, range.Left);
        int[] going = [.. Enumerable.Range(0, cells.Length).Where(i => tallies[i].Failure is null)];
        if (range.Right.PathCount(setting.Run) > 0 && going.Length > 0)
            foreach (var (i, later) in going.Zip(Run([.. going.Select(i => cells[i])], range.Right)))
                tallies[i] = Tally.Merge(tallies[i], later);
        return tallies;
    }

    private Tally[] RunBlock(Cell[] cells, long firstPath, int paths) =>
        cells[0].Plan.Wick is null
            ? new BlockEstimator(setting, Walker).Run(cells, firstPath, paths)
            : [.. cells.Select(cell => new WickEstimator(setting, Wick).Run(cell, firstPath, paths))];
}
