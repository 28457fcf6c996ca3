using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Worker;

/// <summary>A batch in, tallies out. One runner serves all of a process's threads, so a model compiles once.</summary>
public sealed class BatchRunner(Experiment experiment)
{
    public Experiment Experiment { get; } = experiment;

    /// <summary>Runs the same paths of several cells on the calling thread. Cells in one batch share their noise.</summary>
    /// <param name="cells">Each cell's axis values.</param>
    public Tally[] Run(IReadOnlyList<double[]> cells, PathRange range, CancellationToken cancellation) =>
        throw new NotImplementedException();

    /// <summary>The first paths of one cell, seen at no more than the given number of times.</summary>
    public Trajectories Trace(double[] cell, int paths, int times, CancellationToken cancellation) =>
        throw new NotImplementedException();
}
