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

    public bool CutsOff => cutsOff;

    /// <summary>
    /// Each variable's drift where it is zero: only if that is negative may it cross. Zero stands in where nothing needs it.
    /// </summary>
    public Expression[] Inflows(Expression[] drift) =>
        [
            .. drift.Select(
                (f, i) =>
                    positivity[i] == Positivity.Conditional || (cutsOff && positivity[i] == Positivity.Proven)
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
        [.. after.Select((value, i) => value == before[i] ? value : Floor(i, before[i], value, inflows?[i] ?? 0))];

    /// <summary>The value, put back on zero if it must not end below; no alarm is raised.</summary>
    public Expression CutOff(int variable, Expression before, Expression after, Expression inflow) =>
        If(Binds(variable, before, inflow), AtLeast(0, after), after);

    /// <summary>The top is a ratio of coefficients, so a value may pass it by rounding.</summary>
    public Expression Ceiling(Expression value, Expression top)
    {
        Watch(top * (1 + 1e-12) - value);
        return cutsOff ? AtMost(top, value) : value;
    }

    private Expression Floor(int variable, Expression before, Expression after, Expression inflow)
    {
        if (Binds(variable, before, inflow) is { IsZero: false } binds)
            Watch(If(binds, after, 0));
        return cutsOff ? CutOff(variable, before, after, inflow) : after;
    }

    private void Watch(Expression value) => Alarm = Apply(Operator.BitwiseOr, Alarm, value);
}
