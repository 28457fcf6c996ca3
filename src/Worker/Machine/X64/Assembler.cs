using System.Runtime.InteropServices;

namespace EpiSweep.Worker.Machine.X64;

/// <summary>A vector register by its number, or a place in memory.</summary>
internal readonly record struct Operand(int Register, Address? Memory)
{
    public static implicit operator Operand(int register) => new(register, null);

    public static implicit operator Operand(Address memory) => new(0, memory);
}

/// <summary>The general registers that a loop uses, by their numbers.</summary>
internal enum Register : byte
{
    Rax = 0,
    Rcx = 1,
    Rdx = 2,
    Rsp = 4,
    Rsi = 6,
    Rdi = 7,
    R8 = 8,
    R9 = 9,
    R10 = 10,
    R11 = 11,
}

/// <summary>
/// Writes the bytes of x86-64 instructions, after the constants that they read. The formats are those of Intel's manual,
/// volume 2, chapter 2: VEX for 256 bits and EVEX for 512.
/// </summary>
internal sealed class Assembler
{
    private const int PageBytes = 4096;
    private const int Direct = 0xC0;

    private readonly List<byte> bytes = [];
    private readonly int vectorBytes;
    private readonly bool isEvex;

    public Assembler(VectorWidth width, List<long> constants)
    {
        (vectorBytes, isEvex) = ((int)width, width == VectorWidth.Bits512);
        foreach (long constant in constants)
            for (int lane = 0; lane < vectorBytes / sizeof(long); lane++)
                bytes.AddRange(BitConverter.GetBytes(constant));
        CollectionsMarshal.SetCount(bytes, (bytes.Count + 63) & -64);
    }

    public int Position => bytes.Count;
    public int VectorInstructions { get; private set; }
    public ReadOnlySpan<byte> Bytes => CollectionsMarshal.AsSpan(bytes);

    /// <summary>Where a pointer is kept. The constants need none: they are found from the instruction's own place.</summary>
    public static Register RegisterOf(Pointer pointer) =>
        pointer switch
        {
            Pointer.Slots => Register.Rax,
            Pointer.Coefficients => Register.Rcx,
            Pointer.Inputs => Register.Rdx,
            Pointer.Outputs => Register.R8,
            Pointer.Scratch => Register.R9,
            Pointer.Clock => Register.Rsi,
            _ => Register.Rsp,
        };

    public void Move(int target, Operand source) => Vector(Opcode.Load, target, 0, source);

    public void Store(Address target, int source) => Vector(Opcode.Store, source, 0, target);

    /// <summary>The three places are the manual's ModRM.reg, vvvv (0 if unused) and ModRM.r/m.</summary>
    public void Vector(Opcode opcode, int first, int second, Operand third, int immediate = 0, int mask = 0)
    {
        VectorInstructions++;
        int last = third.Memory is { } memory ? (int)RegisterOf(memory.Pointer) : third.Register;
        int extensions = ~((first >> 3 & 1) << 7 | (last >> 4) << 6 | (last >> 3 & 1) << 5) & 0xE0;
        int secondAndPrefix = (~second & 15) << 3 | 4 | opcode.Prefix;
        int wide = opcode.HasWideLanes && (isEvex || opcode.Form == Form.MultiplyAdd) ? 0x80 : 0;
        if (isEvex)
            Write(
                0x62,
                extensions | ~first & 16 | opcode.Map,
                wide | secondAndPrefix,
                0x40 | (~second & 16) >> 1 | mask
            );
        else if (opcode.Map == 1 && last < 8)
            Write(0xC5, extensions & 0x80 | secondAndPrefix);
        else
            Write(0xC4, extensions | opcode.Map, wide | secondAndPrefix);
        Write(opcode.Code);

        if (third.Memory is null)
            Write(Direct | (first & 7) << 3 | last & 7);
        else if (third.Memory.Pointer == Pointer.Constants)
        {
            Write((first & 7) << 3 | 5);
            WriteInt(third.Memory.Offset - (Position + sizeof(int) + (opcode.TakesImmediate ? 1 : 0)));
        }
        else
        {
            // EVEX counts a short displacement in units of what the instruction reads.
            int unit =
                !isEvex ? 1
                : opcode.Form == Form.Broadcast ? sizeof(int)
                : opcode.Form == Form.Widen ? vectorBytes / 2
                : vectorBytes;
            WriteMemory(first, (Register)last, third.Memory.Offset, unit);
        }
        if (opcode.TakesImmediate)
            Write(immediate);
    }

    /// <summary>mov target, source</summary>
    public void Move(Register target, Register source)
    {
        WriteRex((int)target, source);
        Write(0x8B, Direct | ((int)target & 7) << 3 | (int)source & 7);
    }

    /// <summary>mov target, [block + offset]</summary>
    public void Load(Register target, Register block, int offset)
    {
        WriteRex((int)target, block);
        Write(0x8B);
        WriteMemory((int)target, block, offset, unit: 1);
    }

    /// <summary>add target, amount</summary>
    public void Add(Register target, int amount)
    {
        WriteRex(0, target);
        Write(0x81, Direct | (int)target & 7);
        WriteInt(amount);
    }

    /// <summary>add [block + offset], amount</summary>
    public void Add(Register block, int offset, int amount)
    {
        WriteRex(0, block);
        Write(0x81);
        WriteMemory(0, block, offset, unit: 1);
        WriteInt(amount);
    }

    /// <summary>jg: if the last sum is above zero.</summary>
    public void JumpIfPositive(int position)
    {
        Write(0x0F, 0x8F);
        WriteInt(position - (Position + sizeof(int)));
    }

    public void Jump(int position)
    {
        Write(0xE9);
        WriteInt(position - (Position + sizeof(int)));
    }

    /// <summary>Makes room on the stack, aligned for vectors. It touches each page, since Windows grows a stack by one.</summary>
    public void Enter(int frameBytes)
    {
        Write(0x56); // push rsi: of the registers above, Windows wants this one back
        Write(0x55, 0x48, 0x89, 0xE5, 0x48, 0x83, 0xE4, 0xC0); // push rbp; mov rbp, rsp; and rsp, -64
        for (int left = frameBytes; left > 0; left -= PageBytes / 2)
        {
            Add(Register.Rsp, -Math.Min(left, PageBytes / 2));
            Write(0x85, 0x04, 0x24); // test [rsp], eax
        }
    }

    /// <summary>vzeroupper, without which later scalar code would crawl; leave; pop rsi; ret</summary>
    public void Leave() => Write(0xC5, 0xF8, 0x77, 0xC9, 0x5E, 0xC3);

    private void WriteRex(int first, Register last) => Write(0x48 | first >> 3 << 2 | (int)last >> 3);

    private void WriteMemory(int first, Register block, int offset, int unit)
    {
        bool isShort = offset % unit == 0 && offset / unit is >= sbyte.MinValue and <= sbyte.MaxValue;
        Write((isShort ? 0x40 : 0x80) | (first & 7) << 3 | (int)block & 7);
        if (block == Register.Rsp)
            Write(0x24); // It can be named only through an index byte.
        if (isShort)
            Write(offset / unit);
        else
            WriteInt(offset);
    }

    private void Write(params ReadOnlySpan<int> values)
    {
        foreach (int value in values)
            bytes.Add((byte)value);
    }

    private void WriteInt(int value) => Write(value, value >> 8, value >> 16, value >> 24);
}
