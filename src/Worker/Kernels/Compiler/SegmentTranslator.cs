using EpiSweep.Shared.Expressions;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Puts the formulas of a segment into the machine's terms: rows become addresses, and operators instructions.</summary>
internal sealed class SegmentTranslator
{
    private const int MantissaBits = 52;

    private readonly Dictionary<Expression, Value> values = [];
    private readonly Schedule schedule;
    private readonly Recurrence recurrence;
    private readonly Routine routine;
    private readonly int coefficientBytes;

    /// <param name="areLanesAlike">Whether each coefficient is one vector for all lanes, and not a row.</param>
    public SegmentTranslator(Schedule schedule, Recurrence recurrence, VectorWidth width, bool areLanesAlike)
    {
        (this.schedule, this.recurrence) = (schedule, recurrence);
        coefficientBytes = areLanesAlike ? (int)width : Lanes.RowBytes;
        Stride[] strides =
        [
            new(Pointer.Slots, sizeof(double)),
            new(Pointer.Coefficients, areLanesAlike ? 0 : sizeof(double)),
            new(Pointer.Inputs, sizeof(double), recurrence.Inputs * Lanes.RowBytes),
            new(Pointer.Outputs, sizeof(double), recurrence.OutputStride * Lanes.RowBytes),
            new(Pointer.Scratch, sizeof(double)),
            new(Pointer.Clock, PerLane: 0, recurrence.Inputs * Lanes.RowBytes),
        ];
        routine = new Routine(width, sizeof(double), strides) { TakesSteps = recurrence.TakesSteps };
    }

    public Routine Translate(Operation[] segment)
    {
        Array.ForEach(segment, Add);
        foreach (int slot in recurrence.Records)
            routine.Records.Add(Row(Pointer.Slots, slot));
        return routine;
    }

    private static Op OpOf(Operator op) =>
        op switch
        {
            Operator.Add => Op.Add,
            Operator.Subtract => Op.Subtract,
            Operator.Multiply => Op.Multiply,
            Operator.Divide => Op.Divide,
            Operator.MultiplyAdd => Op.MultiplyAdd,
            Operator.Sqrt => Op.Sqrt,
            Operator.Floor => Op.Floor,
            Operator.AtLeast => Op.Larger,
            Operator.AtMost => Op.Smaller,
            Operator.Less => Op.Less,
            Operator.LessOrEqual => Op.LessOrEqual,
            Operator.Equal => Op.Equal,
            Operator.If => Op.Select,
            Operator.And or Operator.BitwiseAnd => Op.And,
            Operator.Or or Operator.BitwiseOr => Op.Or,
            _ => throw new ArgumentException($"{op} was not replaced before compiling.", nameof(op)),
        };

    private void Add(Operation operation)
    {
        (Expression node, Target target, int row) = operation;
        if (target != Target.Local)
            routine.Store(target == Target.Slot ? Pointer.Slots : Pointer.Outputs, row * Lanes.RowBytes, Find(node));
        else
        {
            values[node] = Compute(node);
            if (schedule.Scratch.TryGetValue(node, out int kept))
                routine.Store(Pointer.Scratch, kept * Lanes.RowBytes, values[node]);
        }
    }

    private Value Find(Expression node) =>
        values.TryGetValue(node, out Value? value) ? value
        : !node.IsConstant && schedule.Scratch.TryGetValue(node, out int row) ? Row(Pointer.Scratch, row)
        : Compute(node);

    private Value Compute(Expression node) =>
        node.Operator switch
        {
            Operator.Constant => routine.Constant(node.Value),
            Operator.State when recurrence.Supplied.IndexOf(node.Index) is >= 0 and var place => Row(
                Pointer.Outputs,
                recurrence.Outputs + place
            ),
            Operator.State => Row(Pointer.Slots, node.Index),
            Operator.Parameter => routine.Load(Pointer.Coefficients, node.Index * coefficientBytes),
            Operator.Input => Row(node.Index == recurrence.Clock ? Pointer.Clock : Pointer.Inputs, node.Index),
            Operator.Negate => routine.Apply(Op.Xor, Find(node[0]), routine.Constant(long.MinValue)),
            Operator.Abs => routine.Apply(Op.And, Find(node[0]), routine.Constant(long.MaxValue)),
            Operator.Not => routine.Apply(Op.Xor, Find(node[0]), routine.Constant(-1L)),
            Operator.Min => Extreme(Op.Smaller, node[0], node[1]),
            Operator.Max => Extreme(Op.Larger, node[0], node[1]),
            Operator.ShiftToExponent => routine.Shift(Op.ShiftLongsLeft, Find(node[0]), MantissaBits),
            Operator.ShiftFromExponent => routine.Shift(Op.ShiftLongsRight, Find(node[0]), MantissaBits),
            _ => routine.Apply(OpOf(node.Operator), [.. node.Operands.Select(Find)]),
        };

    // By IEEE 754 a NaN wins, and -0 is below 0. The instruction may give its second operand in both cases, so it is
    // asked both ways. The answers' joint bits are then NaN or -0, and taking off their difference turns only -0 into 0.
    private Value Extreme(Op op, Expression a, Expression b)
    {
        (a, b) = b.IsConstant ? (b, a) : (a, b);
        Value one = routine.Apply(op, Find(a), Find(b));
        if (a.IsConstant && Math.Abs(a.Value) > 0)
            return one;
        Value other = routine.Apply(op, Find(b), Find(a));
        Value joint = routine.Apply(Op.Or, one, other);
        return op == Op.Smaller ? joint : routine.Apply(Op.Subtract, joint, routine.Apply(Op.Xor, one, other));
    }

    private Value Row(Pointer rows, int row) => routine.Load(rows, row * Lanes.RowBytes);
}
