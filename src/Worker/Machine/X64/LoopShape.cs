using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Machine.X64;

/// <summary>
/// How a loop goes through steps and vectors. Each instruction waits for earlier ones, so the processor is kept busy only
/// with several chains of them in flight, which is worth some spills. The shape changes no result. The limits here are
/// those that did best on 200 kernels of published and test models, on Zen 5 at both widths.
/// </summary>
/// <param name="Step">The instructions, in the order that suits this shape.</param>
/// <param name="Interleaved">How many vectors go through each instruction together.</param>
/// <param name="StepsInside">
/// Whether those vectors take all steps at once. If not, the whole bundle takes one step at a time with its slots in
/// memory, and the processor overlaps its vectors by itself.
/// </param>
/// <param name="Residents">What stays in registers from step to step.</param>
internal sealed record LoopShape(List<MachineInstruction> Step, int Interleaved, bool StepsInside, Value[] Residents)
{
    private const int MostInterleaved = 4;

    // A longer step has enough in it that is independent.
    private const int LongestArranged = 400;

    // The chains that keep the processor busy, and the fewest with which one vector alone is worth taking through two steps.
    private const int ChainsEnough = 6;
    private const int ChainsOfPair = 3;

    // With fewer for each slot that it changes, a step spends more time on loads and stores than on arithmetic.
    private const int InstructionsForEachSlot = 6;

    // A state that fills over half of the registers leaves them if the step would need so many times their number, and
    // has so many instructions for each slot that the slots' loads and stores hardly count.
    private const double MostCrowded = 1.5;
    private const int LongForEachSlot = 10;

    // How many times as long the code may get by scheduling it.
    private const double WorthOfScheduling = 1.03;

    // For the operands and the result of one instruction.
    private const int Spare = 4;

    /// <summary>Whether two steps should share the loads and stores of their slots, as <see cref="ForPair"/> has it.</summary>
    public bool IsWorthPairing { get; private init; }

    public static LoopShape For(Routine routine)
    {
        List<MachineInstruction> step = InstructionSelector.For(routine);
        if (step.Count > LongestArranged)
            return new(step, 1, StepsInside: false, []);
        if (!routine.TakesSteps)
            return InBetterOrder(routine, step, [], order => new(order, 1, StepsInside: false, []));

        HashSet<Value> written = [.. step.Where(one => one.IsStore).Select(store => store.Operands[0])];
        Value[] lasting = step.MostRead(home => routine.StrideOf(home.Pointer).PerStep == 0);
        Value[] state = [.. lasting.Where(value => written.Contains(value) && !routine.Records.Contains(value))];
        int most = Math.Min(MostInterleaved, Lanes.Count / routine.LanesPerVector);
        int registers = RegisterFile.CountAt(routine.Width);

        // With less than the whole bundle in flight, waiting for the previous step costs more than going through memory.
        bool isWhole = most * routine.LanesPerVector == Lanes.Count;
        int held = most * state.Length;
        bool isCrowded =
            2 * held > registers
            && most * step.MostLive([.. state]) > MostCrowded * registers
            && step.Count > LongForEachSlot * state.Length;
        if (state.Length > 0 && (!isWhole || held + Spare > registers || isCrowded))
            return StepByStep(routine, step, most, changed: lasting.Count(written.Contains));

        // One register is kept for loads. The rest go to the records, and then to what is read most often.
        return InBetterOrder(routine, step, [.. state], order =>
        {
            int free = registers - Math.Max(held + Spare, most * order.MostLive([.. state]));
            List<Value> residents = [.. state];
            foreach (Value value in lasting.Except(state).OrderBy(value => !written.Contains(value)))
            {
                int size = routine.StrideOf(value.Home!.Pointer).PerLane == 0 ? 1 : most;
                if (size >= free)
                    continue;
                residents.Add(value);
                free -= size;
            }
            return new(order, most, StepsInside: true, [.. residents]);
        });
    }

    /// <summary>One vector goes through both steps, and registers that it leaves free keep what all vectors read.</summary>
    public static LoopShape ForPair(Routine pair)
    {
        List<MachineInstruction> steps = InstructionSelector.For(pair);
        Value[] shared = steps.MostRead(home => pair.StrideOf(home.Pointer).PerLane == 0);
        int free = RegisterFile.CountAt(pair.Width) - Spare;
        return InBetterOrder(pair, steps, [], order =>
            new(order, 1, StepsInside: false, [.. shared.Take(free - order.MostLive([]))])
        );
    }

    // The scheduler cannot see that a chain which it begins will need many registers later, so both orders are written.
    private static LoopShape InBetterOrder(
        Routine routine,
        List<MachineInstruction> step,
        HashSet<Value> carried,
        Func<List<MachineInstruction>, LoopShape> shapeOf
    )
    {
        LoopShape plain = shapeOf(step);
        LoopShape scheduled = shapeOf(InstructionOrder.For(step, routine.Width, plain.Interleaved, carried));
        return StepWriter.Length(routine, scheduled) <= WorthOfScheduling * StepWriter.Length(routine, plain)
            ? scheduled
            : plain;
    }

    private static LoopShape StepByStep(Routine routine, List<MachineInstruction> step, int most, int changed)
    {
        double chains = (double)step.Count / step.LongestChain();
        int interleaved = 1;
        while (interleaved < most && interleaved * chains < ChainsEnough)
            interleaved *= 2;
        return InBetterOrder(routine, step, [], order => new(order, interleaved, StepsInside: false, [])) with
        {
            IsWorthPairing = chains >= ChainsOfPair && changed * InstructionsForEachSlot >= step.Count,
        };
    }
}
