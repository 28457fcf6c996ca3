using System.Numerics;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Machine.X64;

/// <summary>
/// How a loop goes through steps and vectors. Each instruction waits for earlier ones, so the processor is kept busy only
/// with several vectors in flight, and registers limit how many. The shape changes no result.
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

    // For the operands and the result of one instruction.
    private const int Spare = 4;

    public static LoopShape For(Routine routine, List<MachineInstruction> step)
    {
        if (!routine.TakesSteps || step.Count > LongestInterleaved)
            return new(1, StepsInside: false, []);

        int registers = RegisterFile.CountAt(routine.Width);
        int most = Math.Min(MostInterleaved, Lanes.Count / routine.LanesPerVector);
        int Fitting(int each) => Math.Min(most, 1 << BitOperations.Log2((uint)(registers / Math.Max(1, each))));

        HashSet<Value> written = [.. step.Where(one => one.IsStore).Select(store => store.Operands[0])];
        Dictionary<Value, int> reads = step.SelectMany(instruction => instruction.Reads)
            .Where(value => value.Home is { } home && routine.StrideOf(home.Pointer).PerStep == 0)
            .CountBy(value => value)
            .ToDictionary();
        Value[] state = [.. reads.Keys.Where(value => written.Contains(value) && !routine.Records.Contains(value))];
        int live = MostLive(step, [.. state]);
        int interleaved = Fitting(live);
        int free = registers - Math.Max(interleaved * live, interleaved * state.Length + Spare);

        // With less than half a bundle in flight, waiting for the previous step costs more than going through memory.
        if (free < 0 || 2 * interleaved * routine.LanesPerVector < Lanes.Count)
            return new(Math.Max(2, Fitting(MostLive(step, []) + 1)), StepsInside: false, []);

        // One register is kept for loads. The rest go to the records, and then to what is read most often.
        List<Value> residents = [.. state];
        foreach (Value value in reads.Keys.Except(state).OrderBy(value => (!written.Contains(value), -reads[value])))
        {
            int size = routine.StrideOf(value.Home!.Pointer).PerLane == 0 ? 1 : interleaved;
            if (size >= free)
                continue;
            residents.Add(value);
            free -= size;
        }
        return new(interleaved, StepsInside: true, [.. residents]);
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
