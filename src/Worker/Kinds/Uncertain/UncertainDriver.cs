using EpiSweep.Shared.Models;
using EpiSweep.Shared.Statistics;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Estimators.Invasion;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Uncertain;

internal sealed class UncertainDriver : Driver
{
    public override NoiseSource NewSource(Model model, ParameterLayout layout, VectorWidth width) =>
        new WienerSource(width);

    public override Cell[] AddScenarios(Cell[] cells, Setting setting, Walker walker) =>
        new VolatilityScenarios(setting, walker).AddTo(cells);

    public override Func<Tally, Cell, Tally> ExtremesOf(InvasionPlan plan, Setting setting) =>
        new ExponentExtremes(plan, setting).AddTo;
}
