namespace EpiSweep.Shared.Expressions;

/// <summary>Keeps one object for each distinct formula, for as long as someone else holds it.</summary>
internal static class ExpressionPool
{
    private const int SmallestSweep = 1 << 16;

    private static readonly Dictionary<Key, WeakReference<Expression>> Known = [];
    private static readonly Lock Gate = new();
    private static int sweepAt = SmallestSweep;
    private static long lastSerial;

    public static Expression Get(Operator op, ReadOnlySpan<Expression> operands, double value = 0, int index = 0)
    {
        var key = new Key(
            op,
            op == Operator.Constant ? BitConverter.DoubleToInt64Bits(value) : index,
            operands.Length > 0 ? operands[0].Serial : 0,
            operands.Length > 1 ? operands[1].Serial : 0,
            operands.Length > 2 ? operands[2].Serial : 0
        );
        lock (Gate)
        {
            if (Known.TryGetValue(key, out var weak) && weak.TryGetTarget(out Expression? known))
                return known;
            if (Known.Count >= sweepAt)
                Sweep();
            var made = new Expression(op, [.. operands], value, index, ++lastSerial);
            Known[key] = new WeakReference<Expression>(made);
            return made;
        }
    }

    private static void Sweep()
    {
        foreach (var (key, weak) in Known)
            if (!weak.TryGetTarget(out _))
                Known.Remove(key);
        sweepAt = Math.Max(SmallestSweep, 2 * Known.Count);
    }

    private readonly record struct Key(Operator Operator, long Bits, long A, long B, long C);
}
