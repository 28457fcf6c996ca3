using EpiSweep.Shared.Studies;

namespace EpiSweep.Shared.Statistics;

/// <summary>Turns a cell's tally into its row of results. Safe to share between threads.</summary>
public sealed class Judge(Experiment experiment)
{
    public Experiment Experiment { get; } = experiment;

    /// <param name="tally">All paths of the rounds so far, the rounds merged from first to last.</param>
    /// <param name="errorShare">The part of the error rate, 1 - confidence, that this cell may spend over all its rounds.</param>
    public CellResult Assess(ReadOnlySpan<double> cell, Tally tally, double errorShare = 1) =>
        throw new NotImplementedException();
}
