using EpiSweep.Worker.Machine.X64;

namespace EpiSweep.Worker.Machine;

/// <summary>
/// Straight-line code for one vector and one step, which <see cref="Compile"/> turns into a loop over vectors and steps.
/// Each value is assigned once, and a load gives what was there when the step began.
/// </summary>
/// <param name="laneBytes">The size of a lane in a vector: 8 for doubles, 4 for words and floats.</param>
/// <param name="strides">How each pointer that it uses moves.</param>
internal sealed class Routine(VectorWidth width, int laneBytes, params Stride[] strides)
{
    private readonly Dictionary<Address, Value> loaded = [];
    private readonly Dictionary<long, Value> constantValues = [];

    public VectorWidth Width => width;
    public int LanesPerVector => (int)width / laneBytes;
    public List<Instruction> Body { get; } = [];

    /// <summary>The bits of each, in the order of their homes, which lie a vector apart.</summary>
    public List<long> Constants { get; } = [];

    /// <summary>
    /// Whether a call usually takes many steps from the first lane of a bundle on. Several vectors then go together, and
    /// registers are loaded before the first step. If not, it touches only the vectors that it is given.
    /// </summary>
    public bool TakesSteps { get; init; }

    /// <summary>Values that a step changes but does not wait for, and so the first to be left in memory.</summary>
    public HashSet<Value> Records { get; } = [];

    /// <summary>
    /// The runtime's compiler stops giving out registers past about a thousand values. Machine code has only to stay in
    /// the processor's cache of instructions, and within a frame that any stack has room for.
    /// </summary>
    public static int MostOperations(VectorWidth width) => width == VectorWidth.Bits128 ? 400 : 4000;

    /// <summary>An empty routine of the same kind, whose pointers may move otherwise.</summary>
    public Routine Blank(Converter<Stride, Stride> change) =>
        new(width, laneBytes, Array.ConvertAll(strides, change)) { TakesSteps = TakesSteps };

    public Stride StrideOf(Pointer pointer) =>
        Array.Find(strides, stride => stride.Pointer == pointer) ?? new Stride(pointer, PerLane: 0);

    public Stride[] StridesInUse()
    {
        HashSet<Pointer> used = [.. loaded.Keys.Select(home => home.Pointer)];
        return Array.FindAll(strides, stride => used.Contains(stride.Pointer));
    }

    public Value Load(Pointer pointer, int offset)
    {
        var home = new Address(pointer, offset);
        return loaded.TryGetValue(home, out Value? value) ? value : loaded[home] = new Value(home);
    }

    /// <summary>At most once for each place.</summary>
    public void Store(Pointer pointer, int offset, Value value) =>
        Body.Add(new Instruction(Op.Store, null, [Load(pointer, offset), value]));

    public Value Constant(double value) => Constant(BitConverter.DoubleToInt64Bits(value));

    public Value Constant(long bits)
    {
        if (constantValues.TryGetValue(bits, out Value? value))
            return value;
        Constants.Add(bits);
        return constantValues[bits] = Load(Pointer.Constants, (Constants.Count - 1) * (int)width);
    }

    /// <summary>Null if the value is no constant.</summary>
    public long? BitsOf(Value value) =>
        value.Home is { Pointer: Pointer.Constants } home ? Constants[home.Offset / (int)width] : null;

    public Value Apply(Op op, params Value[] operands) => Add(new Instruction(op, new Value(), operands));

    public Value Shift(Op op, Value value, int bits) => Add(new Instruction(op, new Value(), [value], (byte)bits));

    public Value Add(Instruction instruction)
    {
        Body.Add(instruction);
        return instruction.Result!;
    }

    public Loop Compile() =>
        width != VectorWidth.Bits128 ? MachineLoop.For(this)
        : Processor.HasRuntimeCompiler ? PortableLoop.For(this)
        : throw new PlatformNotSupportedException("A native build needs AVX2.");
}

/// <summary>Takes the first lanes through one or more steps. Later lanes of their bundle may be taken along.</summary>
internal delegate void Loop(
    nint slots,
    nint coefficients,
    nint inputs,
    nint outputs,
    nint scratch,
    int steps,
    int lanes
);

/// <summary>A vector that is computed, or that is found in memory.</summary>
internal sealed class Value(Address? home = null)
{
    public Address? Home => home;
}

/// <param name="Result">Null for a store.</param>
internal sealed record Instruction(Op Op, Value? Result, Value[] Operands, byte Immediate = 0);

/// <param name="Offset">In bytes.</param>
internal sealed record Address(Pointer Pointer, int Offset);

/// <summary>How far a pointer moves from one lane to the next, and from one step to the next, in bytes.</summary>
internal sealed record Stride(Pointer Pointer, int PerLane, int PerStep = 0);

/// <summary>The arguments of a <see cref="Loop"/> in their order, then the memory that is its own.</summary>
internal enum Pointer : byte
{
    Slots,
    Coefficients,
    Inputs,
    Outputs,
    Scratch,

    /// <summary>Begins at the inputs, for a row of them that is the same in all lanes and read only at its start.</summary>
    Clock,
    Constants,
    Stack,
}
