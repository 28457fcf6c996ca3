using System.Runtime.CompilerServices;

namespace EpiSweep.Worker.Machine.X64;

/// <summary>
/// A routine as x86-64 machine code: two nested loops, over steps and over vectors, that call nothing. The inner loop has
/// its pointers and its count in registers, and the outer one in the block of arguments.
/// </summary>
internal sealed unsafe class MachineLoop
{
    private const Register Block = Register.R11;
    private const Register Count = Register.R10;
    private const int StepsAt = 6 * sizeof(long);
    private const int LanesAt = 7 * sizeof(long);

    // Windows wants these vector registers back as they were.
    private static readonly int[] Preserved = OperatingSystem.IsWindows() ? [.. Enumerable.Range(6, 10)] : [];

    // Given back when the loop is collected.
    private readonly ExecutableMemory memory;
    private readonly delegate* unmanaged[SuppressGCTransition]<Arguments*, void> entry;

    private MachineLoop(ExecutableMemory memory, int start)
    {
        this.memory = memory;
        entry = (delegate* unmanaged[SuppressGCTransition]<Arguments*, void>)(memory.Start + start);
    }

    public static Loop For(Routine routine)
    {
        var shape = LoopShape.For(routine);
        MachineLoop single = Write(routine, shape);
        if (!shape.IsWorthPairing)
            return single.Run;
        Routine pair = Unrolling.TwoStepsOf(routine);
        return new Paired(Write(pair, LoopShape.ForPair(pair)), single).Run;
    }

    private static MachineLoop Write(Routine routine, LoopShape shape)
    {
        var assembler = new Assembler(routine.Width, routine.Constants);
        var registers = new RegisterFile(routine.Width, assembler, firstSpill: Preserved.Length * (int)routine.Width);
        Address SavedAt(int place) => new(Pointer.Stack, place * (int)routine.Width);

        int loops = assembler.Position;
        WriteLoops(routine, shape, new StepWriter(routine, shape, assembler, registers), assembler);
        for (int i = 0; i < Preserved.Length; i++)
            assembler.Move(Preserved[i], SavedAt(i));
        assembler.Leave();

        // The entry comes last, when the size of the frame is known.
        int start = assembler.Position;
        assembler.Move(Block, OperatingSystem.IsWindows() ? Register.Rcx : Register.Rdi);
        assembler.Enter(registers.FrameBytes);
        for (int i = 0; i < Preserved.Length; i++)
            assembler.Store(SavedAt(i), Preserved[i]);
        assembler.Jump(loops);
        return new MachineLoop(new ExecutableMemory(assembler.Bytes), start);
    }

    private static void WriteLoops(Routine routine, LoopShape shape, StepWriter step, Assembler assembler)
    {
        int lanes = shape.Interleaved * routine.LanesPerVector;
        var overSteps = new Direction(StepsAt, 1, stride => stride.PerStep);
        var overVectors = new Direction(LanesAt, lanes, stride => stride.PerLane * lanes);
        (Direction outer, Direction inner) = shape.StepsInside ? (overVectors, overSteps) : (overSteps, overVectors);

        Stride[] used = routine.StridesInUse();
        int outerStart = assembler.Position;
        foreach (Stride stride in used)
            assembler.Load(Assembler.RegisterOf(stride.Pointer), Block, (int)stride.Pointer * sizeof(long));
        assembler.Load(Count, Block, inner.CountAt);
        step.LoadResidents();

        int innerStart = assembler.Position;
        step.WriteStep();
        foreach (Stride stride in used.Where(stride => inner.Bytes(stride) != 0))
            assembler.Add(Assembler.RegisterOf(stride.Pointer), inner.Bytes(stride));
        assembler.Add(Count, -inner.Taken);
        assembler.JumpIfPositive(innerStart);

        step.StoreResidents();
        foreach (Stride stride in used.Where(stride => outer.Bytes(stride) != 0))
            assembler.Add(Block, (int)stride.Pointer * sizeof(long), outer.Bytes(stride));
        assembler.Add(Block, outer.CountAt, -outer.Taken);
        assembler.JumpIfPositive(outerStart);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Run(nint slots, nint coefficients, nint inputs, nint outputs, nint scratch, int steps, int lanes)
    {
        var arguments = new Arguments(slots, coefficients, inputs, outputs, scratch, inputs, steps, lanes);
        Enter(&arguments);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Enter(Arguments* arguments)
    {
        entry(arguments);
        GC.KeepAlive(memory);
    }

    /// <summary>Takes the steps two at a time, and then an odd one from where that loop has left the pointers.</summary>
    private sealed class Paired(MachineLoop pairs, MachineLoop single)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Run(nint slots, nint coefficients, nint inputs, nint outputs, nint scratch, int steps, int lanes)
        {
            var arguments = new Arguments(slots, coefficients, inputs, outputs, scratch, inputs, steps / 2, lanes);
            if (steps > 1)
                pairs.Enter(&arguments);
            if (steps % 2 == 0)
                return;
            arguments = arguments with { Steps = 1 };
            single.Enter(&arguments);
        }
    }

    /// <summary>One of the two loops: where its count is, how much of it each turn takes, and how far pointers move.</summary>
    private sealed record Direction(int CountAt, int Taken, Func<Stride, int> Bytes);

    private readonly record struct Arguments(
        nint Slots,
        nint Coefficients,
        nint Inputs,
        nint Outputs,
        nint Scratch,
        nint Clock,
        nint Steps,
        nint Lanes
    );
}
