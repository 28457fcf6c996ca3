using System.Reflection.Emit;
using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>For each of at least one step, for each vector in the first <paramref name="bytes"/> of a row, one segment.</summary>
internal delegate void Loop(
    nint slots,
    nint coefficients,
    nint inputs,
    nint outputs,
    nint scratch,
    int steps,
    nint bytes
);

/// <summary>Writes a segment as IL that holds nothing but intrinsics, so the loop makes no call and allocates nothing.</summary>
internal sealed class LoopEmitter
{
    private readonly Dictionary<Expression, LocalBuilder> locals = [];
    private readonly VectorInstructions instructions;
    private readonly Schedule schedule;
    private readonly ILGenerator il;
    private readonly LocalBuilder offset;

    private LoopEmitter(ILGenerator il, Schedule schedule, VectorInstructions instructions)
    {
        (this.il, this.schedule, this.instructions) = (il, schedule, instructions);
        offset = il.DeclareLocal(typeof(nint));
    }

    private enum Argument : byte
    {
        Slots,
        Coefficients,
        Inputs,
        Outputs,
        Scratch,
        Steps,
        Bytes,
    }

    public static Loop Emit(
        Operation[] segment,
        Schedule schedule,
        Recurrence recurrence,
        VectorInstructions instructions
    )
    {
        Type[] parameters =
        [
            typeof(nint),
            typeof(nint),
            typeof(nint),
            typeof(nint),
            typeof(nint),
            typeof(int),
            typeof(nint),
        ];
        var method = new DynamicMethod("Kernel", null, parameters, typeof(LoopEmitter).Module) { InitLocals = false };
        new LoopEmitter(method.GetILGenerator(), schedule, instructions).EmitLoops(segment, recurrence);
        return method.CreateDelegate<Loop>();
    }

    private void EmitLoops(Operation[] segment, Recurrence recurrence)
    {
        (Label eachStep, Label eachVector) = (il.DefineLabel(), il.DefineLabel());
        il.MarkLabel(eachStep);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Conv_I);
        il.Emit(OpCodes.Stloc, offset);

        il.MarkLabel(eachVector);
        foreach (Operation operation in segment)
            if (operation.Target == Target.Local)
                Compute(operation.Value);
            else
                Store(
                    operation.Value,
                    operation.Target == Target.Slot ? Argument.Slots : Argument.Outputs,
                    operation.Row
                );
        il.Emit(OpCodes.Ldloc, offset);
        Add((int)instructions.Width);
        il.Emit(OpCodes.Stloc, offset);
        il.Emit(OpCodes.Ldloc, offset);
        Push(Argument.Bytes);
        il.Emit(OpCodes.Blt, eachVector);

        Advance(Argument.Inputs, recurrence.Inputs * Lanes.RowBytes);
        Advance(Argument.Outputs, recurrence.Outputs * Lanes.RowBytes);
        Advance(Argument.Steps, -1);
        Push(Argument.Steps);
        il.Emit(OpCodes.Brtrue, eachStep);
        il.Emit(OpCodes.Ret);
    }

    private void Compute(Expression node)
    {
        if (node.Operands.IsEmpty)
            LoadLeaf(node);
        else
        {
            foreach (Expression operand in node.Operands)
                Load(operand);
            instructions.Emit(il, node);
        }
        il.Emit(OpCodes.Stloc, locals[node] = il.DeclareLocal(instructions.Vector));
        if (schedule.Scratch.TryGetValue(node, out int place))
            Store(node, Argument.Scratch, place);
    }

    private void Load(Expression node)
    {
        if (locals.TryGetValue(node, out LocalBuilder? local))
            il.Emit(OpCodes.Ldloc, local);
        else if (!node.IsConstant && schedule.Scratch.TryGetValue(node, out int place))
            Load(Argument.Scratch, place);
        else
            LoadLeaf(node);
    }

    private void LoadLeaf(Expression leaf)
    {
        if (leaf.IsConstant)
            instructions.EmitConstant(il, leaf.Value);
        else
            Load(HomeOf(leaf), leaf.Index);
    }

    private void Load(Argument rows, int row)
    {
        Address(rows, row);
        il.Emit(OpCodes.Ldobj, instructions.Vector);
    }

    private static Argument HomeOf(Expression leaf) =>
        leaf.Operator switch
        {
            Operator.State => Argument.Slots,
            Operator.Parameter => Argument.Coefficients,
            Operator.Input => Argument.Inputs,
            _ => throw new ArgumentException($"{leaf.Operator} was not bound before compiling.", nameof(leaf)),
        };

    private void Store(Expression value, Argument rows, int row)
    {
        Address(rows, row);
        Load(value);
        il.Emit(OpCodes.Stobj, instructions.Vector);
    }

    private void Address(Argument rows, int row)
    {
        Push(rows);
        if (rows != Argument.Scratch)
        {
            il.Emit(OpCodes.Ldloc, offset);
            il.Emit(OpCodes.Add);
        }
        Add(row * (rows == Argument.Scratch ? (int)instructions.Width : Lanes.RowBytes));
    }

    private void Advance(Argument argument, int amount)
    {
        Push(argument);
        Add(amount);
        il.Emit(OpCodes.Starg_S, (byte)argument);
    }

    private void Push(Argument argument) => il.Emit(OpCodes.Ldarg_S, (byte)argument);

    private void Add(int amount)
    {
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
    }
}
