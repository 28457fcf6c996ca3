using System.Numerics;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;
using MathNet.Numerics.Statistics;

namespace EpiSweep.Worker.Tests.Noise;

public class NormalGeneratorTests
{
    [Fact]
    public void MomentsAreThoseOfTheNormalLaw()
    {
        double[] sample = [.. Draw(key: 1, steps: 1 << 17).SelectMany(lane => lane)];

        // E z^k and the variance of z^k, for k from 1 to 6.
        foreach (
            var (power, mean, variance) in new[]
            {
                (1, 0, 1),
                (2, 1, 2),
                (3, 0, 15),
                (4, 3, 96),
                (5, 0, 945),
                (6, 15, 10170),
            }
        )
            Assert.Equal(
                mean,
                sample.Average(z => Math.Pow(z, power)),
                4 * Math.Sqrt((double)variance / sample.Length)
            );
    }

    [Fact]
    public void TailsHoldTheirShareFarOut()
    {
        const int Steps = 1 << 10;
        const int Rounds = 1 << 12;
        var arena = new RowArena();
        var generator = new NormalGenerator(Streams(key: 2), 1, Processor.Widest, arena);
        Rows rows = arena.Take(Steps);
        var beyond = new long[2, 7];
        for (int round = 0; round < Rounds; round++)
        {
            generator.Next(rows, 1, Steps);
            foreach (double z in rows.First(Steps))
                if (z is > 3 or < -3)
                    for (int level = 3; level < Math.Abs(z) && level < 7; level++)
                        beyond[z < 0 ? 0 : 1, level]++;
        }

        for (int side = 0; side < 2; side++)
        for (int level = 3; level <= 5; level++)
        {
            double expected = Truths.Phi(-level) * Steps * Rounds * Lanes.Count;
            Assert.Equal(expected, beyond[side, level], 4 * Math.Sqrt(expected));
        }
    }

    [Fact]
    public void PathsNoisesAndStepsAreIndependentInValueAndInSize()
    {
        const int Steps = 1 << 15;
        double[][] one = Draw(PathStreams.Mix(7, "B1"), Steps + 8);
        double[][] other = Draw(PathStreams.Mix(7, "B2"), Steps + 8);
        List<(double[], double[])> pairs = [];
        for (int lane = 0; lane + 1 < Lanes.Count; lane++)
            pairs.AddRange([(one[lane], one[lane + 1]), (one[lane], other[lane]), (one[lane + 1], other[lane])]);
        for (int lag = 1; lag <= 8; lag++)
            pairs.Add((one[0][..Steps], one[0][lag..(Steps + lag)]));

        Assert.All(pairs, pair =>
        {
            Assert.Equal(0, Correlation.Pearson(pair.Item1, pair.Item2), 4.5 / Math.Sqrt(Steps));
            Assert.Equal(
                0,
                Correlation.Pearson(pair.Item1.Select(Math.Abs), pair.Item2.Select(Math.Abs)),
                4.5 / Math.Sqrt(Steps)
            );
        });
    }

    [Fact]
    public void VariatesAreTheBoxMullerTransformOfXoshiro()
    {
        ulong[] seeds = [new LaneStream(3, 5, 1).Seed(0), new LaneStream(3, 5, 1).Seed(1)];
        uint[] s = [(uint)seeds[0], (uint)(seeds[0] >> 32), (uint)seeds[1], (uint)(seeds[1] >> 32)];
        uint Next()
        {
            (uint result, uint shifted) = (BitOperations.RotateLeft(s[0] + s[3], 7) + s[0], s[1] << 9);
            s[2] ^= s[0];
            s[3] ^= s[1];
            s[1] ^= s[2];
            s[0] ^= s[3];
            s[2] ^= shifted;
            s[3] = BitOperations.RotateLeft(s[3], 11);
            return result;
        }

        foreach (double[] pair in Draw(key: 3, steps: 40_000)[5].Chunk(2))
        {
            (uint a, uint b) = (Next(), Next());
            double radius = Math.Sqrt(-2 * Math.Log(((a & 0x7FFFFFFF) + (b & 0x1FE | 1) / 512.0) / Math.Pow(2, 31)));
            double angle = (int)b * Math.PI / Math.Pow(2, 32);
            Assert.Equal(radius * Math.Cos(angle) * ((b & 0x200) == 0 ? 1 : -1), pair[0], 2e-6 + 5e-8 / radius);
            Assert.Equal(radius * Math.Sin(angle), pair[1], 2e-6 + 5e-8 / radius);
        }
    }

    // The generator works ahead of what it has handed out.
    [Fact]
    public void TheSequenceIsTheSameInPiecesOfAnyLengthAndSpacingAtEveryWidth()
    {
        double[][] expected = Draw(key: 4, steps: 21);

        foreach (VectorWidth width in Enum.GetValues<VectorWidth>().Where(width => width <= Processor.Widest))
        {
            var arena = new RowArena();
            var generator = new NormalGenerator(Streams(key: 4), 1, width, arena);
            List<double[]> drawn = [];
            foreach (var (steps, stride) in new[] { (0, 1), (2, 3), (4, 1), (0, 2), (12, 2), (3, 3) })
            {
                Rows rows = arena.Take((steps + 2) * stride);
                generator.Next(rows, stride, steps);
                drawn.AddRange(Enumerable.Range(0, steps).Select(step => rows[step * stride].ToArray()));
                Assert.All(rows[(steps + steps % 2) * stride].ToArray(), beyond => Assert.Equal(0, beyond));
            }
            Assert.Equal(expected, expected.Select((_, lane) => drawn.Select(row => row[lane]).ToArray()));
            GC.KeepAlive(arena);
        }
    }

    private static LaneStream[] Streams(ulong key) =>
        [.. Enumerable.Range(0, Lanes.Count).Select(path => new LaneStream(key, path, 1))];

    private static double[][] Draw(ulong key, int steps)
    {
        var arena = new RowArena();
        Rows rows = arena.Take(steps);
        new NormalGenerator(Streams(key), 1, Processor.Widest, arena).Next(rows, 1, steps);
        double[][] lanes = [.. Enumerable.Range(0, Lanes.Count).Select(_ => new double[steps])];
        for (int lane = 0; lane < lanes.Length; lane++)
            rows.ReadLane(lane, lanes[lane]);
        GC.KeepAlive(arena);
        return lanes;
    }
}
