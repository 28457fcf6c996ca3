using System.Numerics;
using System.Runtime.Intrinsics;

namespace EpiSweep.Worker.Noise;

/// <summary>A vector of 64-bit words, each of which is also a pair of 32-bit integers or floats, or one double.</summary>
internal unsafe interface IWords<T>
    where T : struct, IWords<T>
{
    static abstract int Count { get; }
    static abstract T Load(double* source);
    static abstract void Store(T x, double* target);
    static abstract T Of(ulong word);
    static abstract T Of(float half);

    static abstract T operator +(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator <<(T x, int bits);

    static abstract T operator >>>(T x, int bits);

    static abstract T AddInts(T a, T b);
    static abstract T IntsToFloats(T x);
    static abstract T AddFloats(T a, T b);
    static abstract T MultiplyFloats(T a, T b);
    static abstract T MultiplyAddFloats(T a, T b, T c);
    static abstract T DivideFloats(T a, T b);
    static abstract T RootOfFloats(T x);
    static abstract T MultiplyDoubles(T a, T b);
}

/// <summary>512 bits, which the runtime's own vector never grows to.</summary>
internal readonly unsafe struct WideWords(Vector512<ulong> bits) : IWords<WideWords>
{
    private readonly Vector512<ulong> bits = bits;

    public static int Count => Vector512<ulong>.Count;

    private Vector512<float> Floats => bits.As<ulong, float>();

    public static WideWords Load(double* source) => new(Vector512.Load((ulong*)source));

    public static void Store(WideWords x, double* target) => x.bits.Store((ulong*)target);

    public static WideWords Of(ulong word) => new(Vector512.Create(word));

    public static WideWords Of(float half) => From(Vector512.Create(half));

    public static WideWords operator +(WideWords a, WideWords b) => new(a.bits + b.bits);

    public static WideWords operator ^(WideWords a, WideWords b) => new(a.bits ^ b.bits);

    public static WideWords operator &(WideWords a, WideWords b) => new(a.bits & b.bits);

    public static WideWords operator |(WideWords a, WideWords b) => new(a.bits | b.bits);

    public static WideWords operator <<(WideWords x, int bits) => new(x.bits << bits);

    public static WideWords operator >>>(WideWords x, int bits) => new(x.bits >>> bits);

    public static WideWords AddInts(WideWords a, WideWords b) =>
        From(a.bits.As<ulong, int>() + b.bits.As<ulong, int>());

    public static WideWords IntsToFloats(WideWords x) => From(Vector512.ConvertToSingle(x.bits.As<ulong, int>()));

    public static WideWords AddFloats(WideWords a, WideWords b) => From(a.Floats + b.Floats);

    public static WideWords MultiplyFloats(WideWords a, WideWords b) => From(a.Floats * b.Floats);

    public static WideWords MultiplyAddFloats(WideWords a, WideWords b, WideWords c) =>
        From(Vector512.FusedMultiplyAdd(a.Floats, b.Floats, c.Floats));

    public static WideWords DivideFloats(WideWords a, WideWords b) => From(a.Floats / b.Floats);

    public static WideWords RootOfFloats(WideWords x) => From(Vector512.Sqrt(x.Floats));

    public static WideWords MultiplyDoubles(WideWords a, WideWords b) =>
        From(a.bits.As<ulong, double>() * b.bits.As<ulong, double>());

    private static WideWords From<T>(Vector512<T> vector) => new(vector.As<T, ulong>());
}

/// <summary>The runtime's own vector: 256 or 128 bits.</summary>
internal readonly unsafe struct NativeWords(Vector<ulong> bits) : IWords<NativeWords>
{
    private readonly Vector<ulong> bits = bits;

    public static int Count => Vector<ulong>.Count;

    private Vector<float> Floats => bits.As<ulong, float>();

    public static NativeWords Load(double* source) => new(Vector.Load((ulong*)source));

    public static void Store(NativeWords x, double* target) => x.bits.Store((ulong*)target);

    public static NativeWords Of(ulong word) => new(Vector.Create(word));

    public static NativeWords Of(float half) => From(Vector.Create(half));

    public static NativeWords operator +(NativeWords a, NativeWords b) => new(a.bits + b.bits);

    public static NativeWords operator ^(NativeWords a, NativeWords b) => new(a.bits ^ b.bits);

    public static NativeWords operator &(NativeWords a, NativeWords b) => new(a.bits & b.bits);

    public static NativeWords operator |(NativeWords a, NativeWords b) => new(a.bits | b.bits);

    public static NativeWords operator <<(NativeWords x, int bits) => new(x.bits << bits);

    public static NativeWords operator >>>(NativeWords x, int bits) => new(x.bits >>> bits);

    public static NativeWords AddInts(NativeWords a, NativeWords b) =>
        From(a.bits.As<ulong, int>() + b.bits.As<ulong, int>());

    public static NativeWords IntsToFloats(NativeWords x) => From(Vector.ConvertToSingle(x.bits.As<ulong, int>()));

    public static NativeWords AddFloats(NativeWords a, NativeWords b) => From(a.Floats + b.Floats);

    public static NativeWords MultiplyFloats(NativeWords a, NativeWords b) => From(a.Floats * b.Floats);

    public static NativeWords MultiplyAddFloats(NativeWords a, NativeWords b, NativeWords c) =>
        From(Vector.FusedMultiplyAdd(a.Floats, b.Floats, c.Floats));

    public static NativeWords DivideFloats(NativeWords a, NativeWords b) => From(a.Floats / b.Floats);

    public static NativeWords RootOfFloats(NativeWords x) => From(Vector.SquareRoot(x.Floats));

    public static NativeWords MultiplyDoubles(NativeWords a, NativeWords b) =>
        From(a.bits.As<ulong, double>() * b.bits.As<ulong, double>());

    private static NativeWords From<T>(Vector<T> vector) => new(vector.As<T, ulong>());
}
