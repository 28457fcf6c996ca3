using EpiSweep.Shared.Expressions;

namespace EpiSweep.Shared.Models.Analysis;

/// <summary>Whether the equations keep a variable from going negative.</summary>
public enum Positivity
{
    /// <summary>It starts negative, or noise still moves it at zero.</summary>
    Free,

    /// <summary>Only its drift can take it below zero, and the form of the drift does not tell whether it will.</summary>
    Conditional,

    /// <summary>At zero its noise vanishes and its drift points inward.</summary>
    Proven,
}

public static class PositivityAnalysis
{
    /// <param name="atStart">What is known of each variable's first value.</param>
    public static ImmutableArray<Positivity> Of(Dynamics dynamics, IEnumerable<Positivity> atStart, Facts facts)
    {
        Positivity[] result = [.. atStart];
        var inflows = new Expression[dynamics.Size];
        foreach (var (i, equation) in dynamics.Equations().Index())
        {
            Expression[] atZero = facts.AtZero(equation, variable => variable == i);
            inflows[i] = atZero[0];
            if (atZero.Skip(1).Any(noise => !noise.IsZero))
                result[i] = Positivity.Free;
        }

        // The proofs lean on each other, so assume them all and withdraw those that fail until the rest stand.
        for (bool changed = true; changed; )
        {
            changed = false;
            foreach (var (i, sign) in Signs.Of(inflows, facts, j => result[j] == Positivity.Proven).Index())
                if (result[i] == Positivity.Proven && sign.HasFlag(Sign.Negative))
                    (result[i], changed) = (Positivity.Conditional, true);
        }
        return [.. result];
    }

    public static ImmutableArray<Positivity> Of(Model model, Dynamics dynamics, Facts facts) =>
        Of(
            dynamics,
            model.Variables.Select(v => facts.Holds(v.Initial >= 0) ? Positivity.Proven : Positivity.Free),
            facts
        );
}
