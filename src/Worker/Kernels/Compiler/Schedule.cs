using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Puts the operations of one step in order, and cuts them into segments, each of which becomes a loop.</summary>
internal sealed class Schedule
{
    private readonly Dictionary<Expression, int> scratch = [];

    public Schedule(ImmutableArray<int> slots, Expression[] formulas, int segmentLength)
    {
        List<Expression> nodes = Graph.Nodes(formulas);
        foreach (Expression row in nodes.SelectMany(RowsOf))
            scratch.TryAdd(row, scratch.Count);
        List<Operation> operations = Order(slots, formulas, scratch.Count > 0 ? ByStage(nodes) : nodes);
        Segments = [.. Runs(operations).SelectMany(run => run.Chunk(segmentLength))];

        var home = new Dictionary<Expression, int>();
        for (int segment = 0; segment < Segments.Length; segment++)
            foreach (Operation operation in Segments[segment])
            {
                if (operation.Target == Target.Local)
                    home[operation.Value] = segment;
                foreach (Expression used in operation.Reads)
                    if (home.TryGetValue(used, out int source) && source != segment)
                        scratch.TryAdd(used, scratch.Count);
            }
    }

    public ImmutableArray<Operation[]> Segments { get; }

    /// <summary>The values that one segment leaves for a later one, with the row of scratch memory that holds each.</summary>
    public IReadOnlyDictionary<Expression, int> Scratch => scratch;

    // A loop of its own finds its operands in scratch rows, and leaves its result in one.
    private static IEnumerable<Expression> RowsOf(Expression node) =>
        node.Operator switch
        {
            Operator.Pair => node.Operands.Where(part => part.Operator != Operator.Pair && !part.IsZero),
            Operator.Dot => [node],
            Operator.Lookup => [node[0], node],
            _ => [],
        };

    // All weighted sums and lookups that can be worked out together stand together, so that few segments end at them.
    private static IEnumerable<Expression> ByStage(List<Expression> nodes)
    {
        Dictionary<Expression, int> stages = [];
        int Own(Expression node) => Operation.HasOwnLoop(node) ? 1 : 0;
        foreach (Expression node in nodes)
            stages[node] = node.Operands.Select(operand => stages[operand]).Append(0).Max() + Own(node);
        return nodes.OrderBy(node => 2 * stages[node] - Own(node));
    }

    private static List<List<Operation>> Runs(List<Operation> operations)
    {
        List<List<Operation>> runs = [];
        foreach (Operation operation in operations)
            if (runs is [.., var last] && last[0].OwnLoop == operation.OwnLoop)
                last.Add(operation);
            else
                runs.Add([operation]);
        return runs;
    }

    // A slot is written as soon as its new value exists and its old one has been read for the last time.
    private List<Operation> Order(ImmutableArray<int> slots, Expression[] formulas, IEnumerable<Expression> nodes)
    {
        HashSet<Expression> roots = [.. formulas, .. scratch.Keys];
        List<Operation> computed =
        [
            .. nodes
                .Where(node => node.Operator != Operator.Pair)
                .Where(node => roots.Contains(node) || !node.Operands.IsEmpty)
                .Select(node => new Operation(node, Target.Local, 0)),
        ];
        var position = new Dictionary<Expression, int>();
        var lastRead = new Dictionary<int, int>();
        for (int index = 0; index < computed.Count; index++)
        {
            position[computed[index].Value] = index;
            foreach (Expression read in computed[index].Reads.Append(computed[index].Value))
                if (read.Operator == Operator.State)
                    lastRead[read.Index] = index;
        }
        ILookup<int, Operation> storesAfter = formulas
            .Select(
                (value, i) =>
                    i < slots.Length
                        ? new Operation(value, Target.Slot, slots[i])
                        : new Operation(value, Target.Output, i - slots.Length)
            )
            .ToLookup(store =>
                Math.Max(position[store.Value], store.Target == Target.Slot ? lastRead.GetValueOrDefault(store.Row) : 0)
            );
        return [.. computed.SelectMany((operation, index) => storesAfter[index].Prepend(operation))];
    }
}
