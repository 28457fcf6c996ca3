namespace EpiSweep.Worker.Machine.X64;

/// <summary>Writes one step of a few vectors, an instruction of each in turn, and gives their values registers.</summary>
internal sealed class StepWriter
{
    private readonly Dictionary<Value, Temporary[]> temporaries = [];
    private readonly List<Use> code = [];
    private readonly Dictionary<Temporary, (int Register, Address Home)> residents = [];
    private readonly List<Temporary> changed = [];
    private readonly Routine routine;
    private readonly int copies;
    private readonly Assembler assembler;
    private readonly RegisterFile registers;

    public StepWriter(Routine routine, LoopShape shape, Assembler assembler, RegisterFile registers)
    {
        (this.routine, copies, this.assembler, this.registers) = (routine, shape.Interleaved, assembler, registers);
        foreach (MachineInstruction instruction in shape.Step)
            for (int copy = 0; copy < copies; copy++)
                code.Add(CopyOf(instruction, copy));
        int register = RegisterFile.CountAt(routine.Width);
        foreach (Temporary resident in shape.Residents.SelectMany(CopiesOf).Distinct())
            residents[resident] = (--register, resident.Home!);
        for (int position = code.Count - 1; position >= 0; position--)
            LookBack(position);
    }

    /// <summary>How many instructions a step comes to, with its loads, moves and spills.</summary>
    public static int Length(Routine routine, LoopShape shape)
    {
        var assembler = new Assembler(routine.Width, []);
        var writer = new StepWriter(
            routine,
            shape,
            assembler,
            new RegisterFile(routine.Width, assembler, firstSpill: 0)
        );
        writer.LoadResidents();
        int before = assembler.VectorInstructions;
        writer.WriteStep();
        return assembler.VectorInstructions - before;
    }

    /// <summary>Before the first step.</summary>
    public void LoadResidents()
    {
        foreach (var (resident, (register, home)) in residents)
        {
            assembler.Move(register, home);
            registers.Put(resident, register);
            if (changed.Contains(resident))
                resident.Home = null;
            else
                registers.Lock(register);
        }
    }

    public void WriteStep()
    {
        foreach (Use use in code)
        {
            registers.InUse = use.Reads;
            foreach (Temporary operand in use.Reads)
                operand.Uses.Pop();
            Write(use);
            Array.ForEach(use.Reads, registers.Release);
            registers.Now++;
        }
    }

    /// <summary>After the last step.</summary>
    public void StoreResidents()
    {
        foreach (Temporary resident in changed)
            assembler.Store(residents[resident].Home, residents[resident].Register);
    }

    // The truth table for the same operands in another order.
    private static int Reordered(int table, int[] order)
    {
        int result = 0;
        for (int bits = 0; bits < 8; bits++)
        {
            int original = 0;
            for (int place = 0; place < 3; place++)
                original |= (bits >> 2 - place & 1) << 2 - order[place];
            result |= (table >> original & 1) << bits;
        }
        return result;
    }

    private Use CopyOf(MachineInstruction instruction, int copy)
    {
        Temporary[] operands = Array.ConvertAll(instruction.Operands, operand => CopiesOf(operand)[copy]);
        int mask = instruction.Mask == 0 ? 0 : 1 + copy;
        return instruction.IsStore
            ? new(instruction, operands[0], operands[1..], mask, operands[0].Home)
            : new(instruction, instruction.Result is { } result ? CopiesOf(result)[copy] : null, operands, mask, null);
    }

    // What is the same in all lanes is one value for all vectors.
    private Temporary[] CopiesOf(Value value)
    {
        if (temporaries.TryGetValue(value, out Temporary[]? known))
            return known;
        int apart = value.Home is null ? 0 : routine.StrideOf(value.Home.Pointer).PerLane * routine.LanesPerVector;
        var all = new Temporary[copies];
        for (int copy = 0; copy < copies; copy++)
            all[copy] =
                value.Home is not { } home ? new Temporary(null)
                : apart == 0 && copy > 0 ? all[0]
                : new Temporary(home with { Offset = home.Offset + copy * apart });
        return temporaries[value] = all;
    }

    // Notes when each value is read, and lets the value that a resident becomes be made in that resident's register.
    private void LookBack(int position)
    {
        (MachineInstruction instruction, Temporary? result, Temporary[] reads, _, _) = code[position];
        foreach (Temporary operand in reads)
        {
            operand.LastUse = Math.Max(operand.LastUse, position);
            operand.Uses.Push(position);
        }
        if (instruction.IsStore && residents.TryGetValue(result!, out var resident))
        {
            changed.Add(result!);
            registers.Reserve(resident.Register, position);
            reads[0].Destination = resident.Register;
        }
        else if (
            instruction.Opcode.Form is Form.MultiplyAdd or Form.TernaryLogic or Form.Merge
            && !Array.Exists(reads, read =>
                residents.TryGetValue(read, out var own) && own.Register == result!.Destination
            )
            && Array.Find(Overwritable(code[position]), read => read.Home is null && read.LastUse == position)
                is { } dying
        )
            dying.Destination = result!.Destination;
    }

    private static Temporary[] Overwritable(Use use) =>
        use.Instruction.Opcode.Form == Form.Merge ? use.Reads[..1] : use.Reads;

    private void Write(Use use)
    {
        (Opcode opcode, int immediate) = (use.Instruction.Opcode, use.Instruction.Immediate);
        (Temporary[] reads, int mask) = (use.Reads, use.Mask);
        switch (opcode.Form)
        {
            case Form.Store when mask != 0:
                assembler.Vector(opcode, InRegister(reads[0]), 0, use.Target!, mask: mask);
                break;
            case Form.Store:
                WriteStore(use.Result!, use.Target!, reads[0]);
                break;
            case Form.MultiplyAdd or Form.TernaryLogic or Form.Merge:
                WriteOverwriting(use);
                break;
            case Form.Binary or Form.Commutative or Form.Blend:
                bool swaps = opcode.Form == Form.Commutative && IsBetterInMemory(reads[0], reads[1]);
                int first = InRegister(reads[swaps ? 1 : 0]);
                immediate = opcode.Form == Form.Blend ? InRegister(reads[2]) << 4 : immediate;
                Operand second = Anywhere(reads[swaps ? 0 : 1]);
                if (use.Result is null)
                    assembler.Vector(opcode, mask, first, second, immediate);
                else
                    assembler.Vector(opcode, Target(use.Result), first, second, immediate, mask);
                break;
            case Form.Unary or Form.Broadcast:
                Operand only = opcode.Form == Form.Unary ? Anywhere(reads[0]) : reads[0].Home!;
                assembler.Vector(opcode, Target(use.Result!), 0, only, immediate);
                break;
            case Form.Shift:
                int shifted = InRegister(reads[0]);
                assembler.Vector(opcode, opcode.Extension, Target(use.Result!), shifted, immediate);
                break;
            case Form.Widen:
                WriteWidening(opcode, use.Result!, Where(reads[0]), isUpper: immediate == 1);
                break;
        }
    }

    // Memory gives either half as it is, a register only its lower one.
    private void WriteWidening(Opcode opcode, Temporary result, Operand source, bool isUpper)
    {
        int target = Target(result);
        if (isUpper && source.Memory is { } home)
            source = home with { Offset = home.Offset + (int)routine.Width / 2 };
        else if (isUpper)
        {
            assembler.Vector(Opcode.UpperHalfOf(routine.Width), source.Register, 0, target, immediate: 1);
            source = target;
        }
        assembler.Vector(opcode, target, 0, source);
    }

    private void WriteStore(Temporary old, Address target, Temporary value)
    {
        if (residents.TryGetValue(old, out var resident))
        {
            if (value.Register != resident.Register)
            {
                registers.Vacate(resident.Register);
                assembler.Move(resident.Register, Where(value));
                if (!value.IsInRegister || !registers.IsLocked(value.Register))
                    registers.Put(value, resident.Register);
            }
            registers.Lock(resident.Register);
            return;
        }

        // A joined instruction may read the old value later than the routine did.
        if (old.Uses.Count > 0 && old.Home == target)
        {
            registers.InUse = [old, value];
            InRegister(old);
            old.Home = null;
        }
        assembler.Store(target, InRegister(value));
        value.Home ??= target;
    }

    private void WriteOverwriting(Use use)
    {
        (Opcode opcode, int immediate) = (use.Instruction.Opcode, use.Instruction.Immediate);
        (Temporary result, Temporary[] reads) = (use.Result!, use.Reads);
        int Merit(Temporary read) =>
            !read.IsInRegister ? (read.Uses.Count == 0 ? 2 : 1)
            : !registers.CanHold(read.Register, result) ? 0
            : read.Register == result.Destination ? 4
            : 3;
        int lost = Array.IndexOf(reads, Overwritable(use).MaxBy(Merit));
        (int second, int third) = (lost == 0 ? 1 : 0, lost == 2 ? 1 : 2);
        if (opcode.Form != Form.Merge && IsBetterInMemory(reads[second], reads[third]))
            (second, third) = (third, second);

        int kept = InRegister(reads[second]);
        Operand last = Anywhere(reads[third]);
        Operand overwritten = Anywhere(reads[lost]);
        int target = reads[lost].Register;
        if (!reads[lost].IsInRegister || !registers.CanHold(target, result))
            assembler.Move(target = registers.Take(result, whileReading: false), overwritten);
        registers.Put(result, target);
        if (reads[third] == reads[lost])
            last = target;

        if (opcode.Form == Form.MultiplyAdd)
            opcode = opcode.InOrder(
                lost == 2 ? 231
                : third == 2 ? 213
                : 132
            );
        else if (opcode.Form == Form.TernaryLogic)
            immediate = Reordered(immediate, [lost, second, third]);
        assembler.Vector(opcode, target, kept, last, immediate, use.Mask);
    }

    private static bool IsBetterInMemory(Temporary one, Temporary other) =>
        !one.IsInRegister && (other.IsInRegister || one.Uses.Count < other.Uses.Count);

    private static Operand Where(Temporary value) => value.IsInRegister ? (Operand)value.Register : value.Home!;

    private int Target(Temporary result)
    {
        registers.Put(result, registers.Take(result, whileReading: true));
        return result.Register;
    }

    private int InRegister(Temporary value)
    {
        if (!value.IsInRegister)
            Fetch(value, registers.Take(value, whileReading: false));
        return value.Register;
    }

    // What is read again gets a register if one is free, since a processor loads fewer vectors in a cycle than it computes.
    private Operand Anywhere(Temporary value)
    {
        if (
            !value.IsInRegister
            && value.Uses.Count > 0
            && registers.FindFree(value, whileReading: false) is >= 0 and var free
        )
            Fetch(value, free);
        return Where(value);
    }

    private void Fetch(Temporary value, int register)
    {
        assembler.Move(register, value.Home!);
        registers.Put(value, register);
    }

    /// <summary>An instruction for one of the vectors.</summary>
    /// <param name="Result">For a store, the value that was at its <paramref name="Target"/>.</param>
    private sealed record Use(
        MachineInstruction Instruction,
        Temporary? Result,
        Temporary[] Reads,
        int Mask,
        Address? Target
    );
}
