namespace EpiSweep.Worker.Machine.X64;

/// <summary>
/// List scheduling. A processor looks only so far ahead for work, so an instruction is best placed where its operands
/// are just ready, and long chains are best begun early. When registers run out, freeing one comes first.
/// </summary>
internal sealed class InstructionOrder
{
    private const double InstructionsInCycle = 3.5;

    // Weighed against the cycles of the chain that an instruction heads: a cycle of waiting for its operands, a store
    // that frees a register, a value too many, and a store over a value that has yet to be read.
    private const int CostOfWaiting = 5;
    private const int GainOfStoring = 100;
    private const int CostOfSpilling = 1000;
    private const int CostOfOverwriting = 10 * CostOfSpilling;

    // For the loads that an instruction cannot do itself.
    private const int Spare = 2;

    private readonly Dictionary<Value, Use> uses = [];
    private readonly List<Node> nodes = [];
    private readonly double registers;
    private double now;
    private int live;

    private InstructionOrder(List<MachineInstruction> step, HashSet<Value> carried, double registers)
    {
        this.registers = registers;

        // A comparison into the mask register stays with the instruction that obeys it.
        for (int i = 0; i < step.Count; i += nodes[^1].Instructions.Count)
            nodes.Add(NodeOf(step.GetRange(i, step[i].Mask == 0 ? 1 : 2)));

        // The inputs stream in from a farther cache, which fetches ahead only of reads that keep their order.
        List<Node> streaming = nodes.FindAll(node => node.Reads.Any(read => read.IsInput && read.Readers[0] == node));
        foreach ((Node earlier, Node later) in streaming.Zip(streaming.Skip(1)))
            (earlier.Follower, later.Missing) = (later, later.Missing + 1);

        // What is carried is there from the start, and its next value stays to the end.
        live = carried.Count;
        foreach (Value value in carried)
            UseOf(value).IsHeld = true;
        foreach (MachineInstruction store in step.Where(one => one.IsStore && carried.Contains(one.Operands[0])))
            UseOf(store.Operands[1]).Unread++;

        for (int i = nodes.Count - 1; i >= 0; i--)
            nodes[i].Chain =
                nodes[i].Cycles + (nodes[i].Result?.Readers.Select(reader => reader.Chain).Append(0).Max() ?? 0);
    }

    /// <param name="interleaved">How many vectors go through each instruction together, and share cycles and registers.</param>
    /// <param name="carried">What stays in registers from step to step.</param>
    public static List<MachineInstruction> For(
        List<MachineInstruction> step,
        VectorWidth width,
        int interleaved,
        HashSet<Value> carried
    )
    {
        double registers = (double)(RegisterFile.CountAt(width) - Spare) / interleaved;
        return new InstructionOrder(step, carried, registers).Arrange(cyclesEach: interleaved / InstructionsInCycle);
    }

    private Node NodeOf(List<MachineInstruction> instructions)
    {
        MachineInstruction last = instructions[^1];
        var node = new Node(
            instructions,
            [.. instructions.SelectMany(instruction => instruction.Reads).Distinct().Select(UseOf)],
            last.Result is { } result ? UseOf(result) : null,
            last.IsStore ? UseOf(last.Operands[0]) : null
        );
        foreach (Use read in node.Reads)
        {
            read.Readers.Add(node);
            read.Unread++;
            node.Missing += read.IsComputed ? 1 : 0;
        }
        return node;
    }

    private Use UseOf(Value value) => uses.TryGetValue(value, out Use? use) ? use : uses[value] = new Use(value.Home);

    private List<MachineInstruction> Arrange(double cyclesEach)
    {
        List<MachineInstruction> order = [];
        List<Node> possible = nodes.FindAll(node => node.Missing == 0);
        while (possible.Count > 0)
        {
            Node next = possible.MinBy(CostOf)!;
            possible.Remove(next);
            order.AddRange(next.Instructions);
            live += GrowthBy(next);
            foreach (Use read in next.Reads)
                (read.IsHeld, read.Unread) = (read.IsWorthHolding, read.Unread - 1);
            if (next.Follower is { } follower && --follower.Missing == 0)
                possible.Add(follower);
            if (next.Result is not { } result)
                continue;
            result.IsHeld = true;
            foreach (Node reader in result.Readers)
            {
                reader.Ready = Math.Max(reader.Ready, Math.Max(now, next.Ready) + next.Cycles);
                if (--reader.Missing == 0)
                    possible.Add(reader);
            }
            now += cyclesEach;
        }
        return order;
    }

    private double CostOf(Node node)
    {
        int growth = GrowthBy(node);
        return CostOfWaiting * Math.Max(0, node.Ready - now)
            - node.Chain
            + (live + growth > registers ? CostOfSpilling * growth : 0)
            + (
                node.Overwritten is null ? 0
                : node.Overwritten.Unread > 0 ? CostOfOverwriting
                : -GainOfStoring
            );
    }

    /// <summary>How many more registers are in use after it than before.</summary>
    private static int GrowthBy(Node node)
    {
        int growth = node.Result is null ? 0 : 1;
        foreach (Use read in node.Reads)
            growth += (read.IsWorthHolding && read.Unread > 1 ? 1 : 0) - (read.IsHeld ? 1 : 0);
        return growth;
    }

    /// <summary>What is placed as one.</summary>
    private sealed class Node(List<MachineInstruction> instructions, Use[] reads, Use? result, Use? overwritten)
    {
        public List<MachineInstruction> Instructions => instructions;
        public Use[] Reads => reads;
        public Use? Result => result;
        public Use? Overwritten => overwritten;
        public int Cycles { get; } = instructions.Sum(instruction => instruction.Opcode.Cycles);

        /// <summary>The cycles from its start to the end of the longest chain that waits for it.</summary>
        public int Chain { get; set; }

        /// <summary>Has to come later, though it does not read the result.</summary>
        public Node? Follower { get; set; }

        /// <summary>How many that it has to follow have no place yet, and the cycle by which the operands so far are there.</summary>
        public int Missing { get; set; }
        public double Ready { get; set; }
    }

    /// <summary>Who reads a value.</summary>
    private sealed class Use(Address? home)
    {
        public bool IsComputed => home is null;
        public bool IsInput => home?.Pointer == Pointer.Inputs;

        /// <summary>What never changes is as good in memory.</summary>
        public bool IsWorthHolding { get; } = home?.Pointer is not (Pointer.Constants or Pointer.Coefficients);

        public List<Node> Readers { get; } = [];
        public int Unread { get; set; }
        public bool IsHeld { get; set; }
    }
}
