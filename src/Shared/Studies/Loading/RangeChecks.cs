using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Input;
using EpiSweep.Shared.Language;
using EpiSweep.Shared.Models;

namespace EpiSweep.Shared.Studies.Loading;

/// <summary>Finds values that are not finite or are out of range anywhere in the sweep.</summary>
internal sealed class RangeChecks(Draft draft, ICells cells, Mistakes mistakes)
{
    // Either allowance takes a few tenths of a second.
    private const long MostOperations = 50_000_000;
    private const long MostCells = 1_000_000;
    private const int MostScans = 32;
    private const string NotFiniteFix = "Look for a division by zero, or the root or logarithm of a negative number.";

    private readonly List<Requirement> requirements = [];

    /// <summary>Parameters, initial values and settings. Formulas that rest on a mistake are passed over.</summary>
    public static void CheckValues(Draft draft, ICells cells, Mistakes mistakes)
    {
        var checks = new RangeChecks(draft, cells, mistakes);
        HashSet<Symbol> used = draft.Resolver.UsedNames(throughAxes: false);
        foreach (Symbol symbol in draft.Declarations.Names.Symbols)
            if (
                symbol is { Role: Role.Parameter, IsSwept: false, Formula.Syntax: not NumberSyntax }
                && used.Contains(symbol)
            )
                checks.Require(
                    symbol.Formula.Place,
                    $"The parameter {symbol.Name}",
                    symbol.Value,
                    double.IsFinite,
                    "it must be finite",
                    NotFiniteFix
                );
        checks.RequireInitialValues();
        foreach (Noise noise in draft.Model.Noises)
            checks.RequireSettings(noise);
        if (draft.Run.ExtinctBelow is { } level)
            checks.Require(
                draft.Document.Table("run")["extinct_below"]!.Value.Place,
                "extinct_below",
                level,
                IsPositive,
                "it must be greater than 0",
                null
            );
        checks.Scan();
    }

    /// <summary>That a path can start. Only for a draft without mistakes.</summary>
    public static void CheckStart(Draft draft, ICells cells, Mistakes mistakes)
    {
        var checks = new RangeChecks(draft, cells, mistakes);
        Model model = draft.Model;
        foreach ((Variable variable, (_, Statement equation)) in model.Variables.Zip(draft.Declarations.Equations))
        {
            // One term that is not finite makes the sum so.
            Expression terms = Expression.Sum(
                variable.Diffusion.Concat(variable.Variation).Select(term => term.Coefficient).Prepend(variable.Drift)
            );
            checks.Require(
                equation.Place,
                $"At the start, the right side of {equation.Name}",
                terms,
                double.IsFinite,
                "it must be finite",
                NotFiniteFix
            );
        }
        checks.RequireNonNegativeStart();
        if (model.Population is { } population)
            checks.Require(
                draft.Document["population"]!.Value.Place,
                "At the start, the population",
                population,
                IsPositive,
                "it must be greater than 0",
                null
            );
        if (draft.Run.ExtinctBelow is null)
            checks.Require(
                checks.InitialPlace(model.Infected[0]),
                "The initial infected total",
                Expression.Sum(model.Infected.Select(index => model.Variables[index].Initial)),
                total => total > 0,
                "extinct_below has no default, which is a millionth of it",
                "Start with some infected, or set extinct_below under [run]."
            );
        checks.Scan();
    }

    private static bool IsPositive(double value) => value > 0 && double.IsFinite(value);

    private void RequireInitialValues()
    {
        foreach ((int index, Expression? initial) in draft.Resolver.Initial.Index())
        {
            (Place place, string what) = (
                InitialPlace(index),
                $"The initial value of {draft.Model.Variables[index].Name}"
            );
            Require(place, what, initial, double.IsFinite, "it must be finite", NotFiniteFix);
            if (draft.Model.Infected.Contains(index))
                Require(
                    place,
                    what,
                    initial,
                    value => !(value < 0),
                    "an infected compartment cannot be negative",
                    null
                );
        }
    }

    // A count of people cannot start below zero, but an Ornstein-Uhlenbeck rate may.
    private void RequireNonNegativeStart()
    {
        var counts = new Lazy<CountFinder>(() => new CountFinder(draft.ToExperiment(Criterion.Horizon)));
        foreach ((int index, Variable variable) in draft.Model.Variables.Index())
            Require(
                InitialPlace(index),
                $"The initial value of {variable.Name}",
                variable.Initial,
                value => value >= 0,
                "the equations treat it as a count, which cannot be negative",
                null,
                cell => counts.Value.IsCount(index, cell)
            );
    }

    private void RequireSettings(Noise noise)
    {
        if (noise is FractionalNoise fractional)
        {
            Place place = Blame(draft.NoiseKey(noise, "hurst")!.Value.Place, fractional.Hurst);
            string what = $"The hurst index of {noise.Name}";
            if (fractional.Integral == FractionalIntegral.Wick)
                Require(
                    place,
                    what,
                    fractional.Hurst,
                    h => h is >= 0.5 and < 1,
                    "the Wick integral needs 0.5 <= hurst < 1",
                    "Narrow the range. Below 0.5, only integral = \"pathwise\" is defined."
                );
            else
                Require(
                    place,
                    what,
                    fractional.Hurst,
                    h => h is > 0 and < 1,
                    "it must lie strictly between 0 and 1",
                    "Narrow the range to, say, 0.05 to 0.95."
                );
        }
        else if (noise is UncertainNoise { Low: var low, High: var high })
        {
            Place place = draft.NoiseKey(noise, "volatility")!.Value.Place;
            Require(
                Blame(place, low),
                $"The low volatility of {noise.Name}",
                low,
                value => value >= 0 && double.IsFinite(value),
                "a standard deviation cannot be negative",
                null
            );
            Require(
                Blame(place, high - low),
                $"The high volatility of {noise.Name} less the low one",
                high - low,
                gap => gap >= 0 && double.IsFinite(gap),
                "volatility = [lo, hi] needs lo <= hi",
                "To sweep both ends, sweep lo and a width, and write hi = \"lo + width\"."
            );
        }
    }

    private Place InitialPlace(int index)
    {
        Symbol compartment = draft.Declarations.Equations[index].Compartment;
        return Blame(
            compartment.Formula?.Place ?? compartment.Place,
            draft.Resolver.Initial[index],
            compartment.IsSwept
        );
    }

    // A setting that is inherited from a model is at fault only through a value that the study gave.
    private Place Blame(Place setting, Expression? formula, bool always = false)
    {
        SourceText study = draft.Document.Place.Source;
        if (formula is null || (setting.Source == study && !always))
            return setting;
        foreach (int index in Graph.Indices([formula], Operator.Parameter))
        {
            Symbol parameter = draft.Resolver.Parameters[index];
            Place place = draft.Axes.FirstOrDefault(axis => axis.Name == parameter.Name)?.Place ?? parameter.Place;
            if (place.Source != setting.Source || always)
                return place;
        }
        return setting;
    }

    private void Require(
        Place place,
        string what,
        Expression? formula,
        Func<double, bool> holds,
        string rule,
        string? fix,
        Func<double[], bool>? applies = null
    )
    {
        if (draft.Resolver.OverAxes(formula) is { } value && !(value.IsConstant && holds(value.Value)))
            requirements.Add(new Requirement(place, what, value, holds, rule, fix, applies));
    }

    private void Scan()
    {
        if (requirements.Count == 0)
            return;
        var scan = new SweepScan(cells);
        List<Requirement[]> groups =
        [
            .. requirements.GroupBy(requirement => scan.Reach(requirement.Value)).Select(group => group.ToArray()),
        ];
        if (groups.Count > MostScans)
            groups =
            [
                [.. requirements],
            ];
        foreach (Requirement[] group in groups)
        {
            Expression[] formulas = [.. group.Select(requirement => requirement.Value)];
            var evaluator = new Evaluator(formulas);
            long most = Math.Min(MostCells, MostOperations / (SweepScan.Cost(formulas) + group.Length)) / groups.Count;
            var values = new double[group.Length];
            var failed = new bool[group.Length];
            foreach (double[] cell in scan.Visit(formulas, Math.Max(most, 8)))
            {
                evaluator.EvaluateInto(values, cell);
                for (int i = 0; i < group.Length; i++)
                {
                    if (failed[i] || group[i].Holds(values[i]) || group[i].Applies?.Invoke(cell) == false)
                        continue;
                    failed[i] = true;
                    string value = Decimals.Describe(values[i]);
                    mistakes.Add(
                        group[i].Place,
                        $"{group[i].What} is {value}{scan.Where(cell, [group[i].Value])}: {group[i].Rule}.",
                        group[i].Fix
                    );
                }
            }
        }
    }

    /// <param name="Value">A formula of the axes.</param>
    /// <param name="Applies">Whether the rule binds a cell that breaks it; null if it binds all.</param>
    private sealed record Requirement(
        Place Place,
        string What,
        Expression Value,
        Func<double, bool> Holds,
        string Rule,
        string? Fix,
        Func<double[], bool>? Applies
    );
}
