using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>The standard Wiener process, on which several kinds of noise are built.</summary>
internal sealed class WienerSource(VectorWidth width) : NoiseSource
{
    public override IIncrements Open(
        int noise,
        LaneStream[] lanes,
        double[][] settings,
        TimeGrid grid,
        RowArena arena
    ) => new WienerIncrements(lanes, grid, width, arena);
}
