using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Fractional;

internal sealed class FractionalSource(ParameterLayout layout, VectorWidth width) : NoiseSource
{
    public FractionalPaths Paths { get; } = new(width);

    public override int BytesPerStep => sizeof(float);

    public override double[][] SettingsOf(int noise, Job job) =>
        [
            [job.Parameters[layout.Hurst(noise)]],
        ];

    public override void Release() => Paths.Release();

    public override IIncrements Open(
        int noise,
        LaneStream[] lanes,
        double[][] settings,
        TimeGrid grid,
        RowArena arena
    ) => new FractionalIncrements(Paths, lanes, [.. settings.Select(lane => lane[0])], grid, arena);
}
