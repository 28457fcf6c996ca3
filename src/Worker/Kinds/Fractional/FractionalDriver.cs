using EpiSweep.Shared.Kinds.Fractional;
using EpiSweep.Shared.Models;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Fractional;

internal sealed class FractionalDriver : Driver
{
    public override NoiseSource NewSource(Model model, ParameterLayout layout, VectorWidth width) =>
        new FractionalSource(layout, width);

    public override Estimator? EstimatorFor(Setting setting) =>
        setting.Model.Noises.Any(noise => noise is WickNoise) ? new WickEstimator(setting) : null;
}
