namespace EpiSweep.Shared.Statistics;

/// <summary>A change of verdict along the boundary's axis.</summary>
/// <param name="Cell">The value of every axis, the boundary's own at the best estimate.</param>
/// <param name="Low">The highest value at which the verdict was found to be <paramref name="Below"/>.</param>
/// <param name="High">The lowest value at which it was found to be <paramref name="Above"/>.</param>
public sealed record Crossing(double[] Cell, double Low, double High, Verdict Below, Verdict Above);
