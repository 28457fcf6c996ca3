using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Kernels.Compiler;

namespace EpiSweep.Worker.Kernels.Schemes;

/// <summary>
/// Each drift as a sum of fixed coefficients times terms, with like terms collected. The step's length then goes into the
/// coefficients, and x + dt (a S I - (b + c) x) costs two operations beside the shared S I.
/// </summary>
internal sealed class CollectedDrift
{
    private readonly OrderedDictionary<Expression, Expression>[] coefficients;

    public CollectedDrift(Expression[] drift)
    {
        List<Expression> nodes = Graph.Nodes(drift, enter: node => !node.IsFixed);
        Dictionary<Expression, int> users = Passes.Users(nodes, drift);
        Dictionary<Expression, (Expression Factor, Expression Term)> products = Factorise(nodes);
        coefficients = [.. drift.Select(formula => Collect(formula, users, products))];
    }

    /// <summary>For each variable x: x·own + rest + length·drift.</summary>
    /// <param name="own">The factor of x, given what the drift adds to it.</param>
    public Expression[] Advance(Expression length, Func<int, Expression, Expression> own) =>
        [
            .. coefficients.Select(
                (terms, i) =>
                {
                    var x = Expression.State(i);
                    Expression start = x * own(i, length * terms.GetValueOrDefault(x, 0));

                    // Products come last, since they take the longest to arrive.
                    IEnumerable<KeyValuePair<Expression, Expression>> others = terms
                        .Where(term => term.Key != x)
                        .OrderBy(term => !term.Key.Operands.IsEmpty);
                    return others.Aggregate(start, (sum, term) => sum + length * term.Value * term.Key);
                }
            ),
        ];

    public Expression[] EulerStep(Expression length) => Advance(length, (_, rate) => 1 + rate);

    /// <summary>Each node as a fixed factor times the rest.</summary>
    private static Dictionary<Expression, (Expression Factor, Expression Term)> Factorise(List<Expression> nodes)
    {
        var parts = new Dictionary<Expression, (Expression Factor, Expression Term)>();
        foreach (Expression node in nodes)
            parts[node] = node.Operator switch
            {
                _ when node.IsFixed => (node, 1),
                Operator.Negate => (-parts[node[0]].Factor, parts[node[0]].Term),
                Operator.Multiply or Operator.Divide => (
                    Expression.Apply(node.Operator, parts[node[0]].Factor, parts[node[1]].Factor),
                    Expression.Apply(node.Operator, parts[node[0]].Term, parts[node[1]].Term)
                ),
                _ => (1, node),
            };
        return parts;
    }

    // A sum that is used elsewhere too stays one term, so nothing is computed twice and the work is linear.
    private static OrderedDictionary<Expression, Expression> Collect(
        Expression formula,
        Dictionary<Expression, int> users,
        Dictionary<Expression, (Expression Factor, Expression Term)> products
    )
    {
        OrderedDictionary<Expression, Expression> terms = [];
        Stack<(Expression Weight, Expression Node)> open = new([(Expression.One, formula)]);
        while (open.TryPop(out var top))
        {
            var (factor, term) = products[top.Node];
            Expression weight = top.Weight * factor;
            if (
                term.Operator is Operator.Add or Operator.Subtract
                && users[top.Node] == 1
                && users.GetValueOrDefault(term) == 1
            )
            {
                open.Push((term.Operator == Operator.Add ? weight : -weight, term[1]));
                open.Push((weight, term[0]));
            }
            else
                terms[term] = terms.GetValueOrDefault(term, 0) + weight;
        }
        return terms;
    }
}
