using System.Collections.Concurrent;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Uniform variates strictly between 0 and 1, from Blackman and Vigna's xoshiro256+. Each word gives two: one of 28 bits,
/// which is ample for a waiting time, and one of 36 for a choice. A stream's state is four slots of its lane, so it goes
/// along when a path moves to another lane.
/// </summary>
internal sealed unsafe class UniformGenerator(VectorWidth width)
{
    public const int StateSlots = 4;

    private const ulong BitsOfOne = 0x3FF0000000000000;
    private const int MantissaBits = 52;
    private const int FirstBits = 28;
    private const int SecondBits = 64 - FirstBits;

    private static readonly ConcurrentDictionary<VectorWidth, Loop> Loops = new();

    private readonly Loop loop = Loops.GetOrAdd(width, Compile);

    public static void Seed(LaneStream stream, Span<double> state)
    {
        for (int part = 0; part < StateSlots; part++)
            state[part] = BitConverter.UInt64BitsToDouble(stream.Seed(part));
    }

    /// <summary>One variate that is unrelated to the stream's sequence, and to those with other numbers.</summary>
    public static double Single(LaneStream stream, int number) =>
        BitConverter.UInt64BitsToDouble(stream.Seed(StateSlots + number) >> 12 | BitsOfOne) - Centre(MantissaBits);

    /// <summary>Writes the next variates of the first lanes, one row for each, and on to an even number of rows.</summary>
    public void Fill(Rows state, Rows target, int rows, int lanes)
    {
        if (rows > 0)
            loop((nint)state.Start, 0, 0, (nint)target.Start, 0, (rows + 1) / 2, lanes);
    }

    private static Loop Compile(VectorWidth width)
    {
        Stride[] strides =
        [
            new(Pointer.Slots, sizeof(ulong)),
            new(Pointer.Outputs, sizeof(double), 2 * Lanes.RowBytes),
        ];
        var routine = new Routine(width, sizeof(ulong), strides) { TakesSteps = true };
        Value Load(int slot) => routine.Load(Pointer.Slots, slot * Lanes.RowBytes);
        Value Xor(Value x, Value y) => routine.Apply(Op.Xor, x, y);
        Value Left(Value x, int bits) => routine.Shift(Op.ShiftLongsLeft, x, bits);
        Value Right(Value x, int bits) => routine.Shift(Op.ShiftLongsRight, x, bits);
        void Write(int row, Value mantissa, int bits)
        {
            Value overOne = routine.Apply(Op.Or, mantissa, routine.Constant((long)BitsOfOne));
            Value variate = routine.Apply(Op.Subtract, overOne, routine.Constant(Centre(bits)));
            routine.Store(Pointer.Outputs, row * Lanes.RowBytes, variate);
        }

        (Value a, Value b, Value c, Value d) = (Load(0), Load(1), Load(2), Load(3));
        Value word = routine.Apply(Op.AddLongs, a, d);
        Write(0, Left(Right(word, SecondBits), MantissaBits - FirstBits), FirstBits);
        Write(1, Right(Left(word, FirstBits), 64 - MantissaBits), SecondBits);
        (Value ca, Value db, Value shifted) = (Xor(c, a), Xor(d, b), Left(b, 17));
        Value[] next = [Xor(a, db), Xor(b, ca), Xor(ca, shifted), routine.Apply(Op.Or, Left(db, 45), Right(db, 19))];
        foreach (var (slot, value) in next.Index())
            routine.Store(Pointer.Slots, slot * Lanes.RowBytes, value);
        return routine.Compile();
    }

    // Taking this from a number in [1, 2) with so many bits leaves the middle of one of as many equal parts of (0, 1).
    private static double Centre(int bits) => 1 - 0.5 / (1L << bits);
}
