using System.Collections.Concurrent;
using EpiSweep.Shared;
using EpiSweep.Shared.Models;
using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;
using EpiSweep.Worker.Counts;
using EpiSweep.Worker.Estimators;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker;

/// <summary>A batch in, tallies out. One runner serves all of a process's threads, so a model compiles once.</summary>
public sealed class BatchRunner
{
    // Cells go through in groups of about so many variables and scenarios, which bounds the memory of a batch.
    private const int GroupVariables = 2048;
    private const int LargestGroup = 256;

    // Collecting one quantity's quantiles takes about 150 kB, and counts as so many variables.
    private const int VariablesInQuantiles = 16;

    private readonly Setting setting;
    private readonly CellFactory factory;
    private readonly BatchRunner? rateEquations;
    private readonly long memoryForPaths;
    private readonly int groupSize;
    private readonly PreparedCells prepared = new();
    private readonly ConcurrentBag<ThreadContext> contexts = [];

    public BatchRunner(Experiment experiment)
        : this(experiment, Processor.Widest) { }

    internal BatchRunner(Experiment experiment, VectorWidth width, long memoryForPaths = NoiseSources.MemoryForPaths)
    {
        (Experiment, this.memoryForPaths) = (experiment, memoryForPaths);
        (experiment, Experiment? rates) = ReactionSchemes.Split(experiment);
        rateEquations = rates is null ? null : new BatchRunner(rates, width, memoryForPaths);
        Model model = experiment.Model;
        setting = new Setting(
            model,
            experiment.Run,
            new ParameterLayout(experiment.Parameters.Length, model.Noises.Length)
            {
                Swept =
                [
                    .. Enumerable
                        .Range(0, experiment.Parameters.Length)
                        .Where(j => !experiment.Parameters[j].Formula.IsConstant),
                ],
            },
            new KernelCompiler(width)
        );
        factory = new CellFactory(experiment, setting);
        int variables = experiment.Run.Quantiles.IsEmpty
            ? model.Variables.Length
            : VariablesInQuantiles * (model.Variables.Length + model.Observables.Length);
        groupSize = Math.Clamp(GroupVariables / variables / model.Corners, 1, LargestGroup);
    }

    public Experiment Experiment { get; }

    /// <summary>Runs the same paths of several cells on the calling thread. Cells in one batch share their noise.</summary>
    /// <param name="cells">Each cell's axis values.</param>
    public Tally[] Run(IReadOnlyList<double[]> cells, PathRange range, CancellationToken cancellation) =>
        InContext(
            context =>
            {
                Cell?[] made = [.. cells.Select(values => prepared.Find(values) ?? factory.Make(values))];
                Tally[] tallies = [.. Enumerable.Repeat(Tally.Failed(Notes.BadValues), cells.Count)];
                bool comesAgain =
                    range != PathRange.WholeRound(setting.Run, 0) || setting.Run.MaxPaths > setting.Run.Paths;
                IEnumerable<int> valid = Enumerable.Range(0, cells.Count).Where(i => made[i] is not null);
                foreach (
                    int[] group in valid
                        .GroupBy(i => HurstIndices(made[i]!))
                        .SelectMany(alike => alike)
                        .Chunk(groupSize)
                )
                {
                    int[] bare = [.. group.Where(i => made[i]!.Scenarios.IsEmpty)];
                    foreach (
                        var (i, cell) in bare.Zip(factory.Estimator.Prepare([.. bare.Select(i => made[i]!)], context))
                    )
                        made[i] = comesAgain ? prepared.Remember(cells[i], cell) : cell;
                    foreach (var (i, tally) in group.Zip(context.Run([.. group.Select(i => made[i]!)], range)))
                        (tallies[i], made[i]) = (tally, null);
                }
                return rateEquations is null
                    ? tallies
                    : [.. tallies.Zip(rateEquations.Run(cells, range, cancellation), ReactionSchemes.Join)];
            },
            cancellation
        );

    /// <summary>The first paths of one cell, seen at no more than the given number of times.</summary>
    public Trajectories Trace(double[] cell, int paths, int times, CancellationToken cancellation)
    {
        Cell bare = factory.Make(cell) ?? throw new BadInputException($"No paths can be drawn: {Notes.BadValues}.");
        return InContext(
            context => factory.Estimator.Trace(factory.Estimator.Prepare([bare], context)[0], paths, times, context),
            cancellation
        );
    }

    // Only an order for the cells, so that those which can share fractional paths are neighbours.
    private int HurstIndices(Cell cell) =>
        Enumerable
            .Range(0, setting.Layout.Noises)
            .Aggregate(0, (hash, k) => HashCode.Combine(hash, cell.Parameters[setting.Layout.Hurst(k)]));

    private T InContext<T>(Func<ThreadContext, T> work, CancellationToken cancellation)
    {
        ThreadContext context = contexts.TryTake(out ThreadContext? idle)
            ? idle
            : new ThreadContext(setting, factory.Estimator, memoryForPaths);
        context.Walker.Cancellation = cancellation;
        T result = work(context);
        contexts.Add(context);
        return result;
    }
}
