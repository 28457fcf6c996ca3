using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Models.Analysis;

/// <summary>Which methods apply to a model in a given cell. Safe to share between threads.</summary>
public sealed class Soundness
{
    private const string UsePathwise =
        "Use integral = \"pathwise\", which is a different equation but has no such limit.";

    private readonly Model model;
    private readonly int wickNoise;
    private readonly FactCache<string?> noExponent;
    private readonly FactCache<bool> commute;
    private readonly FactCache<Objection?> roughRefusal;
    private readonly FactCache<WickDomain> wickDomain;

    public Soundness(Model model)
    {
        this.model = model;
        wickNoise = model.Noises.ToList().FindIndex(IsWick);
        noExponent = new(FindExponentObstacle);
        commute = new(facts => Commute(Dynamics.Of(model, facts), facts));
        roughRefusal = new(FindRoughObjection);
        wickDomain = new(facts => new WickDomain(model, Dynamics.Of(model, facts)));
    }

    public static bool IsWick(Noise noise) => noise is FractionalNoise { Integral: FractionalIntegral.Wick };

    public static bool Commute(Dynamics dynamics, Facts facts) =>
        dynamics.Channels.All(channel => Partner(channel, dynamics, facts) is null);

    /// <summary>Why no sound method exists, with the alternative; null if one does.</summary>
    public Objection? Refusal(double[] parameters) =>
        wickNoise >= 0 ? WickObjection(parameters) : roughRefusal.For(parameters);

    /// <summary>Why the invasion exponent does not exist, as a clause; null if it does.</summary>
    public string? WhyNoExponent(double[] parameters) => noExponent.For(parameters);

    /// <summary>Whether the noises commute, which Milstein's scheme needs for its full order.</summary>
    public bool NoisesCommute(double[] parameters) => commute.For(parameters);

    private string? FindExponentObstacle(Facts facts)
    {
        var dynamics = Dynamics.Of(model, facts);
        return Linearisation.Obstacle(model, dynamics, facts)
            ?? (
                wickNoise >= 0 && Shape.UsesTime(Linearisation.Of(model, dynamics, facts).Formulas)
                    ? "the Wick exponent needs rates that do not depend on time"
                    : null
            );
    }

    private Objection? WickObjection(double[] parameters)
    {
        if (model.Variables.Length > 1)
            return new(
                wickNoise,
                $"The Wick reading can be solved for one compartment only, and this model has {model.Variables.Length}. {UsePathwise}"
            );
        if (model.Noises.Length > 1)
            return new(
                wickNoise,
                $"The Wick reading can be solved for one noise only, and this model has {model.Noises.Length}. {UsePathwise}"
            );
        WickDomain domain = wickDomain.For(parameters);
        return domain.IsLinear || double.IsFinite(domain.Top(parameters))
            ? null
            : new(
                wickNoise,
                "The Wick reading needs a noise coefficient that is linear, or smooth, concave and constant in time "
                    + $"on a range from 0 to its next zero that holds the initial value and that the drift does not leave. {UsePathwise}"
            );
    }

    // Below H = 1/2 the increments do not determine the solution unless the order of the noises is immaterial.
    private Objection? FindRoughObjection(Facts facts)
    {
        if (!model.Noises.Any(noise => noise is FractionalNoise))
            return null;
        var dynamics = Dynamics.Of(model, facts);
        foreach (Channel channel in dynamics.Channels)
            if (
                model.Noises[channel.Noise] is FractionalNoise noise
                && facts.Holds(noise.Hurst < 0.5)
                && Partner(channel, dynamics, facts) is { } other
            )
                return new(
                    channel.Noise,
                    $"With hurst below 0.5 the pathwise reading needs noises that commute, and {noise.Name} and "
                        + $"{model.Noises[other.Noise].Name} do not. Keep hurst at 0.5 or above, or remove one of the two noises."
                );
        return null;
    }

    /// <summary>A channel that does not commute with the given one.</summary>
    private static Channel? Partner(Channel channel, Dynamics dynamics, Facts facts)
    {
        HashSet<int> reads = [.. Graph.Indices(channel.Coefficients, Operator.State)];
        HashSet<int> moves = [.. channel.Terms.Select(term => term.Variable)];
        return dynamics.Channels.FirstOrDefault(other =>
            other.Noise != channel.Noise
            && (
                other.Terms.Any(term => reads.Contains(term.Variable))
                || moves.Overlaps(Graph.Indices(other.Coefficients, Operator.State))
            )
            && !channel.CommutesWith(other, facts)
        );
    }
}

/// <param name="Noise">The index of the noise at fault.</param>
public sealed record Objection(int Noise, string Reason);
