using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Computes a value into a local, or stores a value that has been computed.</summary>
internal sealed record Operation(Expression Value, Target Target, int Row)
{
    /// <summary>The leaves and computed values that it needs.</summary>
    public IEnumerable<Expression> Reads => Target == Target.Local ? OperandsOf(Value) : [Value];

    /// <summary>A comparison gets no local, which would widen its mask to a vector.</summary>
    public static bool IsMadeWhereUsed(Expression node) =>
        node.Operator is Operator.Less or Operator.LessOrEqual or Operator.Equal;

    private static IEnumerable<Expression> OperandsOf(Expression node) =>
        node.Operands.SelectMany(operand => IsMadeWhereUsed(operand) ? OperandsOf(operand) : [operand]);
}

internal enum Target
{
    Local,
    Slot,
    Output,
}
