using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>Computes a value, or stores a value that has been computed.</summary>
internal sealed record Operation(Expression Value, Target Target, int Row)
{
    /// <summary>Its operator if that has a loop of its own, which reads and writes scratch rows. Otherwise null.</summary>
    public Operator? OwnLoop => Target == Target.Local && HasOwnLoop(Value) ? Value.Operator : null;

    /// <summary>The leaves and computed values that it needs, unless it finds them in scratch rows.</summary>
    public ImmutableArray<Expression> Reads =>
        OwnLoop is not null ? []
        : Target == Target.Local ? Value.Operands
        : [Value];

    public static bool HasOwnLoop(Expression node) => node.Operator is Operator.Dot or Operator.Lookup;
}

internal enum Target
{
    Local,
    Slot,
    Output,
}
