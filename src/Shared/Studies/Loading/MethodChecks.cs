using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Input;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;

namespace EpiSweep.Shared.Studies.Loading;

/// <summary>Asks, over the whole sweep, which methods are sound, and picks one criterion for all cells.</summary>
internal static class MethodChecks
{
    private const long MostOperations = 20_000_000;
    private const long MostCells = 50_000;

    public static Experiment ChooseCriterion(Draft draft, ICells cells, Findings findings)
    {
        Experiment experiment = draft.ToExperiment(draft.Run.Criterion);
        Model model = draft.Model;
        Expression[] formulas = [.. FormulasOf(model)];
        Expression[] parameters =
        [
            .. Graph.Indices(formulas, Operator.Parameter).Select(index => experiment.Parameters[index].Formula),
        ];
        long cost = Graph.Nodes([.. formulas, .. experiment.Parameters.Select(parameter => parameter.Formula)]).Count;
        var scan = new SweepScan(cells);
        var soundness = new Soundness(model);
        bool askExponent = draft.Run.Criterion == Criterion.Exponent;
        bool askCommuting = draft.Run.Scheme == Scheme.Milstein;
        (string Reason, string Where)? noExponent = null;
        bool someHaveExponent = false;

        foreach (
            double[] cell in scan.Visit(
                parameters.Aggregate(0u, (bits, formula) => bits | scan.Reach(formula)),
                Math.Clamp(MostOperations / cost, 8, MostCells)
            )
        )
        {
            double[] values = experiment.ParameterValues(cell);
            if (soundness.Refusal(values) is { } objection)
                throw findings.Mistakes.Fatal(
                    PlaceOf(draft, objection.Noise),
                    Sentence(objection.Reason),
                    scan.Where(cell, parameters) is [_, ..] where ? $"This is so{where}." : null
                );
            if (askExponent && soundness.WhyNoExponent(values) is { } reason)
                noExponent ??= (reason, scan.Where(cell, parameters));
            else
                someHaveExponent = true;
            if (askCommuting && !soundness.NoisesCommute(values))
            {
                findings.Remarks.Add(
                    "The noises do not commute, so Milstein's scheme converges no faster than Euler's here: its strong order is 1/2."
                );
                askCommuting = false;
            }
        }
        if (noExponent is not var (why, inCell))
            return experiment;

        string cause = $"no invasion exponent{(someHaveExponent ? inCell : "")}, because {why.TrimEnd('.')}";
        if (draft.Document.Table("run")["criterion"] is { } asked)
            findings.Mistakes.Add(
                asked.Value.Place,
                $"There is {cause}.",
                "Write criterion = \"horizon\", or leave it out."
            );
        findings.Remarks.Add(
            $"Verdicts are by the horizon (whether most paths end below extinct_below): there is {cause}."
        );
        return experiment with { Run = experiment.Run with { Criterion = Criterion.Horizon } };
    }

    private static IEnumerable<Expression> FormulasOf(Model model) =>
        model
            .Variables.SelectMany(variable =>
                variable
                    .Diffusion.Concat(variable.Variation)
                    .Select(term => term.Coefficient)
                    .Append(variable.Drift)
                    .Append(variable.Initial)
            )
            .Concat(model.Noises.OfType<FractionalNoise>().Select(noise => noise.Hurst))
            .Concat(model.Noises.OfType<UncertainNoise>().SelectMany(noise => new[] { noise.Low, noise.High }))
            .Append(model.Population ?? Expression.One);

    private static Place PlaceOf(Draft draft, int noise) =>
        draft.Document.Table("noise")[draft.Model.Noises[noise].Name]?.Place
        ?? draft.Declarations.Names.Noises[noise].Value;

    private static string Sentence(string clause) => $"{char.ToUpperInvariant(clause[0])}{clause[1..].TrimEnd('.')}.";
}
