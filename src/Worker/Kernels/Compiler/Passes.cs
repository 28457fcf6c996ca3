using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>The rewrites between a recurrence and its machine code. None depends on the vector width.</summary>
internal static class Passes
{
    /// <summary>
    /// Splits off what depends on noise and time but not on the state. That part has no chain from step to step, and
    /// cells with the same intensities can share it.
    /// </summary>
    /// <param name="apart">Parameters that are to stay in the response.</param>
    public static (Recurrence Forcing, Recurrence Response) SplitForcing(Recurrence step, params int[] apart)
    {
        HashSet<Expression> staying = [.. apart.Select(Expression.Parameter)];
        foreach (Expression node in apart.Length == 0 ? [] : Graph.Nodes(step.Formulas))
            if (node.Operands.Any(staying.Contains))
                staying.Add(node);
        bool IsForcing(Expression node) =>
            node.Uses.HasFlag(Leaves.Input) && !node.Uses.HasFlag(Leaves.State) && !staying.Contains(node);
        var (formulas, parts) = Extract(step.Formulas, IsForcing, Expression.Input);
        return (
            new Recurrence(step.Inputs, [], [.. parts]) { TakesSteps = step.TakesSteps, Clock = step.Clock },
            step with
            {
                Inputs = parts.Count,
                Clock = parts.FindIndex(part => part.Operator == Operator.Input && part.Index == step.Clock),
                Formulas = [.. formulas],
            }
        );
    }

    /// <summary>Undoes <see cref="SplitForcing"/>.</summary>
    public static Recurrence JoinForcing(Recurrence forcing, Recurrence response) =>
        response with
        {
            Inputs = forcing.Inputs,
            Clock = forcing.Clock,
            Formulas =
            [
                .. Graph.Substitute(response.Formulas, leaf =>
                    leaf.Operator == Operator.Input ? forcing.Formulas[leaf.Index] : null
                ),
            ],
        };

    /// <summary>Takes out what depends only on parameters. Parameter(j) then stands for the j-th coefficient.</summary>
    public static (Expression[] Formulas, List<Expression> Coefficients) HoistCoefficients(
        IReadOnlyList<Expression> formulas
    ) => Extract(formulas, node => node.IsFixed && !node.IsConstant, Expression.Parameter);

    /// <summary>
    /// Fuses products into the sums that use them. A product of two moving values that has several users is computed once.
    /// </summary>
    public static Recurrence FuseProducts(Recurrence recurrence)
    {
        ImmutableArray<Expression> formulas = recurrence.Formulas;
        List<Expression> nodes = Graph.Nodes(formulas, enter: node => !node.IsFixed);
        Dictionary<Expression, int> users = Users(nodes, formulas);
        bool IsFusable(Expression node) =>
            node.Operator == Operator.Multiply
            && !node.IsFixed
            && (users[node] == 1 || node[0].IsFixed || node[1].IsFixed);

        var done = new Dictionary<Expression, Expression>();
        Expression Fuse(Expression product, bool negate, Expression addend)
        {
            (Expression a, Expression b) = product[1].IsFixed ? (product[1], product[0]) : (product[0], product[1]);
            return Expression.MultiplyAdd(negate ? -done[a] : done[a], done[b], addend);
        }
        foreach (Expression node in nodes)
            done[node] = node.Operator switch
            {
                _ when node.IsFixed => node,
                Operator.Add when IsFusable(node[1]) => Fuse(node[1], negate: false, done[node[0]]),
                Operator.Add when IsFusable(node[0]) => Fuse(node[0], negate: false, done[node[1]]),
                Operator.Subtract when IsFusable(node[1]) => Fuse(node[1], negate: true, done[node[0]]),
                Operator.Subtract when IsFusable(node[0]) => Fuse(node[0], negate: false, -done[node[1]]),
                _ => Graph.Rebuild(node, done),
            };
        return recurrence with { Formulas = [.. formulas.Select(formula => done[formula])] };
    }

    /// <summary>How often each node is a result, or an operand of something that moves.</summary>
    public static Dictionary<Expression, int> Users(List<Expression> nodes, IEnumerable<Expression> results) =>
        nodes
            .Where(node => !node.IsFixed)
            .SelectMany(node => node.Operands)
            .Concat(results)
            .CountBy(node => node)
            .ToDictionary();

    // Conditions and vectors stay behind, because a row holds numbers.
    private static (Expression[] Formulas, List<Expression> Parts) Extract(
        IReadOnlyList<Expression> formulas,
        Func<Expression, bool> belongs,
        Func<int, Expression> leaf
    )
    {
        bool IsPart(Expression node) => !node.IsCondition && node.Operator != Operator.Pair && belongs(node);
        List<Expression> parts = [];
        var done = new Dictionary<Expression, Expression>();
        foreach (Expression node in Graph.Nodes(formulas, enter: node => !IsPart(node)))
        {
            done[node] = IsPart(node) ? leaf(parts.Count) : Graph.Rebuild(node, done);
            if (IsPart(node))
                parts.Add(node);
        }
        return ([.. formulas.Select(formula => done[formula])], parts);
    }
}
