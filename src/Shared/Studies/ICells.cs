namespace EpiSweep.Shared.Studies;

/// <summary>The cells of a study, computed from their index. The last axis varies fastest.</summary>
public interface ICells
{
    long Count { get; }

    /// <summary>In the order of <see cref="Experiment.Axes"/>: sampled axes first, then those of the grid.</summary>
    ImmutableArray<Axis> Axes { get; }

    /// <summary>The value of each axis in one cell.</summary>
    double[] ValuesOf(long cell);

    /// <summary>The index of a cell with exactly these values, if there is one.</summary>
    long? IndexOf(ReadOnlySpan<double> values);
}

/// <param name="Values">
/// For a grid axis, its distinct values in the user's order. For a sampled axis, its value in each sample or point.
/// </param>
/// <param name="IsSampled">Whether it comes from a Latin hypercube or a points file; those axes vary together.</param>
public sealed record Axis(string Name, IReadOnlyList<double> Values, bool IsSampled, bool IsLogarithmic);
