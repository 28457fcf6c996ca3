using EpiSweep.Shared.Statistics;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Estimators.Invasion;

/// <summary>The runs of all strains of one scenario.</summary>
/// <param name="ensemble">The finished full paths; null if the plan does not need them.</param>
internal sealed class InvasionRun(
    Cell cell,
    double[] parameters,
    Job? ensemble,
    PathStreams streams,
    int paths,
    double horizon,
    InvasionStart from = InvasionStart.AsEnded
)
{
    private readonly StrainRun[] strains =
    [
        .. cell.InvasionSteps.Select(
            (_, i) => new StrainRun(cell, i, parameters, ensemble, streams, paths, horizon, from)
        ),
    ];

    public IEnumerable<Job> Jobs => strains.SelectMany(strain => strain.Jobs);

    public IEnumerable<GrowthTally> Tallies() => strains.Select(strain => strain.Tally());

    /// <summary>The exponent of a run without noise, or NaN if the horizon is too short to tell it.</summary>
    public double CertainRate()
    {
        GrowthTally[] certain =
        [
            .. Tallies().Select(tally => tally with { Traits = tally.Traits | GrowthTraits.Certain }),
        ];
        var estimate = ExponentEstimate.OfFastest(certain, horizon, errorRate: 1);
        return estimate.IsSettled ? estimate.Value : double.NaN;
    }
}

internal enum InvasionStart
{
    /// <summary>Where the full paths ended, without the infection.</summary>
    AsEnded,

    /// <summary>For one path without noise: also with the <see cref="LinearBackground"/> at its limit.</summary>
    Settled,

    /// <summary>Also with the variables that can only fall at zero.</summary>
    UsedUp,
}
