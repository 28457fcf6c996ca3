namespace EpiSweep.Worker.Machine.X64;

/// <summary>An instruction of the processor, on values that have no registers yet.</summary>
/// <param name="Result">Null for a store, and for a comparison into the mask register.</param>
/// <param name="Mask">The mask register that it writes or obeys, or 0.</param>
internal sealed record MachineInstruction(
    Opcode Opcode,
    Value? Result,
    Value[] Operands,
    byte Immediate = 0,
    int Mask = 0
)
{
    public bool IsStore => Opcode.Form == Form.Store;

    /// <summary>A store's first operand only says where to.</summary>
    public Value[] Reads => IsStore ? Operands[1..] : Operands;
}

/// <summary>Chooses the instructions of a routine, and joins those that the processor can do in one. No bit changes.</summary>
internal sealed class InstructionSelector
{
    private const byte RoundDown = 9;

    // The truth tables of the three operands of ternary logic. The table of a formula is that formula of these.
    private const int First = 0xF0;
    private const int Second = 0xCC;
    private const int Third = 0xAA;

    private readonly Routine routine;
    private readonly Dictionary<Value, Instruction> definitions = [];
    private readonly Dictionary<Value, int> uses = [];
    private readonly HashSet<Value> joined = [];
    private readonly List<MachineInstruction> chosen = [];

    private InstructionSelector(Routine routine) => this.routine = routine;

    private bool HasAvx512 => routine.Width == VectorWidth.Bits512;

    public static List<MachineInstruction> For(Routine routine)
    {
        var selector = new InstructionSelector(routine);
        foreach (Instruction instruction in routine.Body)
        {
            if (instruction.Result is { } result)
                selector.definitions[result] = instruction;
            foreach (Value operand in instruction.Operands)
                selector.uses[operand] = selector.uses.GetValueOrDefault(operand) + 1;
        }
        routine.Body.ForEach(selector.Choose);
        return WithoutUnused(selector.chosen);
    }

    // A comparison into the mask register comes directly before the one instruction that obeys it.
    private static List<MachineInstruction> WithoutUnused(List<MachineInstruction> all)
    {
        HashSet<Value> needed = [];
        List<MachineInstruction> kept = [];
        bool isKept = false;
        for (int i = all.Count - 1; i >= 0; i--)
        {
            isKept = all[i].Result is { } result ? needed.Contains(result) : all[i].IsStore || isKept;
            if (!isKept)
                continue;
            kept.Add(all[i]);
            needed.UnionWith(all[i].Operands);
        }
        kept.Reverse();
        return kept;
    }

    private static bool IsComparison(Op op) => op is Op.Less or Op.LessOrEqual or Op.Equal;

    private static bool IsLogic(Op op) => op is Op.And or Op.Or or Op.Xor;

    // Ordered and quiet: false if either is NaN.
    private static byte PredicateOf(Op op) =>
        (byte)(
            op == Op.Less ? 0x11
            : op == Op.LessOrEqual ? 0x12
            : 0
        );

    private static int Logic(Op op, int a, int b) =>
        op == Op.And ? a & b
        : op == Op.Or ? a | b
        : a ^ b;

    private void Choose(Instruction instruction)
    {
        (Op op, Value? result, Value[] operands, byte immediate) = instruction;
        if (op == Op.Store && HasAvx512 && AsStoreOfSomeLanes(operands[0], operands[1]) is var (test, value))
            AddMasked(test, new(Opcode.Store, null, [operands[0], value]));
        else if (op == Op.Select)
            ChooseSelection(result, operands[0], operands[1], operands[2]);
        else if (op == Op.MultiplyAdd)
            ChooseMultiplyAdd(result, operands);
        else if (op == Op.UpperFloatsToDoubles)
            chosen.Add(new(Opcode.Of(op), result, operands, Immediate: 1));
        else if (IsComparison(op) && HasAvx512)
            AddMasked(instruction, new(Opcode.BlendByMask, result, [routine.Constant(0L), routine.Constant(-1L)]));
        else if (IsComparison(op))
            chosen.Add(new(Opcode.Compare, result, operands, PredicateOf(op)));
        else if (IsLogic(op) && HasAvx512 && (AsRotation(instruction) ?? AsTernaryLogic(instruction)) is { } one)
        {
            joined.Add(result!);
            chosen.Add(one);
        }
        else
            chosen.Add(new(Opcode.Of(op), result, operands, op == Op.Floor ? RoundDown : immediate));
    }

    private void ChooseSelection(Value? result, Value condition, Value then, Value otherwise)
    {
        if (HasAvx512 && ComparisonOf(condition) is { } comparison)
            AddMasked(
                comparison,
                UsedOnce(then) is { Op: Op.Add or Op.Subtract or Op.Multiply or Op.Larger or Op.Smaller } change
                && Array.IndexOf(change.Operands, otherwise) >= 0
                    ? new(Opcode.Of(change.Op) with { Form = Form.Merge }, result, [otherwise, .. change.Operands])
                    : new(Opcode.BlendByMask, result, [otherwise, then])
            );
        else if (routine.BitsOf(otherwise) == 0)
            chosen.Add(new(Opcode.Of(Op.And), result, [condition, then]));
        else if (routine.BitsOf(then) == 0)
            chosen.Add(new(Opcode.AndNot, result, [condition, otherwise]));
        else if (HasAvx512)
            chosen.Add(new(Opcode.TernaryLogic, result, [condition, then, otherwise], First & Second | ~First & Third));
        else
            chosen.Add(new(Opcode.BlendByVector, result, [otherwise, then, condition]));
    }

    private void AddMasked(Instruction comparison, MachineInstruction masked)
    {
        chosen.Add(new(Opcode.Compare, null, comparison.Operands, PredicateOf(comparison.Op), Mask: 1));
        chosen.Add(masked with { Mask = 1 });
    }

    private void ChooseMultiplyAdd(Value? result, Value[] operands)
    {
        Value[] plain = Array.ConvertAll(operands, operand =>
            definitions.GetValueOrDefault(operand) is { Op: Op.Xor, Operands: [var negated, var sign] }
            && routine.BitsOf(sign) == long.MinValue
                ? negated
                : operand
        );
        bool IsNegated(int i) => plain[i] != operands[i];
        chosen.Add(new(Opcode.Of(Op.MultiplyAdd).Negating(IsNegated(0) != IsNegated(1), IsNegated(2)), result, plain));
    }

    // If nothing else reads the old value, the lanes that keep it need not be loaded at all.
    private (Instruction Test, Value Value)? AsStoreOfSomeLanes(Value old, Value stored) =>
        UsedOnce(stored) is { Op: Op.Select, Operands: [var condition, var then, var otherwise] }
        && otherwise == old
        && uses[old] == 2
        && ComparisonOf(condition) is { } test
            ? (test, then)
            : null;

    private MachineInstruction? AsRotation(Instruction logic)
    {
        if (
            logic.Op != Op.Or
            || UsedOnce(logic.Operands[0]) is not { } left
            || UsedOnce(logic.Operands[1]) is not { } right
            || left.Operands[0] != right.Operands[0]
        )
            return null;
        return (left.Op, right.Op, left.Immediate + right.Immediate) switch
        {
            (Op.ShiftWordsLeft, Op.ShiftWordsRight, 32) => new(
                Opcode.RotateWords,
                logic.Result,
                left.Operands,
                left.Immediate
            ),
            (Op.ShiftLongsLeft, Op.ShiftLongsRight, 64) => new(
                Opcode.RotateLongs,
                logic.Result,
                left.Operands,
                left.Immediate
            ),
            _ => null,
        };
    }

    private MachineInstruction? AsTernaryLogic(Instruction outer)
    {
        for (int i = 0; i < 2; i++)
            if (UsedOnce(outer.Operands[i]) is { } inner && IsLogic(inner.Op) && !joined.Contains(outer.Operands[i]))
            {
                byte table = (byte)Logic(outer.Op, Logic(inner.Op, First, Second), Third);
                return new(Opcode.TernaryLogic, outer.Result, [.. inner.Operands, outer.Operands[1 - i]], table);
            }
        return null;
    }

    private Instruction? ComparisonOf(Value condition) =>
        definitions.GetValueOrDefault(condition) is { } definition && IsComparison(definition.Op) ? definition : null;

    private Instruction? UsedOnce(Value value) => uses[value] == 1 ? definitions.GetValueOrDefault(value) : null;
}
