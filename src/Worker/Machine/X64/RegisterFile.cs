namespace EpiSweep.Worker.Machine.X64;

/// <summary>A value of one vector while registers are given out.</summary>
internal sealed class Temporary(Address? home)
{
    public const int Nowhere = -1;

    /// <summary>Where memory holds it, if anywhere.</summary>
    public Address? Home { get; set; } = home;

    public int Register { get; set; } = Nowhere;

    /// <summary>The register that it will have to end in, so that it is best made there.</summary>
    public int Destination { get; set; } = Nowhere;

    /// <summary>The positions of the instructions that have yet to read it, the next on top.</summary>
    public Stack<int> Uses { get; } = [];

    public int LastUse { get; set; }
    public bool IsInRegister => Register != Nowhere;
}

/// <summary>
/// Which value each vector register holds. When none is free, the value that is needed last gives way, as in Belady's
/// rule, which is hard to beat in straight-line code.
/// </summary>
internal sealed class RegisterFile(VectorWidth width, Assembler assembler, int firstSpill)
{
    // What is in memory already costs no store, and as a rule no instruction to read it back.
    private const int CostOfSpilling = 4;

    private readonly Temporary?[] held = new Temporary?[CountAt(width)];
    private readonly bool[] isLocked = new bool[CountAt(width)];
    private readonly int[] neededAt = [.. Enumerable.Repeat(int.MaxValue, CountAt(width))];
    private readonly Stack<Address> freeSpills = [];

    public int FrameBytes { get; private set; } = firstSpill;

    /// <summary>The position of the instruction that is being written.</summary>
    public int Now { get; set; }

    /// <summary>Its operands, which keep their registers.</summary>
    public Temporary[] InUse { get; set; } = [];

    public static int CountAt(VectorWidth width) => width == VectorWidth.Bits512 ? 32 : 16;

    public void Put(Temporary value, int register)
    {
        if (held[register] is { } earlier)
            earlier.Register = Temporary.Nowhere;
        if (value.IsInRegister)
            held[value.Register] = null;
        (held[register], value.Register) = (value, register);
    }

    /// <summary>From now to the end of the step the register keeps what it has.</summary>
    public void Lock(int register) => isLocked[register] = true;

    public bool IsLocked(int register) => isLocked[register];

    /// <summary>Promises the register to a value that arrives at this position.</summary>
    public void Reserve(int register, int position) => neededAt[register] = position;

    /// <summary>Whether a value could take the register once this instruction has read its operands.</summary>
    public bool CanHold(int register, Temporary value) =>
        held[register] is not { Uses.Count: > 0 } && Suits(register, value);

    /// <summary>A register for a value that is about to be written. Another may have to go to memory for it.</summary>
    /// <param name="whileReading">Whether it is written by the very instruction that reads the operands.</param>
    public int Take(Temporary value, bool whileReading)
    {
        int register = FindFree(value, whileReading);
        if (register == Temporary.Nowhere)
            Evict(register = FindVictim());
        return register;
    }

    public int FindFree(Temporary value, bool whileReading)
    {
        bool IsFree(int register) =>
            CanHold(register, value) && (whileReading || Array.IndexOf(InUse, held[register]) < 0);
        if (value.Destination != Temporary.Nowhere && IsFree(value.Destination))
            return value.Destination;

        // Reserved registers have the highest numbers, and are best left for the values that end in them.
        for (int register = 0; register < held.Length; register++)
            if (IsFree(register))
                return register;
        return Temporary.Nowhere;
    }

    /// <summary>Moves away whatever the register holds that is still needed.</summary>
    public void Vacate(int register)
    {
        if (held[register] is not { Uses.Count: > 0 } value)
            return;
        int other = FindFree(value, whileReading: false);
        if (other == Temporary.Nowhere)
            Evict(register);
        else
        {
            assembler.Move(other, register);
            Put(value, other);
        }
    }

    /// <summary>Call for each operand once its instruction is written.</summary>
    public void Release(Temporary value)
    {
        if (value is { Uses.Count: 0, Home.Pointer: Pointer.Stack })
        {
            freeSpills.Push(value.Home);
            value.Home = null;
        }
    }

    private bool Suits(int register, Temporary value) =>
        !isLocked[register] && (register == value.Destination || value.LastUse <= neededAt[register]);

    private int FindVictim()
    {
        (int victim, long best) = (Temporary.Nowhere, -1);
        for (int register = 0; register < held.Length; register++)
        {
            if (isLocked[register] || Array.IndexOf(InUse, held[register]) >= 0)
                continue;
            long merit = held[register] is { Uses.Count: > 0 } value
                ? (value.Uses.Peek() - Now) * (value.Home is null ? 1 : CostOfSpilling)
                : long.MaxValue;
            if (merit > best)
                (victim, best) = (register, merit);
        }
        return victim;
    }

    private void Evict(int register)
    {
        if (held[register] is not { } value)
            return;
        if (value is { Home: null, Uses.Count: > 0 })
            assembler.Store(value.Home = freeSpills.TryPop(out Address? free) ? free : NewSpill(), register);
        (held[register], value.Register) = (null, Temporary.Nowhere);
    }

    private Address NewSpill() => new(Pointer.Stack, (FrameBytes += (int)width) - (int)width);
}
