using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Models.Analysis;
using EpiSweep.Shared.Statistics;
using EpiSweep.Worker.Kernels;

namespace EpiSweep.Worker.Estimators.Ensembles;

/// <summary>
/// Under square-root noise an infection that imports keep alive spends much of its time very near zero. A path cannot
/// follow it below what one step imports, so a smaller cut-off is never seen to be passed.
/// </summary>
internal sealed class ImportFloor(Evaluator imports, ParameterLayout layout)
{
    /// <summary>Null if the equations have no such floor.</summary>
    public static ImportFloor? Of(Model model, PathSystem system, Facts facts)
    {
        if (!system.Forms.Rough.Any(channel => channel.Terms.Any(term => model.Infected.Contains(term.Variable))))
            return null;
        Expression drift = Expression.Sum(model.Infected.Select(i => system.Dynamics.Drift[i]));
        Expression inflow = facts.AtZero([drift], model.Infected.Contains)[0];
        return inflow.IsZero ? null : new(new(system.Layout.Bind([inflow / (model.Population ?? 1)])), system.Layout);
    }

    /// <param name="finalTotal">The slot of the infected total at the horizon.</param>
    public Caveats Inspect(Job job, int finalTotal)
    {
        var state = new double[job.Stepper.System.Size];
        int onFloor = 0;
        for (int path = 0; path < job.Paths; path++)
        {
            for (int i = 0; i < state.Length; i++)
                state[i] = job[i, path];
            double floor = job.Pace.Step * imports.Evaluate(job.Parameters, state, job.Pace.Horizon)[0];
            double total = job[finalTotal, path];
            onFloor += total >= job.Parameters[layout.Threshold] && total <= 2 * floor ? 1 : 0;
        }
        return (onFloor > 0 ? Caveats.SomeOnImportFloor : 0)
            | (3 * onFloor > job.Paths ? Caveats.ManyOnImportFloor : 0);
    }
}
