namespace EpiSweep.Worker.Machine.X64;

/// <summary>A vector instruction of x86-64 as volume 2 of Intel's manual lists it, under its mnemonic.</summary>
/// <param name="Map">1 for 0F, 2 for 0F 38, 3 for 0F 3A.</param>
/// <param name="Prefix">0 for none, 1 for 66.</param>
/// <param name="HasWideLanes">The W bit: lanes of 64 bits. Under AVX2 only a multiply-add sets it.</param>
internal sealed record Opcode(Form Form, byte Map, byte Prefix, byte Code, bool HasWideLanes)
{
    public static readonly Opcode Load = Doubles(Form.Unary, 0x10); // vmovupd
    public static readonly Opcode Store = Doubles(Form.Store, 0x11); // vmovupd
    public static readonly Opcode AndNot = Doubles(Form.Binary, 0x55); // vandnpd
    public static readonly Opcode Compare = Doubles(Form.Binary, 0xC2); // vcmppd
    public static readonly Opcode BlendByVector = new(Form.Blend, 3, 1, 0x4B, false); // vblendvpd
    public static readonly Opcode BlendByMask = new(Form.Binary, 2, 1, 0x65, true); // vblendmpd
    public static readonly Opcode TernaryLogic = new(Form.TernaryLogic, 3, 1, 0x25, true); // vpternlogq
    public static readonly Opcode RotateWords = Shift(0x72, 1, wide: false); // vprold
    public static readonly Opcode RotateLongs = Shift(0x72, 1, wide: true); // vprolq

    /// <summary>What a shift has in the place of a register's number.</summary>
    public byte Extension { get; private init; }

    /// <summary>Roughly how long its result takes, on the processors of AMD and Intel since 2019.</summary>
    public int Cycles =>
        (Form, Code) switch
        {
            (Form.Store, _) => 0,
            (Form.MultiplyAdd, _) => 4,
            (_, 0x59 or 0x5A or 0x5B) => 3, // products and conversions
            (_, 0x5E) => HasWideLanes ? 13 : 10, // quotients
            (_, 0x51) => HasWideLanes ? 20 : 15, // roots
            _ => 2,
        };

    public bool TakesImmediate => Map == 3 || Form == Form.Shift || Code == Compare.Code;

    /// <summary>vextractf64x4 or vextractf128</summary>
    public static Opcode UpperHalfOf(VectorWidth width) =>
        new(Form.Unary, 3, 1, (byte)(width == VectorWidth.Bits512 ? 0x1B : 0x19), true);

    public static Opcode Of(Op op) =>
        op switch
        {
            Op.Store => Store,
            Op.Add => Doubles(Form.Commutative, 0x58), // vaddpd
            Op.Subtract => Doubles(Form.Binary, 0x5C), // vsubpd
            Op.Multiply => Doubles(Form.Commutative, 0x59), // vmulpd
            Op.Divide => Doubles(Form.Binary, 0x5E), // vdivpd
            Op.MultiplyAdd => new(Form.MultiplyAdd, 2, 1, 0x98, true), // vfmadd132pd
            Op.Sqrt => Doubles(Form.Unary, 0x51), // vsqrtpd
            Op.Floor => new(Form.Unary, 3, 1, 0x09, true), // vroundpd, vrndscalepd
            Op.Larger => Doubles(Form.Binary, 0x5F), // vmaxpd
            Op.Smaller => Doubles(Form.Binary, 0x5D), // vminpd
            Op.Less or Op.LessOrEqual or Op.Equal => Compare,
            Op.And => Doubles(Form.Commutative, 0x54), // vandpd
            Op.Or => Doubles(Form.Commutative, 0x56), // vorpd
            Op.Xor => Doubles(Form.Commutative, 0x57), // vxorpd
            Op.AddLongs => new(Form.Commutative, 1, 1, 0xD4, true), // vpaddq
            Op.ShiftLongsLeft => Shift(0x73, 6, wide: true), // vpsllq
            Op.ShiftLongsRight => Shift(0x73, 2, wide: true), // vpsrlq
            Op.AddWords => new(Form.Commutative, 1, 1, 0xFE, false), // vpaddd
            Op.SubtractWords => new(Form.Binary, 1, 1, 0xFA, false), // vpsubd
            Op.ShiftWordsLeft => Shift(0x72, 6, wide: false), // vpslld
            Op.ShiftWordsRight => Shift(0x72, 2, wide: false), // vpsrld
            Op.RepeatWord => new(Form.Broadcast, 2, 1, 0x58, false), // vpbroadcastd
            Op.WordsToFloats => Floats(Form.Unary, 0x5B), // vcvtdq2ps
            Op.AddFloats => Floats(Form.Commutative, 0x58), // vaddps
            Op.MultiplyFloats => Floats(Form.Commutative, 0x59), // vmulps
            Op.DivideFloats => Floats(Form.Binary, 0x5E), // vdivps
            Op.MultiplyAddFloats => new(Form.MultiplyAdd, 2, 1, 0x98, false), // vfmadd132ps
            Op.SqrtFloats => Floats(Form.Unary, 0x51), // vsqrtps
            Op.LowerFloatsToDoubles or Op.UpperFloatsToDoubles => Floats(Form.Widen, 0x5A), // vcvtps2pd
            _ => throw new ArgumentOutOfRangeException(nameof(op), op, "It is no single instruction."),
        };

    /// <summary>vfnmadd for a negated product, vfmsub for a negated addend, vfnmsub for both.</summary>
    public Opcode Negating(bool product, bool addend) =>
        this with
        {
            Code = (byte)(Code + (product ? 4 : 0) + (addend ? 2 : 0)),
        };

    /// <summary>A multiply-add of form 132, 213 or 231: the places of the two factors and of the addend.</summary>
    public Opcode InOrder(int digits) =>
        this with
        {
            Code = (byte)(
                Code
                + digits switch
                {
                    132 => 0,
                    213 => 0x10,
                    _ => 0x20,
                }
            ),
        };

    private static Opcode Doubles(Form form, byte code) => new(form, 1, 1, code, true);

    private static Opcode Floats(Form form, byte code) => new(form, 1, 0, code, false);

    private static Opcode Shift(byte code, byte extension, bool wide) =>
        new(Form.Shift, 1, 1, code, wide) { Extension = extension };
}

/// <summary>Where an instruction takes its operands from. One at most can be in memory.</summary>
internal enum Form : byte
{
    Store,

    /// <summary>A register or memory.</summary>
    Unary,

    /// <summary>A register, then a register or memory.</summary>
    Binary,
    Commutative,

    /// <summary>As <see cref="Binary"/>, and a third register that chooses between the two.</summary>
    Blend,

    // Three operands, one of which the result overwrites.
    MultiplyAdd,
    TernaryLogic,

    /// <summary>As <see cref="Binary"/> under a mask. The result overwrites a third operand, whose other lanes stay.</summary>
    Merge,

    /// <summary>A register.</summary>
    Shift,

    /// <summary>The lower half of a register or of memory, or with an immediate of 1 the upper.</summary>
    Widen,

    /// <summary>Memory.</summary>
    Broadcast,
}
