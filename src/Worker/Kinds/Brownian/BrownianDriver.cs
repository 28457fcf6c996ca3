using EpiSweep.Shared.Models;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Brownian;

internal sealed class BrownianDriver : Driver
{
    public override NoiseSource NewSource(Model model, ParameterLayout layout, VectorWidth width) =>
        new WienerSource(width);
}
