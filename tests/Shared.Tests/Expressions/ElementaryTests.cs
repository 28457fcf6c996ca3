using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Tests.Expressions;

public class ElementaryTests
{
    private const double Ulp = 2.3e-16;

    [Theory]
    [InlineData(Operator.Exp, -700, 700, 2)]
    [InlineData(Operator.Exp, -1, 1, 2)]
    [InlineData(Operator.Log, 0, 3, 3)]
    [InlineData(Operator.Log, 0, 1e300, 3)]
    [InlineData(Operator.Log, 0, 1e-310, 3)]
    [InlineData(Operator.Tanh, -30, 30, 4)]
    [InlineData(Operator.Tanh, -1, 1, 4)]
    [InlineData(Operator.Tanh, -1e-90, 1e-90, 4)]
    [InlineData(Operator.Sin, -1e6, 1e6, 2)]
    [InlineData(Operator.Cos, -7, 7, 2)]
    public void FunctionsAgreeWithThePlatformToAFewLastPlaces(Operator function, double from, double to, int places)
    {
        var ours = new Evaluator([Expression.Apply(function, Expression.Parameter(0))]);
        var random = new Random(5);
        for (int i = 0; i < 5000; i++)
        {
            double x = from + (to - from) * random.NextDouble();
            double expected = Platform(function, x);
            double scale = function is Operator.Sin or Operator.Cos ? 1 : Math.Abs(expected);
            Assert.Equal(expected, ours.Evaluate([x])[0], places * Ulp * scale);
        }
    }

    [Theory]
    [InlineData(Operator.Exp, 0)]
    [InlineData(Operator.Exp, 1000)]
    [InlineData(Operator.Exp, double.NegativeInfinity)]
    [InlineData(Operator.Exp, double.NaN)]
    [InlineData(Operator.Log, 1)]
    [InlineData(Operator.Log, 0)]
    [InlineData(Operator.Log, -1)]
    [InlineData(Operator.Log, double.PositiveInfinity)]
    [InlineData(Operator.Cos, 0)]
    [InlineData(Operator.Sin, 0)]
    [InlineData(Operator.Tanh, 1e300)]
    public void SpecialValuesAreExact(Operator function, double x) =>
        Assert.Equal(
            Platform(function, x),
            new Evaluator([Expression.Apply(function, Expression.Parameter(0))]).Evaluate([x])[0]
        );

    [Theory]
    [InlineData(0, 0)]
    [InlineData(0, 1.5)]
    [InlineData(0, -2)]
    [InlineData(-2, 3)]
    [InlineData(-2, 4)]
    [InlineData(-2, 0.3)]
    [InlineData(7.3, -1.7)]
    public void PowersFollowTheUsualRules(double x, double y)
    {
        double expected = Math.Pow(x, y);
        Assert.Equal(expected, Portable.Power(x, y), double.IsFinite(expected) ? 1e-14 * Math.Abs(expected) : 0);
    }

    [Fact]
    public void TheQuickExponentialKeepsItsStatedError()
    {
        var quick = new Evaluator([Elementary.QuickExp(Expression.Parameter(0))]);
        for (double x = -30; x < 30; x += 0.0137)
            Assert.Equal(1, quick.Evaluate([x])[0] / Math.Exp(x), 3e-10);
    }

    private static double Platform(Operator function, double x) =>
        function switch
        {
            Operator.Exp => Math.Exp(x),
            Operator.Log => Math.Log(x),
            Operator.Sin => Math.Sin(x),
            Operator.Cos => Math.Cos(x),
            _ => Math.Tanh(x),
        };
}
