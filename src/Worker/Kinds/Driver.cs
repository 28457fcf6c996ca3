using EpiSweep.Shared.Models;
using EpiSweep.Shared.Statistics;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Estimators.Invasion;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds;

/// <summary>What a worker does for one kind of noise.</summary>
internal abstract class Driver
{
    /// <summary>What makes the paths of this kind on one thread.</summary>
    public abstract NoiseSource NewSource(Model model, ParameterLayout layout, VectorWidth width);

    /// <summary>The estimator that a model with this kind needs, if following its paths will not do.</summary>
    public virtual Estimator? EstimatorFor(Setting setting) => null;

    /// <summary>Gives cells, whose steps are chosen, the scenarios that they are run in, if one will not do.</summary>
    public virtual Cell[] AddScenarios(Cell[] cells, Setting setting, Walker walker) => cells;

    /// <summary>What completes the tally of a cell's first paths, if the exponent can reach beyond its scenarios.</summary>
    public virtual Func<Tally, Cell, Tally>? ExtremesOf(InvasionPlan plan, Setting setting) => null;
}
