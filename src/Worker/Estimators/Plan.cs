using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models.Analysis;
using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Estimators.Ensembles;
using EpiSweep.Worker.Estimators.Invasion;
using EpiSweep.Worker.Estimators.Wick;

namespace EpiSweep.Worker.Estimators;

/// <summary>How to compute the cells that an analysis of the equations cannot tell apart.</summary>
internal sealed class Plan
{
    public Plan(Setting setting, Facts facts)
    {
        var dynamics = Dynamics.Of(setting.Model, facts);
        ImmutableArray<Positivity> bounds = PositivityAnalysis.Of(setting.Model, dynamics, facts);
        bool hasExponent =
            setting.Run.Criterion == Criterion.Exponent
            && Linearisation.Obstacle(setting.Model, dynamics, facts) is null;
        Dynamics? linear = hasExponent ? Linearisation.Of(setting.Model, dynamics, facts) : null;
        Ensemble = new EnsemblePlan(setting, dynamics, bounds, linear, facts);
        if (setting.Model.Noises.Any(Soundness.IsWick))
            Wick = new WickPlan(setting, Ensemble, hasExponent, facts);
        else if (linear is not null)
            Invasion = new InvasionPlan(setting, dynamics, linear, bounds, facts);

        bool crossesZero = setting.Model.Infected.Any(i => bounds[i] == Positivity.Free);
        bool misfits = setting.Run.Scheme == Scheme.Milstein && !Soundness.Commute(dynamics, facts);
        Caveats =
            (crossesZero ? Caveats.InfectedCrossZero : 0)
            | (PositivityAnalysis.Held(setting.Model, dynamics, facts).Length > 0 ? Caveats.InfectedHeldAtZero : 0)
            | (misfits ? Caveats.NoisesDoNotCommute : 0)
            | (Invasion?.BurnsOut == true ? Caveats.BurnsOut : 0);
    }

    public EnsemblePlan Ensemble { get; }
    public InvasionPlan? Invasion { get; }
    public WickPlan? Wick { get; }
    public Caveats Caveats { get; }

    /// <summary>The noises that move a variable of a system, by their own term or through d&lt;B&gt;.</summary>
    public static HashSet<int> NoisesIn(Dynamics dynamics, int noises, params Expression[] more)
    {
        HashSet<Expression> used = [.. Graph.Nodes([.. dynamics.Drift, .. more])];
        return
        [
            .. dynamics.Channels.Select(c => c.Noise),
            .. Enumerable.Range(0, noises).Where(k => used.Contains(Symbols.Volatility(k))),
        ];
    }
}
