using System.Collections.Concurrent;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels;

/// <summary>What a <see cref="DelayLine"/> does for one lag at each of a run of steps, between its ring and the <see cref="LagRows"/>.</summary>
internal sealed unsafe class RingLoops
{
    private static readonly ConcurrentDictionary<(VectorWidth Width, int RingRows, int LagRows), RingLoops> Known =
        new();

    private readonly Loop scale;
    private readonly Loop spline;

    private RingLoops(VectorWidth width, int ringRows, int lagRows)
    {
        Routine Between(int inputRows, int outputRows)
        {
            Stride[] strides =
            [
                new(Pointer.Slots, sizeof(double)),
                new(Pointer.Coefficients, PerLane: 0),
                new(Pointer.Inputs, sizeof(double), inputRows * Lanes.RowBytes),
                new(Pointer.Outputs, sizeof(double), outputRows * Lanes.RowBytes),
            ];
            return new(width, sizeof(double), strides) { TakesSteps = true };
        }
        static Loop Scaled(Routine routine, Value value)
        {
            routine.Store(Pointer.Outputs, 0, routine.Apply(Op.Multiply, value, routine.Load(Pointer.Slots, 0)));
            return routine.Compile();
        }

        Routine into = Between(lagRows, ringRows);
        scale = Scaled(into, into.Load(Pointer.Inputs, 0));

        Routine outOf = Between(ringRows, lagRows);
        Value Weight(int k) => outOf.Load(Pointer.Coefficients, k * Lanes.RowBytes);
        Value Sample(int k) => outOf.Load(Pointer.Inputs, k * ringRows * Lanes.RowBytes);
        Value sum = outOf.Apply(Op.Multiply, Weight(0), Sample(0));
        for (int k = 1; k < 3; k++)
            sum = outOf.Apply(Op.MultiplyAdd, Weight(k), Sample(k), sum);
        spline = Scaled(outOf, sum);
    }

    /// <param name="ringRows">From one sample to the next.</param>
    /// <param name="lagRows">From one step to the next.</param>
    public static RingLoops Of(VectorWidth width, int ringRows, int lagRows) =>
        Known.GetOrAdd((width, ringRows, lagRows), key => new(key.Width, key.RingRows, key.LagRows));

    /// <summary>Stores each step's source, times the factors, as a sample.</summary>
    public void Scale(Rows sources, Rows factors, Rows samples, int steps) =>
        scale((nint)factors.Start, 0, (nint)sources.Start, (nint)samples.Start, 0, steps, Lanes.Count);

    /// <summary>Gives each step a weighted sum of its sample and the next two, times the factors.</summary>
    public void Spline(Rows samples, Rows weights, Rows factors, Rows targets, int steps) =>
        spline(
            (nint)factors.Start,
            (nint)weights.Start,
            (nint)samples.Start,
            (nint)targets.Start,
            0,
            steps,
            Lanes.Count
        );
}
