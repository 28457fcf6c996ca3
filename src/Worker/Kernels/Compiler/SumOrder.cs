using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>
/// Adds each sum's terms in the order in which they are ready. A step of a small model waits for its longest chain of
/// operations, and in S (a W + b E + c I) that is two operations shorter if W, which the product itself feeds, comes last.
/// </summary>
internal static class SumOrder
{
    public static Recurrence ReadyFirst(Recurrence step)
    {
        List<Expression> nodes = Graph.Nodes(step.Formulas, enter: node => !node.IsFixed);
        Dictionary<Expression, int> users = Passes.Users(nodes, step.Formulas);
        HashSet<Expression> partialSums =
        [
            .. nodes.Where(IsSum).SelectMany(sum => sum.Operands).Where(term => IsSum(term) && users[term] == 1),
        ];

        // The state is ready when the previous step leaves it, which a first pass tells.
        Dictionary<Expression, int> stateReady = [];
        Timed[] first = Arrange(step, nodes, partialSums, stateReady);
        foreach (var (slot, value) in step.Slots.Zip(first))
            stateReady[Expression.State(slot)] = value.Ready;
        return step with { Formulas = [.. Arrange(step, nodes, partialSums, stateReady).Select(value => value.Node)] };
    }

    private static bool IsSum(Expression node) => node.Operator == Operator.Add && !node.IsFixed;

    private static Timed[] Arrange(
        Recurrence step,
        List<Expression> nodes,
        HashSet<Expression> partialSums,
        Dictionary<Expression, int> stateReady
    )
    {
        Dictionary<Expression, Expression> done = [];
        Dictionary<Expression, int> ready = [];
        foreach (Expression node in nodes.Where(node => !partialSums.Contains(node)))
        {
            if (node.IsFixed || node.Operands.IsEmpty)
                (done[node], ready[node]) = (node, stateReady.GetValueOrDefault(node));
            else if (IsSum(node))
            {
                Expression[] terms = [.. Terms(node, partialSums).OrderBy(term => ready[term])];
                done[node] = Expression.Sum(terms.Select(term => done[term]));
                ready[node] = terms.Skip(1).Aggregate(ready[terms[0]], (sum, term) => 1 + Math.Max(sum, ready[term]));
            }
            else
                (done[node], ready[node]) = (
                    Graph.Rebuild(node, done),
                    1 + node.Operands.Max(operand => ready[operand])
                );
        }
        return [.. step.Formulas.Select(formula => new Timed(done[formula], ready[formula]))];
    }

    private static IEnumerable<Expression> Terms(Expression sum, HashSet<Expression> partialSums)
    {
        Stack<Expression> open = new([sum[1], sum[0]]);
        while (open.TryPop(out Expression? node))
        {
            if (!partialSums.Contains(node))
            {
                yield return node;
                continue;
            }
            open.Push(node[1]);
            open.Push(node[0]);
        }
    }

    /// <param name="Ready">The length of the longest chain of operations that leads to it.</param>
    private sealed record Timed(Expression Node, int Ready);
}
