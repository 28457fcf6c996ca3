using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using EpiSweep.Worker.Machine.X64;

namespace EpiSweep.Worker.Machine;

/// <summary>The vectors that this machine can compute with.</summary>
internal static class Processor
{
    public static VectorWidth Widest { get; } =
        !(Vector256.IsHardwareAccelerated && Fma.IsSupported && Environment.Is64BitProcess) ? VectorWidth.Bits128
        : Environment.GetEnvironmentVariable("DOTNET_EnableAVX512") != "0" && HasAvx512() ? VectorWidth.Bits512
        : VectorWidth.Bits256;

    /// <summary>False in a native build, which therefore leaves out what is guarded by this.</summary>
    [FeatureGuard(typeof(RequiresDynamicCodeAttribute))]
    [FeatureGuard(typeof(RequiresUnreferencedCodeAttribute))]
    public static bool HasRuntimeCompiler => RuntimeFeature.IsDynamicCodeSupported;

    // A native build knows only of the instructions that it was built for, so the processor itself is asked.
    private static unsafe bool HasAvx512()
    {
        const int FoundationAndDoubles = 1 << 16 | 1 << 17;
        const int RegistersThatTheSystemSaves = 0b1110_0110;
        if ((X86Base.CpuId(7, 0).Ebx & FoundationAndDoubles) != FoundationAndDoubles)
            return false;

        // xor ecx, ecx; xgetbv; ret
        using var code = new ExecutableMemory([0x31, 0xC9, 0x0F, 0x01, 0xD0, 0xC3]);
        int saved = ((delegate* unmanaged<int>)code.Start)();
        return (saved & RegistersThatTheSystemSaves) == RegistersThatTheSystemSaves;
    }
}

/// <summary>The value is the size of a vector in bytes.</summary>
internal enum VectorWidth
{
    /// <summary>Any processor, through the runtime's compiler.</summary>
    Bits128 = 16,

    /// <summary>AVX2 with FMA.</summary>
    Bits256 = 32,

    /// <summary>AVX-512.</summary>
    Bits512 = 64,
}
