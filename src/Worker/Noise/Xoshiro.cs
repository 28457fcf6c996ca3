using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Noise;

/// <summary>Blackman and Vigna's xoshiro128++, one stream in each word of a vector.</summary>
/// <param name="state">The first of four words of state, which lie a bundle's lanes apart.</param>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal unsafe struct Xoshiro<T>(int* state)
    where T : struct, IWords<T>
{
    private T a = T.Load(state);
    private T b = T.Load(state + Lanes.Count);
    private T c = T.Load(state + 2 * Lanes.Count);
    private T d = T.Load(state + 3 * Lanes.Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Next()
    {
        (T word, T ca, T db, T shifted) = (T.RotateLeft(a + d, 7) + a, c ^ a, d ^ b, b << 9);
        (a, b, c, d) = (a ^ db, b ^ ca, ca ^ shifted, T.RotateLeft(db, 11));
        return word;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly void Save(int* target)
    {
        T.Store(a, target);
        T.Store(b, target + Lanes.Count);
        T.Store(c, target + 2 * Lanes.Count);
        T.Store(d, target + 3 * Lanes.Count);
    }
}
