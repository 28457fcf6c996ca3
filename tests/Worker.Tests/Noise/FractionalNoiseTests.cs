using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kinds.Fractional;
using EpiSweep.Worker.Machine;
using MathNet.Numerics.Statistics;

namespace EpiSweep.Worker.Tests.Noise;

public class FractionalNoiseTests
{
    [Theory]
    [InlineData(0.01, 100)]
    [InlineData(0.3, 1)]
    [InlineData(0.3, 77)]
    [InlineData(0.5, 33)]
    [InlineData(0.75, 128)]
    [InlineData(0.99, 128)]
    [InlineData(0.99, 129)]
    public void IncrementsHaveTheCovarianceOfFractionalBrownianMotion(double hurst, int steps)
    {
        const int Paths = 12_000;
        var source = new FractionalPaths(Processor.Widest);
        float[][] paths = [.. Enumerable.Range(0, Paths).Select(path => source.Of(key: 11, path, hurst, steps))];
        double tolerance = 4 * Math.Sqrt(2.0 / Paths);

        foreach (int lag in new[] { 0, 1, 2, 10, steps - 1 }.Where(lag => lag < steps))
            Assert.Equal(
                Covariance(lag, hurst),
                paths.Average(path => path[steps - 1] * path[steps - 1 - lag]),
                tolerance
            );
        Assert.Equal(1, paths.Average(path => Math.Pow(path.Sum(), 2)) / Math.Pow(steps, 2 * hurst), tolerance);
        double[][] ends = [.. paths.Select(path => (double)path.Sum()).Chunk(2)];
        Assert.Equal(0, Correlation.Pearson(ends.Select(pair => pair[0]), ends.Select(pair => pair[1])), tolerance);
    }

    [Theory]
    [InlineData(0.01)]
    [InlineData(0.5)]
    [InlineData(0.99)]
    public void TheCovarianceKeepsItsDigitsAtLongLags(double hurst)
    {
        foreach (int lag in Enumerable.Range(0, 40))
            Assert.Equal(Covariance(lag, hurst), FractionalCovariance.AtLag(lag, hurst), 1e-11);
        double asymptote = hurst * (2 * hurst - 1) * Math.Pow(1 << 24, 2 * hurst - 2);
        Assert.Equal(asymptote, FractionalCovariance.AtLag(1 << 24, hurst), 1e-12 * Math.Abs(asymptote));
    }

    private static double Covariance(int lag, double hurst) =>
        (Math.Pow(lag + 1, 2 * hurst) - 2 * Math.Pow(lag, 2 * hurst) + Math.Pow(Math.Abs(lag - 1), 2 * hurst)) / 2;
}
