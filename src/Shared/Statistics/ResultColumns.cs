using EpiSweep.Shared.Models;

namespace EpiSweep.Shared.Statistics;

/// <summary>
/// The columns of the results table: cell, the axes, verdict, <see cref="Numbers"/>, theory, criterion, paths, dt, note.
/// </summary>
public static class ResultColumns
{
    private static readonly string[] Always =
    [
        "exponent",
        "exponent_lo",
        "exponent_hi",
        "exponent_no_noise",
        "p_extinct",
        "p_extinct_lo",
        "p_extinct_hi",
        "p_fadeout",
        "fadeout_time",
        "prevalence",
    ];

    /// <summary>The columns that are neither axes nor among <see cref="Numbers"/>.</summary>
    public static ImmutableArray<string> Others { get; } =
    ["cell", "verdict", "theory", "criterion", "paths", "dt", "note"];

    /// <summary>The names of the nullable double columns, in order.</summary>
    public static ImmutableArray<string> Numbers(Model model, Theory theory)
    {
        string[] quantities = [.. model.Variables.Select(v => v.Name), .. model.Observables.Select(o => o.Name)];
        List<string> names =
        [
            .. Always,
            .. quantities.SelectMany(x => new[] { $"mean_{x}", $"var_{x}", $"final_{x}" }),
        ];
        if (model.Noises.Any(noise => noise is UncertainNoise))
        {
            string[] ranged = ["exponent", "p_extinct", "prevalence", .. quantities.Select(x => $"mean_{x}")];
            names.AddRange(ranged.SelectMany(name => new[] { $"{name}_min", $"{name}_max" }));
        }
        else if (model.Noises.Any(noise => noise is FractionalNoise { Integral: FractionalIntegral.Wick }))
            names.AddRange(["p_split", "p_extinct_min", "p_extinct_max"]);
        return [.. names, .. theory.Quantities.Select(quantity => quantity.Name)];
    }
}
