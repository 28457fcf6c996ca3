using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Tests.Noise;

public class WienerPathTests
{
    private static readonly LaneStream[] Streams =
    [
        .. Enumerable.Range(0, Lanes.Count).Select(i => new LaneStream(7, i, 1)),
    ];

    private readonly RowArena arena = new();

    // From the known answers that come with Random123.
    [Theory]
    [InlineData(0u, 0u, 0u, 0u, 0x9d1c5ec6, 0x8bd50731)]
    [InlineData(0x243f6a88u, 0x85a308d3, 0x13198a2eu, 0x03707344u, 0xba3e4725, 0xf27d669e)]
    public unsafe void ThreefryGivesItsAuthorsAnswers(uint x, uint y, uint key0, uint key1, uint first, uint second)
    {
        var routine = new Routine(Processor.Widest, sizeof(int), new Stride(Pointer.Outputs, sizeof(int)));
        Words Of(uint word) => new(routine, Words.Repeated(routine, (int)word));
        var (a, b) = NamedNormals.Threefry(Of(x), Of(y), Of(key0), Of(key1));
        routine.Store(Pointer.Outputs, 0, a.Value);
        routine.Store(Pointer.Outputs, Lanes.RowBytes, b.Value);
        Rows rows = arena.Take(2);

        routine.Compile()(0, 0, 0, (nint)rows.Start, 0, steps: 1, lanes: 1);

        uint WordIn(int row) => (uint)BitConverter.DoubleToUInt64Bits(rows[row][0]);
        Assert.Equal((first, second), (WordIn(0), WordIn(1)));
    }

    [Fact]
    public void HalvingAStepGivesThePathOfTheNextLevel()
    {
        var (source, steps, rows) = Draw(level: 2);
        Rows finer = Draw(level: 3).Rows;
        Rows halves = arena.Take(2);

        foreach (var (i, step) in steps.Index())
        {
            source.Halve(step, rows.From(i), halves, halves.From(1));
            Assert.Equal(finer.From(2 * i).First(2).ToArray(), halves.First(2).ToArray());
        }
    }

    [Fact]
    public void RefinedIncrementsAreIndependentWithTheVarianceOfTheirStep()
    {
        var (_, steps, rows) = Draw(level: 8);
        double[] normals =
        [
            .. rows.First(steps.Length).ToArray().Select(increment => increment * Math.Sqrt(steps.Length)),
        ];
        double margin = 4 / Math.Sqrt(normals.Length);

        Assert.Equal(1, normals.Average(z => z * z), Math.Sqrt(2) * margin);
        Assert.Equal(3, normals.Average(z => z * z * z * z), Math.Sqrt(96) * margin);
        foreach (int apart in new[] { 1, Lanes.Count, 2 * Lanes.Count, 3 * Lanes.Count, 4 * Lanes.Count })
            Assert.Equal(0, normals.Zip(normals.Skip(apart), (a, b) => a * b).Average(), margin);
    }

    [Fact]
    public void CellsWithVeryDifferentStepsSeeOnePath()
    {
        Row[] rows = Lab.Run(
            Study(
                "dI = 0.1*I dt + 0.4*I dB; dY = k*(1 - Y^2) dt",
                "I",
                "I = 1, Y = 0",
                "horizon = 5, paths = 32",
                "sweep.k = [0.1, 100, 1e7]"
            )
        );

        Assert.True(rows[0].Result.Dt > 16 * rows[1].Result.Dt);
        Assert.All(rows, row => Assert.Equal(rows[0]["final_I"], row["final_I"], 1e-5));
    }

    private (IIncrements Source, Step[] Steps, Rows Rows) Draw(int level)
    {
        var grid = new TimeGrid(1, 16 << level) { Level = level };
        Step[] steps = [.. Enumerable.Range(0, (int)grid.Steps).Select(i => new Step(i, i + 1))];
        var source = new WienerIncrements(Streams, grid, Processor.Widest, arena);
        Rows rows = arena.Take(steps.Length);
        source.Fill(steps, rows, 1);
        return (source, steps, rows);
    }
}
