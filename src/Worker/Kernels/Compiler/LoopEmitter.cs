using System.Reflection.Emit;
using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Takes the vectors in the first <paramref name="bytes"/> of a row through one or more steps of one segment.</summary>
internal delegate void Loop(
    nint slots,
    nint coefficients,
    nint inputs,
    nint outputs,
    nint scratch,
    int steps,
    nint bytes
);

/// <summary>
/// Writes a segment as IL that holds nothing but intrinsics, so the loop makes no call and allocates nothing. The inner
/// loop is over steps, with the carried slots in locals for the JIT to keep in registers.
/// </summary>
internal sealed class LoopEmitter
{
    private readonly Dictionary<Expression, LocalBuilder[]> values = [];
    private readonly Dictionary<int, LocalBuilder[]> carried = [];
    private readonly VectorInstructions instructions;
    private readonly Schedule schedule;
    private readonly ILGenerator il;
    private readonly LocalBuilder input;
    private readonly LocalBuilder output;

    private LoopEmitter(ILGenerator il, Schedule schedule, VectorInstructions instructions)
    {
        (this.il, this.schedule, this.instructions) = (il, schedule, instructions);
        (input, output) = (il.DeclareLocal(typeof(nint)), il.DeclareLocal(typeof(nint)));
    }

    // The delegate is bound to a target, which spares each call a shuffle of these.
    private enum Argument : byte
    {
        Slots = 1,
        Coefficients,
        Inputs,
        Outputs,
        Scratch,
        Steps,
        Bytes,
    }

    private IEnumerable<int> Copies => Enumerable.Range(0, schedule.Interleaved);

    public static Loop Emit(
        Operation[] segment,
        Schedule schedule,
        Recurrence recurrence,
        VectorInstructions instructions
    )
    {
        Type[] parameters =
        [
            typeof(object),
            typeof(nint),
            typeof(nint),
            typeof(nint),
            typeof(nint),
            typeof(nint),
            typeof(int),
            typeof(nint),
        ];
        var method = new DynamicMethod("Kernel", null, parameters, typeof(LoopEmitter).Module) { InitLocals = false };
        new LoopEmitter(method.GetILGenerator(), schedule, instructions).EmitLoopOverVectors(segment, recurrence);
        return method.CreateDelegate<Loop>(instructions);
    }

    private void EmitLoopOverVectors(Operation[] segment, Recurrence recurrence)
    {
        Label next = il.DefineLabel();
        il.MarkLabel(next);
        foreach (int slot in schedule.Carried)
            carried[slot] = Assign(NewLocals(), copy => Load(Argument.Slots, slot, copy));
        EmitLoopOverSteps(segment, recurrence);
        foreach (int slot in schedule.Carried)
            Store(Argument.Slots, slot, copy => il.Emit(OpCodes.Ldloc, carried[slot][copy]));

        int stride = schedule.Interleaved * (int)instructions.Width;
        foreach (Argument rows in Enum.GetValues<Argument>().Where(argument => argument != Argument.Steps))
        {
            Push(rows);
            Add(rows == Argument.Bytes ? -stride : stride);
            il.Emit(OpCodes.Starg_S, (byte)rows);
        }
        Push(Argument.Bytes);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Bgt, next);
        il.Emit(OpCodes.Ret);
    }

    private void EmitLoopOverSteps(Operation[] segment, Recurrence recurrence)
    {
        LocalBuilder left = il.DeclareLocal(typeof(int));
        (LocalBuilder Local, Argument Start, int Change)[] counters =
        [
            (input, Argument.Inputs, recurrence.Inputs * Lanes.RowBytes),
            (output, Argument.Outputs, recurrence.Outputs * Lanes.RowBytes),
            (left, Argument.Steps, -1),
        ];
        foreach (var (local, start, _) in counters)
        {
            Push(start);
            il.Emit(OpCodes.Stloc, local);
        }

        Label next = il.DefineLabel();
        il.MarkLabel(next);
        foreach (Operation operation in segment)
            EmitOperation(operation);
        foreach (var (local, _, change) in counters)
        {
            il.Emit(OpCodes.Ldloc, local);
            Add(change);
            il.Emit(OpCodes.Stloc, local);
        }
        il.Emit(OpCodes.Ldloc, left);
        il.Emit(OpCodes.Brtrue, next);
    }

    private void EmitOperation(Operation operation)
    {
        Expression node = operation.Value;
        void LoadValue(int copy) => Load(node, copy);
        if (operation.Target == Target.Local)
        {
            values[node] = Assign(NewLocals(), copy => Compute(node, copy));
            if (schedule.Scratch.TryGetValue(node, out int row))
                Store(Argument.Scratch, row, LoadValue);
        }
        else if (operation.Target == Target.Slot && carried.TryGetValue(operation.Row, out LocalBuilder[]? locals))
            Assign(locals, LoadValue);
        else
            Store(operation.Target == Target.Slot ? Argument.Slots : Argument.Outputs, operation.Row, LoadValue);
    }

    private void Compute(Expression node, int copy)
    {
        foreach (Expression operand in node.Operands)
            Load(operand, copy);
        if (node.Operands.IsEmpty)
            LoadLeaf(node, copy);
        else
            instructions.Emit(il, node);
    }

    private void Load(Expression node, int copy)
    {
        if (values.TryGetValue(node, out LocalBuilder[]? locals))
            il.Emit(OpCodes.Ldloc, locals[copy]);
        else if (!node.IsConstant && schedule.Scratch.TryGetValue(node, out int row))
            Load(Argument.Scratch, row, copy);
        else
            Compute(node, copy);
    }

    private void LoadLeaf(Expression leaf, int copy)
    {
        if (leaf.IsConstant)
            instructions.EmitConstant(il, leaf.Value);
        else if (leaf.Operator == Operator.State && carried.TryGetValue(leaf.Index, out LocalBuilder[]? locals))
            il.Emit(OpCodes.Ldloc, locals[copy]);
        else
            Load(HomeOf(leaf), leaf.Index, copy);
    }

    private static Argument HomeOf(Expression leaf) =>
        leaf.Operator switch
        {
            Operator.State => Argument.Slots,
            Operator.Parameter => Argument.Coefficients,
            Operator.Input => Argument.Inputs,
            _ => throw new ArgumentException($"{leaf.Operator} was not bound before compiling.", nameof(leaf)),
        };

    private LocalBuilder[] NewLocals() => [.. Copies.Select(_ => il.DeclareLocal(instructions.Vector))];

    private LocalBuilder[] Assign(LocalBuilder[] locals, Action<int> load)
    {
        foreach (int copy in Copies)
        {
            load(copy);
            il.Emit(OpCodes.Stloc, locals[copy]);
        }
        return locals;
    }

    private void Load(Argument rows, int row, int copy)
    {
        Address(rows, row, copy);

        // Otherwise the JIT keeps each coefficient in a register, and spills the state to make room.
        if (rows == Argument.Coefficients)
            il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    private void Store(Argument rows, int row, Action<int> load)
    {
        foreach (int copy in Copies)
        {
            Address(rows, row, copy);
            load(copy);
            il.Emit(OpCodes.Stobj, instructions.Vector);
        }
    }

    private void Address(Argument rows, int row, int copy)
    {
        if (rows is Argument.Inputs or Argument.Outputs)
            il.Emit(OpCodes.Ldloc, rows == Argument.Inputs ? input : output);
        else
            Push(rows);
        Add(row * Lanes.RowBytes + copy * (int)instructions.Width);
    }

    private void Push(Argument argument) => il.Emit(OpCodes.Ldarg_S, (byte)argument);

    private void Add(int amount)
    {
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
    }
}
