using System.Numerics;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace EpiSweep.Worker.Noise;

/// <summary>A vector of 32-bit words, which are integers to the operators and floats to the methods that say so.</summary>
internal unsafe interface IWords<T>
    where T : struct, IWords<T>
{
    static abstract int Count { get; }
    static abstract T Load(int* source);
    static abstract void Store(T x, int* target);
    static abstract void StoreAsDoubles(T floats, double* target);
    static abstract T Of(int word);
    static abstract T Of(float word);

    static abstract T operator +(T a, T b);

    static abstract T operator ^(T a, T b);

    static abstract T operator &(T a, T b);

    static abstract T operator |(T a, T b);

    static abstract T operator <<(T x, int bits);

    static abstract T operator >>(T x, int bits);

    static abstract T RotateLeft(T x, int bits);
    static abstract T ToFloats(T x);
    static abstract T AddFloats(T a, T b);
    static abstract T MultiplyFloats(T a, T b);
    static abstract T MultiplyAddFloats(T a, T b, T c);
    static abstract T DivideFloats(T a, T b);
    static abstract T RootOfFloats(T x);
}

/// <summary>512 bits, which the runtime's own vector never grows to.</summary>
internal readonly unsafe struct WideWords(Vector512<int> bits) : IWords<WideWords>
{
    private readonly Vector512<int> bits = bits;

    public static int Count => Vector512<int>.Count;

    private Vector512<float> Floats => bits.As<int, float>();

    public static WideWords Load(int* source) => new(Vector512.Load(source));

    public static void Store(WideWords x, int* target) => x.bits.Store(target);

    public static void StoreAsDoubles(WideWords floats, double* target)
    {
        Vector512.WidenLower(floats.Floats).Store(target);
        Vector512.WidenUpper(floats.Floats).Store(target + Count / 2);
    }

    public static WideWords Of(int word) => new(Vector512.Create(word));

    public static WideWords Of(float word) => From(Vector512.Create(word));

    public static WideWords operator +(WideWords a, WideWords b) => new(a.bits + b.bits);

    public static WideWords operator ^(WideWords a, WideWords b) => new(a.bits ^ b.bits);

    public static WideWords operator &(WideWords a, WideWords b) => new(a.bits & b.bits);

    public static WideWords operator |(WideWords a, WideWords b) => new(a.bits | b.bits);

    public static WideWords operator <<(WideWords x, int bits) => new(x.bits << bits);

    public static WideWords operator >>(WideWords x, int bits) => new(x.bits >> bits);

    public static WideWords RotateLeft(WideWords x, int bits) =>
        new(
            Avx512F.IsSupported
                ? Avx512F.RotateLeftVariable(x.bits, Vector512.Create((uint)bits))
                : x.bits << bits | x.bits >>> 32 - bits
        );

    public static WideWords ToFloats(WideWords x) => From(Vector512.ConvertToSingle(x.bits));

    public static WideWords AddFloats(WideWords a, WideWords b) => From(a.Floats + b.Floats);

    public static WideWords MultiplyFloats(WideWords a, WideWords b) => From(a.Floats * b.Floats);

    public static WideWords MultiplyAddFloats(WideWords a, WideWords b, WideWords c) =>
        From(Vector512.FusedMultiplyAdd(a.Floats, b.Floats, c.Floats));

    public static WideWords DivideFloats(WideWords a, WideWords b) => From(a.Floats / b.Floats);

    public static WideWords RootOfFloats(WideWords x) => From(Vector512.Sqrt(x.Floats));

    private static WideWords From(Vector512<float> floats) => new(floats.As<float, int>());
}

/// <summary>The runtime's own vector: 256 or 128 bits.</summary>
internal readonly unsafe struct NativeWords(Vector<int> bits) : IWords<NativeWords>
{
    private readonly Vector<int> bits = bits;

    public static int Count => Vector<int>.Count;

    private Vector<float> Floats => bits.As<int, float>();

    public static NativeWords Load(int* source) => new(Vector.Load(source));

    public static void Store(NativeWords x, int* target) => x.bits.Store(target);

    public static void StoreAsDoubles(NativeWords floats, double* target)
    {
        Vector.WidenLower(floats.Floats).Store(target);
        Vector.WidenUpper(floats.Floats).Store(target + Count / 2);
    }

    public static NativeWords Of(int word) => new(Vector.Create(word));

    public static NativeWords Of(float word) => From(Vector.Create(word));

    public static NativeWords operator +(NativeWords a, NativeWords b) => new(a.bits + b.bits);

    public static NativeWords operator ^(NativeWords a, NativeWords b) => new(a.bits ^ b.bits);

    public static NativeWords operator &(NativeWords a, NativeWords b) => new(a.bits & b.bits);

    public static NativeWords operator |(NativeWords a, NativeWords b) => new(a.bits | b.bits);

    public static NativeWords operator <<(NativeWords x, int bits) => new(x.bits << bits);

    public static NativeWords operator >>(NativeWords x, int bits) => new(x.bits >> bits);

    public static NativeWords RotateLeft(NativeWords x, int bits) => new(x.bits << bits | x.bits >>> 32 - bits);

    public static NativeWords ToFloats(NativeWords x) => From(Vector.ConvertToSingle(x.bits));

    public static NativeWords AddFloats(NativeWords a, NativeWords b) => From(a.Floats + b.Floats);

    public static NativeWords MultiplyFloats(NativeWords a, NativeWords b) => From(a.Floats * b.Floats);

    public static NativeWords MultiplyAddFloats(NativeWords a, NativeWords b, NativeWords c) =>
        From(Vector.FusedMultiplyAdd(a.Floats, b.Floats, c.Floats));

    public static NativeWords DivideFloats(NativeWords a, NativeWords b) => From(a.Floats / b.Floats);

    public static NativeWords RootOfFloats(NativeWords x) => From(Vector.SquareRoot(x.Floats));

    private static NativeWords From(Vector<float> floats) => new(floats.As<float, int>());
}
