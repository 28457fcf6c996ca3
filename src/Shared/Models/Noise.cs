using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Models;

/// <summary>A driving process. Its settings are formulas of the parameters.</summary>
/// <param name="Name">As in the equations without the d: B, B1, W_2.</param>
public abstract record Noise(string Name);

public sealed record BrownianNoise(string Name, BrownianIntegral Integral) : Noise(Name);

/// <param name="Hurst">In (0, 1) when pathwise, in [0.5, 1) when Wick.</param>
public sealed record FractionalNoise(string Name, Expression Hurst, FractionalIntegral Integral) : Noise(Name);

/// <summary>G-Brownian motion: its volatility, a standard deviation, may be anything in [Low, High].</summary>
public sealed record UncertainNoise(string Name, Expression Low, Expression High) : Noise(Name);

public enum BrownianIntegral
{
    Ito,
    Stratonovich,
}

public enum FractionalIntegral
{
    Pathwise,
    Wick,
}
