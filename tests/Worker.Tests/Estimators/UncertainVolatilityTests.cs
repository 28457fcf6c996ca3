namespace EpiSweep.Worker.Tests.Estimators;

public class UncertainVolatilityTests
{
    private const string GNoise = "noise.B = { kind = 'g', volatility = [0.5, 1] }\n";

    // ln I = trend t + B, and for x <= 0 the upper capacity of B(1) < x is 2 hi/(hi + lo) Φ(x/hi).
    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, -0.7)]
    [InlineData(1.5, -0.3)]
    public void FeedbackReachesTheCapacityThatNoConstantVolatilityDoes(double trend, double x)
    {
        string run = $"horizon = 1, paths = 10000, criterion = 'horizon', extinct_below = {Math.Exp(trend + x):R}";

        Row row = Lab.RunOne(Study($"dI = {trend}*I dt + 0.5*I d<B> + I dB", "I", "I = 1", run, GNoise));

        double capacity = 2 / 1.5 * Truths.Phi(x);
        Assert.InRange(row["p_extinct_max"], capacity - 0.025, capacity + 0.015);
        Assert.Equal(row["p_extinct_min"], row["p_extinct"]);
        Assert.Equal(x == 0, row.Verdict == Verdict.Ambiguous);
    }

    [Fact]
    public void EachNoiseTakesItsOwnExtreme()
    {
        Row[] rows = Lab.Run("model = 'sir-g'\nsweep.beta = [0.06, 0.09, 0.13]\nrun = { horizon = 400, paths = 64 }");

        Assert.Equal([Verdict.Extinct, Verdict.Ambiguous, Verdict.Persistent], rows.Select(row => row.Verdict));
        Assert.All(rows, row => Assert.Equal(row["beta"] / 0.15 - 0.52, row["exponent_max"], 1e-6));
        Assert.All(rows, row => Assert.Equal(row["beta"] / 0.1875 - 0.58, row["exponent_min"], 1e-6));
        Assert.All(rows, row => Assert.Equal(row["exponent_max"], row["exponent"]));
        Assert.All(rows, row => Assert.Equal(row["beta"] / 0.2 - 0.5, row["exponent_no_noise"], 1e-6));
        Assert.All(rows, row => Assert.True(row["mean_distance_min"] < row["mean_distance_max"]));
    }

    [Fact]
    public void AVolatilityIntervalCanBeSweptAndMixedWithBrownianNoise() =>
        Assert.All(
            Lab.Run(
                Study(
                    "dI = (0.3 - I)*I dt + I dB + 0.4*I dW",
                    "I",
                    "I = 0.1",
                    "horizon = 50",
                    "noise.B = { kind = 'g', volatility = [0.2, 'hi'] }\nsweep.hi = [0.2, 0.5, 1]"
                )
            ),
            row =>
            {
                Assert.Equal(0.2, row["exponent_max"], 1e-9);
                Assert.Equal(0.22 - row["hi"] * row["hi"] / 2, row["exponent_min"], 1e-9);
                Assert.Equal(row["hi"] < 1 ? Verdict.Persistent : Verdict.Ambiguous, row.Verdict);
            }
        );
}
