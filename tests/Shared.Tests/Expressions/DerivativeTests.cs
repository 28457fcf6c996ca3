using EpiSweep.Shared.Expressions;
using static EpiSweep.Shared.Expressions.Expression;

namespace EpiSweep.Shared.Tests.Expressions;

public class DerivativeTests
{
    [Fact]
    public void DerivativesOfRandomFormulasMatchFiniteDifferences()
    {
        var random = new Random(2024);
        int compared = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            Expression formula = RandomFormula(random, depth: 4);
            var evaluator = new Evaluator([formula, Derivative.Of(formula, State(0))]);
            double[] point = [0.3 + random.NextDouble(), 0.3 + random.NextDouble()];
            double[] At(double shift) => evaluator.Evaluate([0.7], [point[0] + shift, point[1]], time: 1.3);
            double Central(double step) => (At(step)[0] - At(-step)[0]) / (2 * step);

            // Where two step sizes disagree, the point is near a corner or a pole and differences prove nothing.
            double tolerance = 1e-6 * (1 + Math.Abs(Central(1e-5)));
            if (!(Math.Abs(Central(1e-5) - Central(1e-4)) < tolerance) || Math.Abs(At(0)[0]) > 1e3)
                continue;
            Assert.Equal(Central(1e-5), At(0)[1], tolerance);
            compared += At(0)[1] == 0 ? 0 : 1;
        }
        Assert.InRange(compared, 600, 1500);
    }

    [Fact]
    public void AFormulaThatDoublesAtEachLevelStaysSmall()
    {
        Expression formula = Enumerable.Range(0, 20_000).Aggregate(State(0), (inner, _) => (inner + inner) * 0.5);

        Assert.Equal([3, 1], new Evaluator([formula, Derivative.Of(formula, State(0))]).Evaluate([], [3]));
    }

    private static Expression RandomFormula(Random random, int depth)
    {
        Expression Next() => RandomFormula(random, depth - 1);
        Expression Positive() => 0.2 + Abs(Next());
        if (depth == 0)
            return new[] { State(0), State(0), State(1), Parameter(0), Time, 0.5 + random.NextDouble() }[
                random.Next(6)
            ];
        return random.Next(16) switch
        {
            0 => Next() + Next(),
            1 => Next() - Next(),
            2 or 3 => Next() * Next(),
            4 => Next() / Positive(),
            5 => -Next(),
            6 => Sqrt(Positive()),
            7 => Power(Positive(), Next()),
            8 => Power(Positive(), random.Next(-3, 5)),
            9 => Log(Positive()),
            10 => Min(Next(), Next()),
            11 => Max(Next(), Next()),
            12 => If(Next() < Next(), Next(), Next()),
            _ => Apply(new[] { Operator.Exp, Operator.Sin, Operator.Cos, Operator.Tanh }[random.Next(4)], Next()),
        };
    }
}
