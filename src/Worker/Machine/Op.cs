namespace EpiSweep.Worker.Machine;

/// <summary>What an <see cref="Instruction"/> does to each lane of its operands. They are doubles unless it says otherwise.</summary>
internal enum Op : byte
{
    /// <summary>Writes the second operand to the home of the first.</summary>
    Store,

    Add,
    Subtract,
    Multiply,
    Divide,
    MultiplyAdd,
    Sqrt,
    Floor,

    /// <summary>The larger. Of two zeros, or with a NaN, it may be the second.</summary>
    Larger,

    /// <summary>The smaller. Of two zeros, or with a NaN, it may be the second.</summary>
    Smaller,

    // A comparison gives all ones or all zeros, and Select takes that, then the value for each.
    Less,
    LessOrEqual,
    Equal,
    Select,

    // Bits. A shift goes as far as the instruction's immediate says.
    And,
    Or,
    Xor,
    AddLongs,
    ShiftLongsLeft,
    ShiftLongsRight,
    AddWords,
    SubtractWords,
    ShiftWordsLeft,
    ShiftWordsRight,

    /// <summary>The first 32 bits at the operand's home, in every lane.</summary>
    RepeatWord,

    // Single precision.
    WordsToFloats,
    AddFloats,
    MultiplyFloats,
    DivideFloats,
    MultiplyAddFloats,
    SqrtFloats,
    LowerFloatsToDoubles,
    UpperFloatsToDoubles,
}
