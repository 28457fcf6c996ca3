using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;
using EpiSweep.Worker.Estimators.Ensembles;

namespace EpiSweep.Worker.Estimators.Invasion;

/// <summary>How the exponent is found: one run for each strain that <see cref="StrainAnalysis"/> finds.</summary>
internal sealed class InvasionPlan
{
    private readonly double horizon;
    private readonly ConservedTotals? totals;

    public InvasionPlan(
        Setting setting,
        Dynamics full,
        Dynamics linear,
        ImmutableArray<Positivity> fullBounds,
        Facts facts
    )
    {
        Model model = setting.Model;
        horizon = setting.Run.Horizon;
        var context = new FullEquations(
            Exhaustible.Of(model, full, fullBounds, facts),
            FollowsShares: model.Population is not null && EnsemblePlan.IsHomogeneous(model, full),
            IsNoisy: !full.Channels.IsEmpty
        );
        Strains =
        [
            .. StrainAnalysis
                .Of(model, linear)
                .Select(strain => InvasionSystem.Of(strain, model, linear, fullBounds, facts))
                .Select(system => new StrainPlan(setting, system, context, facts)),
        ];
        Noises = Strains.SelectMany(strain => strain.Noises).ToHashSet();
        totals = Strains.Any(strain => strain.NeedsEnsemble) ? new ConservedTotals(full) : null;
    }

    public ImmutableArray<StrainPlan> Strains { get; }

    /// <summary>The noises that can change the exponent.</summary>
    public IReadOnlySet<int> Noises { get; }

    /// <summary>Whether a run starts from where the full paths ended.</summary>
    public bool NeedsEnsemble => totals is not null;

    /// <summary>Whether the exponent depends on a variable that can only fall.</summary>
    public bool BurnsOut => Strains.Any(strain => !strain.Falling.IsEmpty);

    public double[][] FindTotals(Cell cell) =>
        totals?.Find(cell.Parameters, cell.Start.Average(Math.Abs) is > 0 and var size ? size : 1, horizon) ?? [];
}

/// <summary>What every strain needs to know of the full equations.</summary>
/// <param name="Exhaustible">The variables that they can only lower.</param>
/// <param name="FollowsShares">Whether they are rescaled as they go.</param>
internal sealed record FullEquations(HashSet<int> Exhaustible, bool FollowsShares, bool IsNoisy);
