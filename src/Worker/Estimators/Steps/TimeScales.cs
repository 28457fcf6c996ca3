using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Estimators.Steps;

/// <summary>How fast formulas change with time itself: through seasons, pulses and switches.</summary>
internal sealed class TimeScales
{
    private readonly Evaluator frequencies;
    private readonly Evaluator switchTimes;

    public TimeScales(IReadOnlyList<Expression> formulas)
    {
        static Expression Rate(Expression formula) => Derivative.Of(formula, Expression.Time);
        static bool IsClock(Expression node) => (node.Uses & ~Leaves.Parameter) == Leaves.Time;
        List<Expression> clocks = Graph.Nodes(formulas).FindAll(IsClock);
        IsForced = clocks.Count > 0;
        frequencies = new([
            .. clocks
                .Where(node => node.Operator is Operator.Sin or Operator.Cos)
                .Select(wave => Expression.Abs(Rate(wave[0]))),
            .. clocks
                .Where(node => node.Operator is Operator.Exp)
                .Select(pulse => Expression.Sqrt(Expression.Abs(Rate(Rate(pulse[0]))))),
        ]);

        // The gap between a comparison's sides is linear in t as a rule, so one Newton step from 0 finds the switch.
        Expression[] gaps =
        [
            .. clocks
                .Where(node => node.Operator is Operator.Less or Operator.LessOrEqual)
                .Select(node => node[0] - node[1]),
        ];
        switchTimes = new([.. gaps.Where(gap => Rate(gap).IsFixed).Select(gap => -gap / Rate(gap))]);
        Switches =
            gaps.Length > 0 || clocks.Exists(node => node.Operator is Operator.Abs or Operator.Min or Operator.Max);
    }

    public bool IsForced { get; }

    /// <summary>Whether a rate jumps or has a corner in time, which costs a step one order of accuracy.</summary>
    public bool Switches { get; }

    /// <summary>A rate, in radians for each unit of time, that steps must resolve.</summary>
    public double Fastest(double[] parameters, double horizon)
    {
        if (!IsForced)
            return 0;
        IEnumerable<double> rates = Enumerable
            .Range(0, 3)
            .SelectMany(i => frequencies.Evaluate(parameters, time: i * horizon / 2));
        double[] times =
        [
            0,
            .. switchTimes.Evaluate(parameters).Where(time => time > 0 && time < horizon).Order(),
            horizon,
        ];

        // Sixteen steps or more fall between two switches.
        IEnumerable<double> pulses = times
            .Zip(times.Skip(1), (from, to) => to - from)
            .Where(gap => gap > 1e-9 * horizon)
            .Select(gap => 4 / gap);
        return rates.Concat(pulses).Where(double.IsFinite).Max();
    }
}
