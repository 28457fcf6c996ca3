using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;
using static EpiSweep.Shared.Expressions.Expression;

namespace EpiSweep.Worker.Estimators.Invasion;

/// <summary>The linearised equations, cut down to the variables that the growth rate of one rare strain depends on.</summary>
/// <param name="Sources">For each variable here, its index in the model. Those that feed the rate directly come first.</param>
/// <param name="Rate">The growth rate without its martingale part, less that of the population.</param>
/// <param name="Sizes">The size of the infection and of the population, if their logarithms must be measured instead.</param>
internal sealed record InvasionSystem(
    Dynamics Dynamics,
    ImmutableArray<int> Sources,
    ImmutableArray<Positivity> Bounds,
    Expression Rate,
    (Expression Infection, Expression Population)? Sizes
)
{
    /// <param name="all">The linearised equations of all strains.</param>
    public static InvasionSystem Of(
        ImmutableArray<int> strain,
        Model model,
        Dynamics all,
        ImmutableArray<Positivity> fullBounds,
        Facts facts
    )
    {
        Dynamics linear = StrainAnalysis.Alone(strain, model, all, facts);
        HashSet<int> infected = [.. model.Infected];
        ImmutableArray<Positivity> bounds = PositivityAnalysis.Of(
            linear,
            fullBounds.Select((bound, i) => infected.Contains(i) ? Positivity.Proven : bound),
            facts
        );
        Expression population = facts.AtZero([model.Population ?? 1], infected.Contains)[0];

        // The sum of |v| has the steadier growth rate, but Itô's formula holds for it only if no noise crosses zero.
        Expression sum = PositivityAnalysis.Total(strain, bounds);
        Expression squares = Sum(strain.Select(i => State(i) * State(i)));
        bool crosses = strain.Any(i => bounds[i] == Positivity.Free);
        Expression rate =
            (crosses ? 0.5 * linear.GrowthRate(squares) : linear.GrowthRate(sum)) - linear.GrowthRate(population);

        bool isMeasured = linear.Channels.Any(channel =>
            channel.Calculus == Calculus.Pathwise && AddsToGrowth(channel, strain, population)
        );
        if (!isMeasured && strain is [int only])
            rate = Graph.Substitute([rate], leaf => leaf == State(only) ? 1 : null)[0];
        List<int> sources = linear.Feeding(isMeasured ? [rate, sum, population] : [rate]);

        var place = sources.Index().ToDictionary(source => source.Item, source => source.Index);
        Expression[] Renumber(params Expression[] formulas) =>
            Graph.Substitute(formulas, leaf => leaf.Operator == Operator.State ? State(place[leaf.Index]) : null);
        var kept = new Dynamics(
            [.. sources.Select(i => linear.Drift[i])],
            [
                .. linear.Channels.Select(c =>
                    c with
                    {
                        Terms =
                        [
                            .. c
                                .Terms.Where(t => place.ContainsKey(t.Variable))
                                .Select(t => t with { Variable = place[t.Variable] }),
                        ],
                    }
                ),
            ]
        );
        return new InvasionSystem(
            kept.With(Renumber(kept.Formulas)),
            [.. sources],
            [.. sources.Select(i => bounds[i])],
            Renumber(rate)[0],
            isMeasured ? (Renumber(sum)[0], Renumber(population)[0]) : null
        );
    }

    // A pathwise noise is no martingale: its term has mean zero only if its intensity owes nothing to the path.
    private static bool AddsToGrowth(Channel channel, ImmutableArray<int> strain, Expression population)
    {
        int[] counted = Graph.Indices([population], Operator.State);
        return channel.Terms.Any(term =>
            counted.Contains(term.Variable)
            || (
                strain.Contains(term.Variable)
                && (strain.Length > 1 || Graph.Indices([term.Coefficient], Operator.State).Length > 1)
            )
        );
    }
}
