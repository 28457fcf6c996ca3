using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Estimators.Ensembles;
using EpiSweep.Worker.Estimators.Steps;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Estimators;

/// <summary>Settles what all blocks of a cell's paths have in common: its steps, its totals and its scenarios.</summary>
internal sealed class CellPreparer(Setting setting, Walker walker)
{
    // Euler's and Milstein's errors fall only in proportion to the step.
    private const int FirstOrderFactor = 8;

    public Cell[] Prepare(IReadOnlyList<Cell> bare)
    {
        Cell[] cells = [.. bare.Select(cell => cell with { Totals = cell.Plan.Invasion?.FindTotals(cell) ?? [] })];
        StepRequest?[] invasions = [.. cells.Select(InvasionRequest)];
        Stepping[] steps = StepChooser.Choose(
            [.. cells.Select(EnsembleRequest), .. invasions.OfType<StepRequest>()],
            setting,
            walker
        );
        for (int i = 0, next = cells.Length; i < cells.Length; i++)
            cells[i] = cells[i] with
            {
                EnsembleSteps = steps[i],
                InvasionSteps = invasions[i] is null ? default : steps[next++],
            };
        return new VolatilityScenarios(setting, walker).AddTo(cells);
    }

    private StepRequest EnsembleRequest(Cell cell) =>
        new(
            cell.Plan.Ensemble.Pilot,
            cell.Parameters,
            cell.Start,
            setting.Run.Steps,
            Fewest: cell.Plan.Wick?.FewestSteps(cell) ?? 0,
            Factor: setting.Run.Scheme == Scheme.Auto ? 1 : FirstOrderFactor
        )
        {
            ToleratesSurges = true,
        };

    // The user's dt is a longest step, so a coarse one cannot spoil the verdict.
    private StepRequest? InvasionRequest(Cell cell)
    {
        if (cell.Plan.Invasion is not { IsClosedForm: false } plan)
            return null;
        var start = new double[plan.System.Size];
        plan.Begin(cell.Start.ToArray(), cell.Totals, start);
        return new StepRequest(plan.Pilot, cell.Parameters, start, Given: null, Fewest: setting.Run.Steps ?? 0);
    }
}
