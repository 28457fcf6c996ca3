using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Reflection.Emit;
using System.Runtime.Intrinsics;

namespace EpiSweep.Worker.Machine;

/// <summary>
/// Writes a routine as IL that holds nothing but 128-bit intrinsics, for Arm and for processors without AVX2. All lanes
/// take one step before the next begins, so that the processor can overlap their vectors.
/// </summary>
[RequiresDynamicCode("It compiles IL.")]
[RequiresUnreferencedCode("It finds intrinsics by name.")]
internal sealed class PortableLoop
{
    // Argument 0 is the delegate's target, which spares each call a shuffle of the others.
    private const byte Steps = 6;
    private const byte Lanes = 7;

    private static readonly ConcurrentDictionary<(string Name, Type Lane), MethodInfo> Intrinsics = new();

    private readonly Dictionary<Value, LocalBuilder> locals = [];
    private readonly Dictionary<Pointer, LocalBuilder> pointers = [];
    private readonly Dictionary<Value, int> unread;
    private readonly Routine routine;
    private readonly ILGenerator il;

    private PortableLoop(Routine routine, ILGenerator il)
    {
        (this.routine, this.il) = (routine, il);
        unread = routine
            .Body.SelectMany(instruction => instruction.Operands.Skip(instruction.Op == Op.Store ? 1 : 0))
            .CountBy(value => value)
            .ToDictionary();
    }

    public static Loop For(Routine routine)
    {
        Type[] parameters = [typeof(object), .. Enumerable.Repeat(typeof(nint), 5), typeof(int), typeof(int)];
        var method = new DynamicMethod("Loop", null, parameters, typeof(PortableLoop).Module) { InitLocals = false };
        new PortableLoop(routine, method.GetILGenerator()).EmitLoops();
        return method.CreateDelegate<Loop>(method);
    }

    // Methods such as Add only wrap the operators, and in a long loop the JIT would stop inlining them.
    private static (string Name, Type Lane) IntrinsicOf(Op op) =>
        op switch
        {
            Op.Add => ("op_Addition", typeof(double)),
            Op.Subtract => ("op_Subtraction", typeof(double)),
            Op.Multiply => ("op_Multiply", typeof(double)),
            Op.Divide => ("op_Division", typeof(double)),
            Op.MultiplyAdd => ("FusedMultiplyAdd", typeof(double)),
            Op.Sqrt => ("Sqrt", typeof(double)),
            Op.Floor => ("Floor", typeof(double)),
            Op.Larger => ("MaxNative", typeof(double)),
            Op.Smaller => ("MinNative", typeof(double)),
            Op.Less => ("LessThan", typeof(double)),
            Op.LessOrEqual => ("LessThanOrEqual", typeof(double)),
            Op.Equal => ("Equals", typeof(double)),
            Op.Select => ("ConditionalSelect", typeof(double)),
            Op.And => ("op_BitwiseAnd", typeof(double)),
            Op.Or => ("op_BitwiseOr", typeof(double)),
            Op.Xor => ("op_ExclusiveOr", typeof(double)),
            Op.AddLongs => ("op_Addition", typeof(long)),
            Op.ShiftLongsLeft => ("op_LeftShift", typeof(long)),
            Op.ShiftLongsRight => ("op_UnsignedRightShift", typeof(long)),
            Op.AddWords => ("op_Addition", typeof(int)),
            Op.SubtractWords => ("op_Subtraction", typeof(int)),
            Op.ShiftWordsLeft => ("op_LeftShift", typeof(int)),
            Op.ShiftWordsRight => ("op_UnsignedRightShift", typeof(int)),
            Op.WordsToFloats => ("ConvertToSingle", typeof(int)),
            Op.AddFloats => ("op_Addition", typeof(float)),
            Op.MultiplyFloats => ("op_Multiply", typeof(float)),
            Op.DivideFloats => ("op_Division", typeof(float)),
            Op.MultiplyAddFloats => ("FusedMultiplyAdd", typeof(float)),
            Op.SqrtFloats => ("Sqrt", typeof(float)),
            Op.LowerFloatsToDoubles => ("WidenLower", typeof(float)),
            Op.UpperFloatsToDoubles => ("WidenUpper", typeof(float)),
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "It has no intrinsic."),
        };

    private static MethodInfo Find((string Name, Type Lane) intrinsic)
    {
        Type vector = typeof(Vector128<>).MakeGenericType(intrinsic.Lane);
        return new[] { typeof(Vector128), vector }
            .SelectMany(owner => owner.GetMember(intrinsic.Name, BindingFlags.Public | BindingFlags.Static))
            .Cast<MethodInfo>()
            .OrderBy(method => method.IsGenericMethod)
            .Select(method => method.IsGenericMethod ? method.MakeGenericMethod(intrinsic.Lane) : method)
            .First(method =>
                method
                    .GetParameters()
                    .All(one => one.ParameterType == vector || one is { Position: 1, Name: "shiftCount" })
            );
    }

    private void EmitLoops()
    {
        Stride[] strides = routine.StridesInUse();
        Dictionary<Pointer, LocalBuilder> starts = [];
        foreach (Pointer pointer in strides.Select(stride => stride.Pointer))
        {
            il.Emit(OpCodes.Ldarg_S, (byte)(1 + (pointer == Pointer.Clock ? Pointer.Inputs : pointer)));
            starts[pointer] = Keep(typeof(nint));
        }
        Repeat(Steps, 1, () =>
        {
            foreach (Stride stride in strides)
            {
                il.Emit(OpCodes.Ldloc, starts[stride.Pointer]);
                pointers[stride.Pointer] = Keep(typeof(nint));
                Advance(starts[stride.Pointer], stride.PerStep);
            }
            Repeat(Lanes, routine.LanesPerVector, () =>
            {
                routine.Body.ForEach(Emit);
                foreach (Stride stride in strides)
                    Advance(pointers[stride.Pointer], stride.PerLane * routine.LanesPerVector);
            });
        });
        il.Emit(OpCodes.Ret);
    }

    /// <summary>Repeats the body until so much at a time has used up the count in an argument.</summary>
    private void Repeat(byte argument, int taken, Action body)
    {
        il.Emit(OpCodes.Ldarg_S, argument);
        (LocalBuilder count, Label start) = (Keep(typeof(int)), il.DefineLabel());
        il.MarkLabel(start);
        body();
        Advance(count, -taken);
        il.Emit(OpCodes.Ldloc, count);
        il.Emit(OpCodes.Ldc_I4_0);
        il.Emit(OpCodes.Bgt, start);
    }

    private void Emit(Instruction instruction)
    {
        Value[] operands = instruction.Operands;
        if (instruction.Op == Op.Store)
        {
            HoldIfUnread(operands[0]);
            PushAddress(operands[0]);
            Push(operands[1]);
            il.Emit(OpCodes.Stobj, typeof(Vector128<double>));
            return;
        }
        if (instruction.Op == Op.RepeatWord)
        {
            PushAddress(operands[0]);
            il.Emit(OpCodes.Ldind_I4);
            Broadcast(typeof(int));
        }
        else
        {
            (string Name, Type Lane) intrinsic = IntrinsicOf(instruction.Op);
            foreach (Value operand in operands)
            {
                Push(operand);
                Reinterpret(typeof(double), intrinsic.Lane);
            }
            if (instruction.Immediate != 0)
                il.Emit(OpCodes.Ldc_I4, (int)instruction.Immediate);
            Call(Intrinsics.GetOrAdd(intrinsic, Find));
        }
        Keep(instruction.Result!);
    }

    private void Push(Value value)
    {
        if (routine.BitsOf(value) is { } bits)
        {
            il.Emit(OpCodes.Ldc_I8, bits);
            Broadcast(typeof(long));
            return;
        }
        unread[value]--;
        if (value.Home?.Pointer != Pointer.Coefficients)
            HoldIfUnread(value);
        if (locals.TryGetValue(value, out LocalBuilder? local))
            il.Emit(OpCodes.Ldloc, local);
        else
            Load(value);
    }

    // Left to itself the JIT would load a row anew after every store, for all it knows to the same place.
    private void HoldIfUnread(Value value)
    {
        if (unread.GetValueOrDefault(value) == 0 || locals.ContainsKey(value))
            return;
        Load(value);
        Keep(value);
    }

    private void Load(Value value)
    {
        PushAddress(value);

        // Otherwise the JIT keeps each coefficient in a register, and spills the state to make room.
        if (value.Home!.Pointer == Pointer.Coefficients)
            il.Emit(OpCodes.Volatile);
        il.Emit(OpCodes.Ldobj, typeof(Vector128<double>));
    }

    private void Keep(Value value) => locals[value] = Keep(typeof(Vector128<double>));

    private LocalBuilder Keep(Type type)
    {
        LocalBuilder local = il.DeclareLocal(type);
        il.Emit(OpCodes.Stloc, local);
        return local;
    }

    private void PushAddress(Value value)
    {
        il.Emit(OpCodes.Ldloc, pointers[value.Home!.Pointer]);
        Add(value.Home.Offset);
    }

    private void Broadcast(Type lane) => Call(typeof(Vector128).GetMethod(nameof(Vector128.Create), 0, [lane])!);

    private void Call(MethodInfo intrinsic)
    {
        il.Emit(OpCodes.Call, intrinsic);
        Reinterpret(intrinsic.ReturnType.GenericTypeArguments[0], typeof(double));
    }

    private void Reinterpret(Type from, Type to)
    {
        if (from != to)
            il.Emit(OpCodes.Call, typeof(Vector128).GetMethod(nameof(Vector128.As))!.MakeGenericMethod(from, to));
    }

    private void Advance(LocalBuilder local, int amount)
    {
        il.Emit(OpCodes.Ldloc, local);
        Add(amount);
        il.Emit(OpCodes.Stloc, local);
    }

    private void Add(int amount)
    {
        il.Emit(OpCodes.Ldc_I4, amount);
        il.Emit(OpCodes.Add);
    }
}
