using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Machine.X64;

/// <summary>
/// How a loop goes through steps and vectors. Each instruction waits for earlier ones, so the processor is kept busy only
/// with several chains of them in flight, which is worth some spills. The shape changes no result. The limits here are
/// those that did best on 200 kernels of published and test models, on Zen 5 at both widths.
/// </summary>
/// <param name="Interleaved">How many vectors go through each instruction together.</param>
/// <param name="StepsInside">
/// Whether those vectors take all steps at once. If not, the whole bundle takes one step at a time with its slots in
/// memory, and the processor overlaps its vectors by itself.
/// </param>
/// <param name="Residents">What stays in registers from step to step.</param>
internal sealed record LoopShape(int Interleaved, bool StepsInside, Value[] Residents)
{
    private const int MostInterleaved = 4;

    // A longer step has enough in it that is independent.
    private const int LongestInterleaved = 400;

    // The chains that keep the processor busy, and the fewest with which one vector alone is worth taking through two steps.
    private const int ChainsEnough = 6;
    private const int ChainsOfPair = 3;

    // With fewer for each slot that it changes, a step spends more time on loads and stores than on arithmetic.
    private const int InstructionsForEachSlot = 5;

    // For the operands and the result of one instruction.
    private const int Spare = 4;

    /// <summary>Whether two steps should share the loads and stores of their slots, as <see cref="ForPair"/> has it.</summary>
    public bool IsWorthPairing { get; private init; }

    public static LoopShape For(Routine routine, List<MachineInstruction> step)
    {
        if (!routine.TakesSteps || step.Count > LongestInterleaved)
            return new(1, StepsInside: false, []);

        HashSet<Value> written = [.. step.Where(one => one.IsStore).Select(store => store.Operands[0])];
        Value[] lasting = MostRead(step, home => routine.StrideOf(home.Pointer).PerStep == 0);
        Value[] state = [.. lasting.Where(value => written.Contains(value) && !routine.Records.Contains(value))];
        int most = Math.Min(MostInterleaved, Lanes.Count / routine.LanesPerVector);
        int registers = RegisterFile.CountAt(routine.Width);

        // With less than the whole bundle in flight, waiting for the previous step costs more than going through memory.
        bool isWhole = most * routine.LanesPerVector == Lanes.Count;
        int held = most * state.Length + Spare;
        if (state.Length > 0 && (!isWhole || held > registers))
            return StepByStep(step, most, changed: lasting.Count(written.Contains));

        // One register is kept for loads. The rest go to the records, and then to what is read most often.
        int free = registers - Math.Max(held, most * MostLive(step, [.. state]));
        List<Value> residents = [.. state];
        foreach (Value value in lasting.Except(state).OrderBy(value => !written.Contains(value)))
        {
            int size = routine.StrideOf(value.Home!.Pointer).PerLane == 0 ? 1 : most;
            if (size >= free)
                continue;
            residents.Add(value);
            free -= size;
        }
        return new(most, StepsInside: true, [.. residents]);
    }

    /// <summary>One vector goes through both steps, and registers that it leaves free keep what all vectors read.</summary>
    public static LoopShape ForPair(Routine pair, List<MachineInstruction> steps)
    {
        int free = RegisterFile.CountAt(pair.Width) - MostLive(steps, []) - Spare;
        Value[] shared = MostRead(steps, home => pair.StrideOf(home.Pointer).PerLane == 0);
        return new(1, StepsInside: false, [.. shared.Take(free)]);
    }

    private static LoopShape StepByStep(List<MachineInstruction> step, int most, int changed)
    {
        double chains = (double)step.Count / LongestChain(step);
        int interleaved = 1;
        while (interleaved < most && interleaved * chains < ChainsEnough)
            interleaved *= 2;
        return new(interleaved, StepsInside: false, [])
        {
            IsWorthPairing = chains >= ChainsOfPair && changed * InstructionsForEachSlot >= step.Count,
        };
    }

    /// <summary>What the step reads from such places, the most often read first.</summary>
    private static Value[] MostRead(List<MachineInstruction> step, Func<Address, bool> isWanted) =>
        [
            .. step.SelectMany(instruction => instruction.Reads)
                .Where(value => value.Home is { } home && isWanted(home))
                .CountBy(value => value)
                .OrderByDescending(reads => reads.Value)
                .Select(reads => reads.Key),
        ];

    private static int LongestChain(List<MachineInstruction> step)
    {
        Dictionary<Value, int> lengths = [];
        foreach (MachineInstruction instruction in step)
            if (instruction.Result is { } result)
                lengths[result] = 1 + instruction.Reads.Max(lengths.GetValueOrDefault);
        return lengths.Values.Append(1).Max();
    }

    /// <summary>The largest number of computed and carried values that wait for a use at one time.</summary>
    private static int MostLive(List<MachineInstruction> step, HashSet<Value> carried)
    {
        HashSet<Value> live =
        [
            .. step.Where(one => one.IsStore && carried.Contains(one.Operands[0])).Select(store => store.Operands[1]),
        ];
        int most = live.Count;
        for (int i = step.Count - 1; i >= 0; i--)
        {
            if (step[i].Result is { } result)
                live.Remove(result);
            live.UnionWith(step[i].Reads.Where(read => read.Home is null || carried.Contains(read)));
            most = Math.Max(most, live.Count);
        }
        return most;
    }
}
