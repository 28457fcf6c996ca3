using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Puts the operations of one step in order, and cuts them into methods that the JIT will still optimise.</summary>
internal sealed class Schedule
{
    // The JIT stops allocating registers past about a thousand locals, and its time grows faster than the method.
    private const int SegmentLength = 400;

    // Numbers of slots, found by trial with 32 registers.
    private const int MostCarried = 16;
    private const int MostInterleaved = 10;

    private readonly Dictionary<Expression, int> scratch = [];

    public Schedule(ImmutableArray<int> slots, Expression[] formulas, bool takesSteps, VectorWidth width)
    {
        List<Operation> operations = Order(slots, formulas);
        bool isOneLoop = takesSteps && operations.Count <= SegmentLength;
        Carried = isOneLoop && slots.Length <= MostCarried ? slots : [];

        // Only 512-bit processors have the 32 registers that a second vector needs.
        Interleaved = isOneLoop && width == VectorWidth.Bits512 && slots.Length <= MostInterleaved ? 2 : 1;
        Segments = [.. operations.Chunk(SegmentLength)];
        var home = new Dictionary<Expression, int>();
        foreach (
            var (segment, operation) in Segments
                .Index()
                .SelectMany(s => s.Item.Select(operation => (s.Index, operation)))
        )
        {
            if (operation.Target == Target.Local)
                home[operation.Value] = segment;
            foreach (Expression used in operation.Target == Target.Local ? operation.Value.Operands : [operation.Value])
                if (home.TryGetValue(used, out int source) && source != segment)
                    scratch.TryAdd(used, scratch.Count);
        }
    }

    public ImmutableArray<Operation[]> Segments { get; }

    /// <summary>The slots that stay in locals from step to step.</summary>
    public ImmutableArray<int> Carried { get; }

    /// <summary>How many vectors go through each operation together, to fill the waits in each other's chains.</summary>
    public int Interleaved { get; }

    /// <summary>The values that one segment leaves for a later one, with the row of scratch memory that holds each.</summary>
    public IReadOnlyDictionary<Expression, int> Scratch => scratch;

    // A slot is written as soon as its new value exists and its old one has been read for the last time.
    private static List<Operation> Order(ImmutableArray<int> slots, Expression[] formulas)
    {
        HashSet<Expression> roots = [.. formulas];
        List<Expression> computed = Graph
            .Nodes(formulas)
            .FindAll(node => !node.Operands.IsEmpty || roots.Contains(node));
        var position = new Dictionary<Expression, int>();
        var lastRead = new Dictionary<int, int>();
        foreach (var (index, node) in computed.Index())
        {
            position[node] = index;
            foreach (Expression leaf in node.Operands.Append(node).Where(leaf => leaf.Operator == Operator.State))
                lastRead[leaf.Index] = index;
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
        return
        [
            .. computed.SelectMany((node, index) => storesAfter[index].Prepend(new Operation(node, Target.Local, 0))),
        ];
    }
}

/// <summary>Computes a value into a local, or stores a value that has been computed.</summary>
internal readonly record struct Operation(Expression Value, Target Target, int Row);

internal enum Target
{
    Local,
    Slot,
    Output,
}
