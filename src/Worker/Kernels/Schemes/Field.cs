using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models.Analysis;

namespace EpiSweep.Worker.Kernels.Schemes;

/// <summary>Vector fields as arrays of formulas, one for each variable.</summary>
internal static class Field
{
    public static Expression[] Identity(int size) => [.. Enumerable.Range(0, size).Select(Expression.State)];

    /// <summary>The formulas at another state and time.</summary>
    public static Expression[] At(IReadOnlyList<Expression> formulas, Expression[] state, Expression time) =>
        Graph.Substitute(formulas, leaf => leaf.Operator == Operator.State && leaf.Index < state.Length
                ? state[leaf.Index]
            : leaf == Expression.Time ? time
            : null);

    /// <summary>x + scale · direction.</summary>
    public static Expression[] Move(Expression[] x, Expression scale, Expression[] direction) =>
        [.. x.Select((value, i) => value + scale * direction[i])];

    /// <summary>The sum of g u dB over the channels: what their increments would add if the state stood still.</summary>
    public static Expression[] Push(IEnumerable<Channel> channels, int size)
    {
        Expression[] push = [.. Enumerable.Repeat(Expression.Zero, size)];
        foreach (Channel channel in channels)
        foreach (Term term in channel.Terms)
            push[term.Variable] +=
                term.Coefficient * (Symbols.Volatility(channel.Noise) * Symbols.Increment(channel.Noise));
        return push;
    }
}
