using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Models.Analysis;

/// <summary>
/// All that an analysis may know of a cell: the signs of formulas of its parameters. The questions are recorded, so
/// the analysis holds for every cell that gives the same answers, whichever of them happened to be analysed first.
/// </summary>
public sealed class Facts(double[] parameters)
{
    private readonly Dictionary<Expression, Sign> answers = [];

    internal IReadOnlyDictionary<Expression, Sign> Answers => answers;

    /// <param name="formula">A formula of the parameters alone.</param>
    public Sign SignOf(Expression formula)
    {
        if (formula.IsConstant)
            return Signs.Of(formula.Value);
        if (!answers.TryGetValue(formula, out Sign sign))
            answers[formula] = sign = Signs.Of(new Evaluator([formula]).Evaluate(parameters)[0]);
        return sign;
    }

    public bool Holds(Expression condition) => SignOf(condition) == Sign.Positive;

    /// <summary>The formulas without the terms that are zero in this cell, and with its fixed choices made.</summary>
    public Expression[] Simplify(IReadOnlyList<Expression> formulas)
    {
        var done = new Dictionary<Expression, Expression>();
        foreach (Expression node in Graph.Nodes(formulas, enter: node => !node.IsFixed))
            done[node] = Settle(node.IsFixed ? node : Graph.Rebuild(node, done));
        return [.. formulas.Select(formula => done[formula])];
    }

    /// <summary>The formulas with some variables at zero, simplified.</summary>
    public Expression[] AtZero(IReadOnlyList<Expression> formulas, Func<int, bool> isZero) =>
        Simplify(
            Graph.Rewrite(formulas, node =>
                (node.Operator == Operator.State && isZero(node.Index)) || IsPositivePowerOfZero(node)
                    ? Expression.Zero
                    : node
            )
        );

    private bool IsPositivePowerOfZero(Expression node) =>
        node.Operator == Operator.Power && node[0].IsZero && node[1].IsFixed && SignOf(node[1]) == Sign.Positive;

    private Expression Settle(Expression node)
    {
        if (node.IsFixed && node.IsCondition)
            return Holds(node) ? Expression.One : Expression.Zero;
        if (node.IsFixed)
            return SignOf(node) == Sign.Zero ? Expression.Zero : node;
        if (node.Operator == Operator.Power && node[1].IsFixed)
            foreach (double plain in (ReadOnlySpan<double>)[0.5, 1, 2, 3])
                if (Holds(Expression.Equal(node[1], plain)))
                    return Expression.Power(node[0], plain);
        return node;
    }
}
