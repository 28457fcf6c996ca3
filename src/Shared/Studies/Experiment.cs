using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;

namespace EpiSweep.Shared.Studies;

/// <summary>Everything that turns one cell's axis values into one row of results. It knows no other cells.</summary>
/// <param name="Axes">The names of the values that make a cell.</param>
/// <param name="Parameters">
/// Every parameter, the axes included, sorted by ordinal name so that sweeping one renumbers none. In each formula
/// Parameter(k) is the value of the k-th axis.
/// </param>
public sealed record Experiment(
    Model Model,
    Theory Theory,
    RunSettings Run,
    ImmutableArray<string> Axes,
    ImmutableArray<NamedFormula> Parameters
)
{
    private readonly Evaluator parameterValues = new([.. Parameters.Select(parameter => parameter.Formula)]);

    public ImmutableArray<NamedFormula> Parameters { get; } = Parameters;

    /// <summary>The values that the Parameter leaves of the model and the theory take in a cell.</summary>
    public double[] ParameterValues(ReadOnlySpan<double> cell) => parameterValues.Evaluate(cell);
}
