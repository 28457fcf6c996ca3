using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models.Analysis;
using static EpiSweep.Shared.Expressions.Expression;

namespace EpiSweep.Worker.Kernels.Schemes;

/// <summary>Watches the stages of one step for a variable that overshoots a bound which its equation respects.</summary>
/// <param name="alarm">The alarm before the step.</param>
/// <param name="cutsOff">Whether such a variable is also put back on its bound.</param>
internal sealed class Guards(ImmutableArray<Positivity> positivity, Expression alarm, bool cutsOff)
{
    /// <summary>All watched values joined by a bitwise or, so that its sign bit says whether any was negative.</summary>
    public Expression Alarm { get; private set; } = alarm;

    /// <summary>For each conditional variable, its drift where it is zero: only if that is negative may it cross.</summary>
    public Expression[] Inflows(Expression[] drift) =>
        [
            .. drift.Select(
                (f, i) =>
                    positivity[i] == Positivity.Conditional
                        ? Graph.Substitute([f], leaf => leaf == State(i) ? 0 : null)[0]
                        : 0
            ),
        ];

    /// <summary>The condition under which a move from this value must not end below zero.</summary>
    public Expression Binds(int variable, Expression before, Expression inflow) =>
        positivity[variable] switch
        {
            Positivity.Proven => One,
            Positivity.Conditional => before >= 0 & inflow >= 0,
            _ => Zero,
        };

    public Expression[] Floor(Expression[] before, Expression[] after, Expression[]? inflows = null) =>
        [.. after.Select((value, i) => Floor(Binds(i, before[i], inflows?[i] ?? 0), before[i], value))];

    /// <summary>The top is a ratio of coefficients, so a value may pass it by rounding.</summary>
    public Expression Ceiling(Expression value, Expression top)
    {
        Watch(top * (1 + 1e-12) - value);
        return cutsOff ? AtMost(top, value) : value;
    }

    private Expression Floor(Expression binds, Expression before, Expression after)
    {
        if (binds.IsZero || after == before)
            return after;
        Watch(If(binds, after, 0));
        return cutsOff ? If(binds, AtLeast(0, after), after) : after;
    }

    private void Watch(Expression value) => Alarm = Apply(Operator.BitwiseOr, Alarm, value);
}
