namespace EpiSweep.Worker.Machine.X64;

/// <summary>What a list of instructions asks of memory, registers and time.</summary>
internal static class StepMeasures
{
    /// <summary>What the step reads from such places, the most often read first.</summary>
    public static Value[] MostRead(this List<MachineInstruction> step, Func<Address, bool> isWanted) =>
        [
            .. step.SelectMany(instruction => instruction.Reads)
                .Where(value => value.Home is { } home && isWanted(home))
                .CountBy(value => value)
                .OrderByDescending(reads => reads.Value)
                .Select(reads => reads.Key),
        ];

    /// <summary>The largest number of computed and carried values that wait for a use at one time.</summary>
    public static int MostLive(this List<MachineInstruction> step, HashSet<Value> carried)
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

    /// <summary>In instructions, each of which waits for the one before.</summary>
    public static int LongestChain(this List<MachineInstruction> step)
    {
        Dictionary<Value, int> lengths = [];
        foreach (MachineInstruction instruction in step)
            if (instruction.Result is { } result)
                lengths[result] = 1 + instruction.Reads.Max(lengths.GetValueOrDefault);
        return lengths.Values.Append(1).Max();
    }
}
