using System.Runtime.InteropServices;

namespace EpiSweep.Worker.Machine.X64;

/// <summary>Pages of machine code. They are written once, and are never writable and executable at the same time.</summary>
internal sealed unsafe partial class ExecutableMemory : SafeHandle
{
    private readonly nuint size;

    public ExecutableMemory(ReadOnlySpan<byte> code)
        : base(invalidHandleValue: -1, ownsHandle: true)
    {
        size = (nuint)code.Length;
        SetHandle(Allocate(size));
        if (IsInvalid)
            throw Refusal();
        code.CopyTo(new Span<byte>((void*)handle, code.Length));
        if (!MakeExecutable())
            throw Refusal();
    }

    /// <summary>Valid for as long as this object is kept alive.</summary>
    public nint Start => handle;

    public override bool IsInvalid => handle is 0 or -1;

    protected override bool ReleaseHandle()
    {
        const uint Release = 0x8000;
        return OperatingSystem.IsWindows() ? VirtualFree(handle, 0, Release) != 0 : Unmap(handle, size) == 0;
    }

    private static InvalidOperationException Refusal() =>
        new($"The system gave no memory for the compiled model: {Marshal.GetLastPInvokeErrorMessage()}");

    private static nint Allocate(nuint size)
    {
        const uint CommitAndReserve = 0x3000;
        const uint ReadWritePage = 4;
        const int ReadWrite = 3;
        const int Private = 2;
        return OperatingSystem.IsWindows()
            ? VirtualAlloc(0, size, CommitAndReserve, ReadWritePage)
            : Map(0, size, ReadWrite, Private | (OperatingSystem.IsLinux() ? 0x20 : 0x1000), -1, 0); // anonymous
    }

    private bool MakeExecutable()
    {
        const uint ReadExecutePage = 0x20;
        const int ReadExecute = 5;
        return OperatingSystem.IsWindows()
            ? VirtualProtect(handle, size, ReadExecutePage, out _) != 0
            : Protect(handle, size, ReadExecute) == 0;
    }

    [LibraryImport("libc", EntryPoint = "mmap", SetLastError = true)]
    private static partial nint Map(nint address, nuint size, int protection, int flags, int file, long offset);

    [LibraryImport("libc", EntryPoint = "mprotect", SetLastError = true)]
    private static partial int Protect(nint address, nuint size, int protection);

    [LibraryImport("libc", EntryPoint = "munmap")]
    private static partial int Unmap(nint address, nuint size);

    [LibraryImport("kernel32", SetLastError = true)]
    private static partial nint VirtualAlloc(nint address, nuint size, uint kind, uint protection);

    [LibraryImport("kernel32", SetLastError = true)]
    private static partial int VirtualProtect(nint address, nuint size, uint protection, out uint before);

    [LibraryImport("kernel32")]
    private static partial int VirtualFree(nint address, nuint size, uint kind);
}
