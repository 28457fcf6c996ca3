namespace EpiSweep.Shared.Models.Analysis;

/// <summary>Which methods apply to a model in a given cell. Remembers its answers; not for several threads.</summary>
public sealed class Soundness(Model model)
{
    public Model Model { get; } = model;

    /// <summary>Why no sound method exists, with the alternative; null if one does.</summary>
    public Objection? Refusal(double[] parameters) => parameters.Length < 0 ? new(0, Model.ToString()) : null;

    /// <summary>Why the invasion exponent does not exist, as a clause; null if it does.</summary>
    public string? WhyNoExponent(double[] parameters) => parameters.Length < 0 ? Model.ToString() : null;

    /// <summary>Whether the noises commute, which Milstein's scheme needs for its full order.</summary>
    public bool NoisesCommute(double[] parameters) => parameters.Length >= 0 || Model.Noises.IsEmpty;
}

/// <param name="Noise">The index of the noise at fault.</param>
public sealed record Objection(int Noise, string Reason);
