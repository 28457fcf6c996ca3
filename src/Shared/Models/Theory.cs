using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Models;

/// <summary>What theorems say about a cell, as formulas of the parameters.</summary>
/// <param name="Quantities">Each is a result column. NaN means that it does not apply.</param>
public sealed record Theory(ImmutableArray<NamedFormula> Quantities, Expression? ExtinctIf, Expression? PersistentIf)
{
    public static Theory None { get; } = new([], null, null);
}
