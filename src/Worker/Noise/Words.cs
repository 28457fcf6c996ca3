using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>A vector of 32-bit integers in a routine that is being written. Each operator adds an instruction to it.</summary>
internal sealed record Words(Routine Routine, Value Value)
{
    public static Words operator +(Words a, Words b) => a.With(Op.AddWords, b.Value);

    public static Words operator +(Words a, int b) => a.With(Op.AddWords, Repeated(a.Routine, b));

    public static Words operator -(Words a, Words b) => a.With(Op.SubtractWords, b.Value);

    public static Words operator ^(Words a, Words b) => a.With(Op.Xor, b.Value);

    public static Words operator ^(Words a, int b) => a.With(Op.Xor, Repeated(a.Routine, b));

    public static Words operator &(Words a, int b) => a.With(Op.And, Repeated(a.Routine, b));

    public static Words operator |(Words a, int b) => a.With(Op.Or, Repeated(a.Routine, b));

    public static Words operator <<(Words a, int bits) => a.Shifted(Op.ShiftWordsLeft, bits);

    public static Value Repeated(Routine routine, int word) => routine.Constant((long)word << 32 | (uint)word);

    public Words RotateLeft(int bits) => (this << bits).With(Op.Or, Shifted(Op.ShiftWordsRight, 32 - bits).Value);

    /// <summary>The nearest numbers.</summary>
    public Floats ToFloats() => new(Routine, Routine.Apply(Op.WordsToFloats, Value));

    /// <summary>The same bits.</summary>
    public Floats AsFloats() => new(Routine, Value);

    private Words With(Op op, Value other) => this with { Value = Routine.Apply(op, Value, other) };

    private Words Shifted(Op op, int bits) => this with { Value = Routine.Shift(op, Value, bits) };
}

/// <summary>The same for numbers of single precision.</summary>
internal sealed record Floats(Routine Routine, Value Value)
{
    public static Floats operator +(Floats a, float b) => a.With(Op.AddFloats, a.Constant(b).Value);

    public static Floats operator *(Floats a, Floats b) => a.With(Op.MultiplyFloats, b.Value);

    public static Floats operator *(Floats a, float b) => a * a.Constant(b);

    public static Floats operator /(Floats a, Floats b) => a.With(Op.DivideFloats, b.Value);

    public Floats Sqrt() => With(Op.SqrtFloats);

    /// <summary>This times a factor plus an addend, rounded once.</summary>
    public Floats MultiplyAdd(float factor, Floats addend) =>
        With(Op.MultiplyAddFloats, Constant(factor).Value, addend.Value);

    /// <summary>By Horner's rule, from the coefficient of the highest power.</summary>
    public Floats Polynomial(params float[] coefficients) =>
        coefficients.Select(Constant).Aggregate((sum, next) => sum.With(Op.MultiplyAddFloats, Value, next.Value));

    /// <summary>The same bits.</summary>
    public Words AsWords() => new(Routine, Value);

    /// <summary>They fill two vectors.</summary>
    public void StoreAsDoubles(Pointer pointer, int offset)
    {
        Routine.Store(pointer, offset, Routine.Apply(Op.LowerFloatsToDoubles, Value));
        Routine.Store(pointer, offset + (int)Routine.Width, Routine.Apply(Op.UpperFloatsToDoubles, Value));
    }

    private Floats Constant(float value) =>
        new(Routine, Words.Repeated(Routine, BitConverter.SingleToInt32Bits(value)));

    private Floats With(Op op, params Value[] others) => this with { Value = Routine.Apply(op, [Value, .. others]) };
}
