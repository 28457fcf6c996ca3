using EpiSweep.Language;
using EpiSweep.Shared.Kinds.Fractional;
using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Estimators.Steps;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Kinds.Fractional;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Tests.Estimators;

public class FractionalTests
{
    private const string Linear = "dI = 0.05*I dt + 0.3*I dB";
    private const string ShortSis = "run = { horizon = 4, paths = 8000, extinct_below = 0.05 }\n";

    [Theory]
    [InlineData("pathwise", "0.01, 0.3, 0.5, 0.7, 0.99", 0)]
    [InlineData("wick", "0.5, 0.7, 0.9", 1)]
    public void ALinearEquationHasItsLognormalLaw(string integral, string hursts, int correction) =>
        Assert.All(
            Lab.Run(
                Study(
                    Linear,
                    "I",
                    "I = 1",
                    "horizon = 20, dt = 0.27, paths = 8000, extinct_below = 2, confidence = 0.999",
                    Noise(integral) + $"sweep.H = [{hursts}]"
                )
            ),
            row =>
            {
                double spread = 0.3 * Math.Pow(20, row["H"]);
                double mean = 1 - correction * spread * spread / 2;
                Assert.InRange(Truths.Phi((Math.Log(2) - mean) / spread), row["p_extinct_lo"], row["p_extinct_hi"]);
                row.HasExponent(mean / 20, width: 1e-9);
            }
        );

    // From an independent solver.
    [Theory]
    [InlineData("wick", 0.2649, 0.1128)]
    [InlineData("pathwise", 0.3296, 0.0340)]
    public void TheTwoReadingsOfSisDiffer(string integral, double final, double extinct)
    {
        Row row = Lab.RunOne($"model = 'sis-fbm'\n{ShortSis}noise.B.integral = '{integral}'");

        Assert.Equal(final, row["final_I"], 0.007);
        Assert.Equal(extinct, row["p_extinct"], 0.01);
    }

    [Fact]
    public void WickAtOneHalfIsIto()
    {
        Row wick = Lab.RunOne($"model = 'sis-fbm'\n{ShortSis}parameters = {{ H = 0.5, sigma = 1 }}");
        Row ito = Lab.RunOne(
            Study(
                "dI = I*(0.5 - I) dt + I*(1 - I) dB",
                "I",
                "I = 0.1",
                "horizon = 4, paths = 80000, extinct_below = 0.05"
            )
        );

        Assert.All(["final_I", "mean_I", "p_extinct"], column =>
            Assert.Equal(ito[column], wick[column], column == "p_extinct" ? 0.017 : 0.008)
        );
        Assert.Equal((0, double.NaN), (wick["p_split"], wick["p_fadeout"]));
    }

    [Theory]
    [InlineData("wick", 0)]
    [InlineData("pathwise", 0.060)]
    public void OnlyTheWickIntegralHasMeanZero(string integral, double mean)
    {
        Trajectories trace = Lab.Trace(
            $"model = 'sis-fbm'\nrun = {{ horizon = 4, dt = 0.0625 }}\nnoise.B.integral = '{integral}'",
            paths: 12000,
            times: 9
        );

        double[] simpson = [1, 4, 2, 4, 2, 4, 2, 4, 1];
        double NoiseIntegral(double[] path) =>
            path[^1] - path[0] - path.Zip(simpson, (x, weight) => weight * x * (0.5 - x)).Sum() / 6;
        Assert.Equal(mean, trace.Scenarios[0].Values[0].Average(NoiseIntegral), 0.006);
    }

    // At H = 1, B(t) = t z and the equation is a conservation law in z, solved here by finite differences.
    [Fact]
    public void CharacteristicsSolveTheConservationLawAtHurstOne()
    {
        const int Steps = 1024;
        Experiment experiment = StudyLoader.Parse("model = 'sis-fbm'\nrun.horizon = 2").Experiment;
        var setting = new Setting(
            experiment.Model,
            experiment.Run,
            new ParameterLayout(experiment.Parameters.Length, 1),
            new KernelCompiler(Processor.Widest)
        );
        Cell cell = new CellFactory(experiment, setting).Make([])! with
        {
            EnsembleSteps = new Stepping(Steps, 1, false),
        };
        double[][] noise =
        [
            .. Enumerable.Range(-1, 4).Select(z => Enumerable.Repeat(z * 2.0 / Steps, Steps).ToArray()),
        ];
        var characteristics = new Characteristics(
            cell,
            noise,
            new WickShift(Steps, hurst: 1, 2.0 / Steps),
            new RowArena()
        );

        foreach (double end in ((WickPlan)cell.Plan).Ends(cell))
            Assert.Equal(
                [0.062421, 0.153827, 0.328506, 0.547868],
                characteristics.Solve(Steps, end, Lab.Cancellation).Select(s => s.Value),
                (a, b) => Math.Abs(a - b) < 4e-6
            );
    }

    [Fact]
    public void SolutionsThatSplitAreReportedNotChosen()
    {
        Row row = Lab.RunOne(
            "model = 'sis-fbm'\nparameters = { mu = 0.1, gamma = 0.1, sigma = 0.3 }\nrun = { horizon = 400, paths = 32, extinct_below = 1e-4 }"
        );

        Assert.Equal(-0.1, row["exponent"], 1e-9);
        Assert.Equal(Verdict.Ambiguous, row.Verdict);
        Assert.True(row["p_split"] > 0.7 && row["p_extinct_max"] > 0.7 && row["p_extinct_min"] < 0.1);
        Assert.Contains(WickNoise.SolutionsDisagree, row.Note);
    }

    // With no drift the Wick solution is a martingale in law: its mean stays put, for any concave noise.
    [Fact]
    public void WickTakesAUsersOwnConcaveNoise()
    {
        Row row = Lab.RunOne(
            Study(
                "dI = 0.2*sin(pi*I/2) dB",
                "I",
                "I = 0.3",
                "horizon = 3, paths = 6000",
                Noise("wick") + "parameters.H = 0.8"
            )
        );

        Assert.Equal(0.3, row["final_I"], 0.008);
    }

    // The stationary variance of dm = -m dt + dB is Γ(2H + 1)/2.
    [Theory]
    [InlineData(0.01)]
    [InlineData(0.2)]
    [InlineData(0.7)]
    public void TheAutomaticStepResolvesRoughNoise(double hurst)
    {
        Row row = Lab.RunOne(
            Study(
                "dm = -m dt + dB; dI = -I dt",
                "I",
                "m = 0, I = 1",
                "horizon = 512",
                Noise("pathwise") + $"parameters.H = {hurst}"
            )
        );

        Assert.Equal(1, 2 * row["var_m"] / MathNet.Numerics.SpecialFunctions.Gamma(2 * hurst + 1), 0.025);
    }

    [Fact]
    public void PathwiseAtOneHalfIsStratonovichAlsoBesideABrownianNoise()
    {
        const string Equations = "dX = (0.2*Y - 0.1*X - X^2) dt + 0.5*X dB; dY = (0.2*X - 0.1*Y - Y^2) dt + 0.4*Y dW";

        Row row = Lab.RunOne(
            Study(Equations, "X, Y", "X = 0.1, Y = 0.1", "horizon = 500", Noise("pathwise") + "parameters.H = 0.5")
        );

        row.HasExponent(Truths.TwoGroups(0.2, 0.1 - 0.125, 0.1, 0.5, 0.4), width: 0.004);
        Assert.Equal(0.1, row["exponent_no_noise"], 1e-4);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(0.9)]
    public void OneNoiseOnAllGroupsLeavesTheExponentAlone(double hurst) =>
        Lab.RunOne(
                Study(
                    "dX = (0.2*Y - 0.1*X - X^2) dt + 0.1*X dB; dY = (0.2*X - 0.1*Y - Y^2) dt + 0.1*Y dB",
                    "X, Y",
                    "X = 0.1, Y = 0.1",
                    "horizon = 100, paths = 33",
                    Noise("pathwise") + $"parameters.H = {hurst}"
                )
            )
            .HasExponent(0.1, width: 0.001);

    // Without drift, ln(I/S) is 2 B exactly, and B(1) is standard normal for every H.
    [Theory]
    [InlineData(0.15)]
    [InlineData(0.3)]
    public void RoughPathsAreFollowedThroughATransferNoise(double hurst)
    {
        Row row = Lab.RunOne(
            Study(
                "dS = -S*I dB; dI = S*I dB",
                "I",
                "S = 1, I = 1",
                "horizon = 1, dt = 0.01, paths = 8000",
                Noise("pathwise") + $"parameters.H = {hurst}\nobserve.square = 'log(I/S)^2'"
            )
        );

        Assert.Equal(4, row["final_square"], 0.2);
    }

    private static string Noise(string integral) =>
        $"noise.B = {{ kind = 'fractional', hurst = 'H', integral = '{integral}' }}\n";
}
