using System.Runtime.CompilerServices;
using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Noise.Fractional;

/// <summary>Deals whole fractional paths out row by row, scaled from unit steps by dt^H.</summary>
internal sealed class FractionalIncrements : IIncrements
{
    private readonly (float[] Path, double Scale)[] lanes;
    private int next;

    public FractionalIncrements(
        FractionalPaths paths,
        LaneStream[] streams,
        ReadOnlySpan<double> hursts,
        int steps,
        double step
    )
    {
        lanes = new (float[], double)[streams.Length];
        foreach (var (lane, stream) in streams.Index())
            lanes[lane] = (
                paths.Of(stream.Key, stream.Draw, hursts[lane], steps),
                stream.Sign * Portable.Power(step, hursts[lane])
            );
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Next(Rows rows, int stride, int steps)
    {
        for (int lane = 0; lane < lanes.Length; lane++)
        {
            var (path, scale) = lanes[lane];
            for (int step = 0; step < steps; step++)
                rows[step * stride][lane] = scale * path[next + step];
        }
        next += steps;
    }
}
