namespace EpiSweep.Worker.Machine;

internal static class Unrolling
{
    /// <summary>A routine whose step is two of the given one's. What the first hands to the second skips memory.</summary>
    public static Routine TwoStepsOf(Routine single)
    {
        Routine pair = single.Blank(stride => stride with { PerStep = 2 * stride.PerStep });
        Dictionary<Value, Value> handedOn = [];
        for (int step = 0; step < 2; step++)
        {
            Dictionary<Value, Value> values = new(handedOn);
            int OffsetOf(Address home) => home.Offset + step * single.StrideOf(home.Pointer).PerStep;
            Value Find(Value value) =>
                values.TryGetValue(value, out Value? known) ? known
                : single.BitsOf(value) is { } bits ? pair.Constant(bits)
                : pair.Load(value.Home!.Pointer, OffsetOf(value.Home));

            foreach ((Op op, Value? result, Value[] operands, byte immediate) in single.Body)
            {
                if (result is not null)
                    values[result] = pair.Add(new(op, new Value(), Array.ConvertAll(operands, Find), immediate));
                else if (step == 0 && single.StrideOf(operands[0].Home!.Pointer).PerStep == 0)
                    handedOn[operands[0]] = Find(operands[1]);
                else
                    pair.Store(operands[0].Home!.Pointer, OffsetOf(operands[0].Home!), Find(operands[1]));
            }
        }
        return pair;
    }
}
