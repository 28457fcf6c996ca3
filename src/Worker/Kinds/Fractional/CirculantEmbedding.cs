using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;
using FftFlat;

namespace EpiSweep.Worker.Kinds.Fractional;

/// <summary>
/// Exact fractional Gaussian noise by the method of Davies and Harte. The covariances at lags 0 to m, mirrored, are the
/// first row of a circulant matrix, which the Fourier transform diagonalises; its middle entry is the covariance at lag
/// m, and with that no eigenvalue is negative for any H. The transform of complex normals, scaled by the eigenvalues'
/// roots, holds two independent paths.
/// </summary>
internal sealed class CirculantEmbedding
{
    // The normal variates are drawn four rows at a time.
    private const int Batch = 4 * Lanes.Count;

    private readonly RowArena arena = new(slabRows: 16);
    private readonly VectorWidth width;
    private readonly FastFourierTransform transform;
    private readonly Complex[] spectrum;
    private readonly double[] deviations;

    /// <param name="capacity">The longest path: a result of <see cref="CapacityFor"/>.</param>
    public CirculantEmbedding(int capacity, VectorWidth width)
    {
        (Capacity, this.width) = (capacity, width);
        transform = new FastFourierTransform(2 * capacity);
        spectrum = new Complex[2 * capacity];
        deviations = new double[capacity + 1];
    }

    public int Capacity { get; }
    public double Hurst { get; private set; } = double.NaN;

    public static int CapacityFor(int steps) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(steps, Batch / 4));

    public void Tune(double hurst)
    {
        if (hurst == Hurst)
            return;
        Hurst = hurst;
        for (int lag = 0; lag <= Capacity; lag++)
            spectrum[lag] = spectrum[(spectrum.Length - lag) % spectrum.Length] = FractionalCovariance.AtLag(
                lag,
                hurst
            );
        transform.Forward(spectrum);
        for (int k = 0; k <= Capacity; k++)
            deviations[k] = Math.Sqrt(Math.Max(0, spectrum[k].Real) / spectrum.Length);
    }

    /// <summary>Two paths of unit steps, rounded to the 24 bits that the normal variates have.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ulong key, Span<float> first, Span<float> second)
    {
        arena.Reset();
        Span<LaneStream> streams = stackalloc LaneStream[Lanes.Count];
        for (int lane = 0; lane < streams.Length; lane++)
            streams[lane] = new LaneStream(key, lane, 1);
        var normals = new NormalGenerator(streams, 1, width, arena);
        Rows rows = arena.Take(4);
        Span<double> parts = MemoryMarshal.Cast<Complex, double>(spectrum.AsSpan());
        for (int start = 0; start < parts.Length; start += Batch)
        {
            normals.Next(rows, stride: 1, steps: 4);
            ReadOnlySpan<double> drawn = rows.First(4);
            for (int i = 0, k = start / 2; i < Batch; i += 2, k++)
            {
                double deviation = deviations[Math.Min(k, spectrum.Length - k)];
                (parts[start + i], parts[start + i + 1]) = (drawn[i] * deviation, drawn[i + 1] * deviation);
            }
        }
        transform.Forward(spectrum);
        for (int step = 0; step < first.Length; step++)
            (first[step], second[step]) = ((float)spectrum[step].Real, (float)spectrum[step].Imaginary);
    }
}
