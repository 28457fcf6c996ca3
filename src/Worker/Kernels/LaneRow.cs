using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace EpiSweep.Worker.Kernels;

/// <summary>One of <see cref="Rows"/> as a value, which the JIT can keep in registers.</summary>
internal readonly struct LaneRow(Vector512<double> a, Vector512<double> b, Vector512<double> c, Vector512<double> d)
{
    private readonly Vector512<double> a = a;
    private readonly Vector512<double> b = b;
    private readonly Vector512<double> c = c;
    private readonly Vector512<double> d = d;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static LaneRow operator *(LaneRow x, LaneRow y) => new(x.a * y.a, x.b * y.b, x.c * y.c, x.d * y.d);

    /// <summary>This row plus a multiple of another, rounded once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LaneRow Plus(Vector512<double> weight, LaneRow other) =>
        new(
            Vector512.FusedMultiplyAdd(weight, other.a, a),
            Vector512.FusedMultiplyAdd(weight, other.b, b),
            Vector512.FusedMultiplyAdd(weight, other.c, c),
            Vector512.FusedMultiplyAdd(weight, other.d, d)
        );
}
