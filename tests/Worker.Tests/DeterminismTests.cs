using System.Security.Cryptography;
using EpiSweep.Language;
using EpiSweep.Shared;
using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Tests;

/// <summary>A cell's bits depend on the model, its values and [run], and on nothing else.</summary>
public class DeterminismTests
{
    public static TheoryData<string> Studies =>
        [
            "model = 'aids'\nsweep = { sigmaIm = [0, 0.2, 0.6], a1 = [1e-5, 2e-5] }\nrun = { horizon = 300, paths = 77 }",
            "model = 'sirs'\nsweep = { sigma1 = [0, 0.3, 4] }\nrun = { horizon = 30, dt = 0.7, paths = 70, streams = 'independent', quantiles = [0.5] }",
            "model = 'sweia'\nsweep = { sigma3 = [0.1, 4] }\nrun = { horizon = 9, dt = 0.1, paths = 5, scheme = 'milstein', quantiles = [0.5] }",
            "model = 'sis-fbm'\nsweep = { sigma = [0, 0.5], H = [0.5, 0.8] }\nrun = { horizon = 2, paths = 35, quantiles = [0.5] }",
            "model = 'sirs'\nnoise.B3 = { kind = 'fractional', hurst = 'H', integral = 'pathwise' }\nsweep = { beta = [0.1, 0.3], H = [0.6, 0.9] }\nrun = { horizon = 20, paths = 41, quantiles = [0.5] }",
            "model = 'sirs'\nevent.pulse = { every = 'T', set = { S = 'S/2' } }\nevent.cull = { when = 'I > 0.3', set = { I = 0.1 } }\nsweep = { T = [0.7, 3], beta = [0.3, 2] }\nrun = { horizon = 10, paths = 35 }",
            "equations = 'dI = (k*(1 - I) - if(I > 0.5, 2, 1))*I dt + I dB'\ninfected = ['I']\ninitial.I = 0.01\nsweep.k = [2, 1e5]\nrun = { horizon = 2, paths = 35 }",
            "model = 'sir-g'\nsweep = { beta = [0.05, 0.1] }\nrun = { horizon = 10, paths = 40, extinct_below = 0.2 }",
            Study(
                "dS = (L(r) - S*I - S) dt + u*S dJ; dE = (S*I - E) dt; dI = (E - 2*I) dt + s(r)*I*S dB + v*I dJ",
                "E, I",
                "S = 1, E = 0.1, I = 0.1",
                "horizon = 10, dt = 0.5, paths = 37",
                """
                parameters = { L = [1, 4], s = [0.1, 0.4] }
                sweep = { q = [0.5, 50], often = [0, 0.7] }
                noise.r = { kind = 'regimes', generator = [['-q', 'q'], ['q^2', '-q^2']] }
                [noise.J]
                kind = 'jumps'
                rate = 'often'
                compensated = true
                marks.u = { law = 'gamma', shape = 'q', scale = '0.1/q' }
                marks.v = { law = 'normal', mean = 0, sd = 0.1 }
                """
            ),
            Counts.CountLab.Study(
                "S -> I : beta*(1 + cos(t)/2)*S*I/1e5; I -> R : I",
                "S = 1e5, I = 2, R = 0",
                "horizon = 25, paths = 77, quantiles = [0.5]",
                "sweep.beta = [0.5, 2]"
            ),
            Study(
                "dI = (b*I(t - tau)*(1 - I(t - 0.3)) - I) dt + 1.5*I*(1 - I) dB",
                "I",
                "I = 0.1",
                "horizon = 20, dt = 0.25, paths = 37",
                "history.I = 'b/9'\nsweep = { tau = [0, 0.7], b = [1, 4] }"
            ),
        ];

    [Theory]
    [MemberData(nameof(Studies))]
    public void WidthMemoryNeighboursAndBatchesChangeNoBit(string text)
    {
        Study study = StudyLoader.Parse(text);
        RunSettings run = study.Experiment.Run;
        byte[][] expected = Bytes(Lab.Tallies(study));

        VectorWidth middle = Processor.Widest == VectorWidth.Bits512 ? VectorWidth.Bits256 : Processor.Widest;
        Assert.Equal(
            expected,
            Bytes(Lab.Tallies(study, new BatchRunner(study.Experiment, middle, memoryForPaths: 3000)))
        );

        // Each cell alone, last first, a block at a time, on several threads.
        var narrow = new BatchRunner(study.Experiment, VectorWidth.Bits128);
        CancellationToken cancellation = Lab.Cancellation;
        Tally Piecewise(double[] cell, PathRange range) =>
            range.Level == 0 ? Tally.FromBytes(narrow.Run([cell], range, cancellation)[0].ToBytes())
            : range.Right.PathCount(run) == 0 ? Piecewise(cell, range.Left)
            : Tally.Merge(later: Piecewise(cell, range.Right), earlier: Piecewise(cell, range.Left));
        var alone = Enumerable
            .Reverse(Lab.CellsOf(study))
            .AsParallel()
            .AsOrdered()
            .Select(cell => Piecewise(cell, PathRange.WholeRound(run, 0)));
        Assert.Equal(expected, Bytes(alone.Reverse()));
    }

    // A study that is resumed after an upgrade, or shared between workers, relies on this. Change both figures or neither.
    [Fact]
    public void TheBitsAreThoseOfEveryReleaseWithTheSameNumerics()
    {
        byte[] all =
        [
            .. Studies.SelectMany(row => Bytes(Lab.Tallies(StudyLoader.Parse(row.Data)))).SelectMany(tally => tally),
        ];

        Assert.Equal((2, "8B6A9850BC3B500A"), (Numerics.Version, Convert.ToHexString(SHA256.HashData(all)[..8])));
    }

    // A swept rate moves from the shared factors into each cell's own loop.
    [Fact]
    public void FixingASeasonalRateOrSweepingItIsTheSame()
    {
        const string Seasonal = """
            equations = "dS = (1 - S - S*I) dt; dI = (b*(1 + 0.3*cos(t))*S - 1)*I dt + 0.3*I dB"
            infected = ["I"]
            initial = { S = 1, I = 0.1 }
            run = { horizon = 20, paths = 8 }

            """;

        Assert.Equal(
            Lab.RunOne(Seasonal + "parameters.b = 2").Result.Numbers.ToArray(),
            Lab.Run(Seasonal + "sweep.b = [1, 2]")[1].Result.Numbers.ToArray()
        );
    }

    [Theory]
    [InlineData("common")]
    [InlineData("independent")]
    public void FixingAParameterOrSweepingItIsTheSame(string streams)
    {
        string run = $"\nrun = {{ horizon = 20, paths = 8, streams = '{streams}' }}";

        Row swept = Lab.Run("model = 'sweia'\nsweep.sigma2 = [0.3, 0]" + run)[1];

        Assert.Equal(
            Lab.RunOne("model = 'sweia'\nparameters.sigma2 = 0" + run).Result.Numbers.ToArray(),
            swept.Result.Numbers.ToArray()
        );
    }

    [Theory]
    [InlineData("common", 1, true)]
    [InlineData("independent", 1, false)]
    [InlineData("common", 2, false)]
    public void CellsShareTheirNoiseOnlyWithCommonStreamsAndOneSeed(string streams, int seed, bool shared)
    {
        double Growth(double start, int seed) =>
            Lab.RunOne(
                $"equations = 'dI = I dB'\ninfected = ['I']\nparameters.start = {start}\ninitial.I = 'start'\nrun = {{ horizon = 1, streams = '{streams}', seed = {seed} }}"
            )["final_I"] / start;

        Assert.Equal(shared, Growth(1, 1) == Growth(2, seed));
    }

    [Theory]
    [MemberData(nameof(Studies))]
    public void TracedPathsAreThoseOfTheSweep(string text)
    {
        Study study = StudyLoader.Parse(text);
        double[] cell = Lab.CellsOf(study)[^1];

        Trajectories trace = new BatchRunner(study.Experiment).Trace(
            cell,
            (int)study.Experiment.Run.Paths,
            times: 9,
            Lab.Cancellation
        );

        foreach (var (scenario, ensemble) in trace.Scenarios.Zip(Lab.Tallies(study)[^1].Ensembles))
        foreach (var (paths, final) in scenario.Values.Zip(ensemble.Final))
            Assert.Equal(final, paths.Average(path => path[^1]), 1e-12 * Math.Abs(final));
    }

    [Fact]
    public void MoreStepsAllocateNothingMore()
    {
        long Allocated(double dt)
        {
            Study study = StudyLoader.Parse($"model = 'sweia'\nrun = {{ horizon = 10, dt = {dt}, paths = 32 }}");
            var runner = new BatchRunner(study.Experiment);
            Lab.Tallies(study, runner);
            long before = GC.GetAllocatedBytesForCurrentThread();
            Lab.Tallies(study, runner);
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Assert.InRange(Allocated(1e-4), 1, Allocated(1e-2) + 4096);
    }

    private static byte[][] Bytes(IEnumerable<Tally> tallies) => [.. tallies.Select(tally => tally.ToBytes())];
}
