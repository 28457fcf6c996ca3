using EpiSweep.Shared.Statistics;
using EpiSweep.Worker.Estimators.Ensembles;
using EpiSweep.Worker.Estimators.Invasion;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Estimators;

/// <summary>Tallies one block of paths for several cells: the full ensemble, and the exponent.</summary>
internal sealed class BlockEstimator(Setting setting, Walker walker)
{
    // So many paths among so many are run again at twice the step: one vector of them, and under 1% of the work.
    private const int RepeatedPaths = 8;
    private const int RepeatedAmong = 512;

    private readonly double horizon = setting.Run.Horizon;

    public Tally[] Run(Cell[] cells, long firstPath, int paths)
    {
        Job[][] ensembles =
        [
            .. cells.Select(cell =>
                cell.Scenarios.Select(s =>
                        s.JobFor(cell, Setting.Streams(cell.Key, Purpose.Ensemble, firstPath), paths, horizon)
                    )
                    .ToArray()
            ),
        ];
        Job?[][] coarse = [.. ensembles.Select(jobs => Array.ConvertAll(jobs, job => AtTwiceTheStep(job, firstPath)))];
        List<Job> all = [.. ensembles.SelectMany(jobs => jobs), .. coarse.SelectMany(jobs => jobs).OfType<Job>()];
        walker.Run(all);
        Tally[] tallies = [.. cells.Select((cell, i) => Summarise(cell, ensembles[i], coarse[i], paths))];
        new InvasionEstimator(setting, walker).AddTo(tallies, cells, ensembles, firstPath, paths);
        all.ForEach(walker.Spare.Reclaim);
        return tallies;
    }

    /// <summary>The cell's one scenario with every noise off.</summary>
    public static Scenario WithoutNoise(Cell cell, ParameterLayout layout)
    {
        double[] parameters = [.. cell.Parameters];
        for (int k = 0; k < layout.Noises; k++)
            (parameters[layout.Volatility(k)], parameters[layout.Hurst(k)]) = (0, 0.5);
        return new Scenario("", parameters, Growth: 0);
    }

    // Intervals must cover the step's error. A few paths show that of the prevalence, but under square-root noise that of
    // the chance of extinction needs them all. An odd number of steps has no coarse copy, and is compared with other
    // paths instead, which only widens the intervals.
    private static Job? AtTwiceTheStep(Job job, long firstPath)
    {
        bool needsAll = !job.Stepper.System.Forms.NonSmooth.IsEmpty;
        if (!needsAll && firstPath % RepeatedAmong != 0)
            return null;
        TimeGrid grid =
            job.Grid.Steps % 2 == 0 ? job.Grid.Coarse : new TimeGrid(job.Grid.Horizon, (job.Grid.Steps + 1) / 2);
        return job with
        {
            Grid = grid with { Stride = job.Grid.Stride },
            Paths = needsAll ? job.Paths : Math.Min(job.Paths, RepeatedPaths),
        };
    }

    private static double PathStepsOf(Job?[] jobs)
    {
        double sum = 0;
        foreach (Job? job in jobs)
            sum += job?.PathSteps ?? 0;
        return sum;
    }

    private Tally Summarise(Cell cell, Job[] ensembles, Job?[] coarse, int paths)
    {
        EnsemblePlan plan = cell.Plan.Ensemble;
        Tally tally = cell.Blank(horizon) with
        {
            Paths = paths,
            PathSteps = PathStepsOf(ensembles) + PathStepsOf(coarse),
            Negative = Compartments.Negative(plan.System, ensembles),
        };
        if (Array.Exists(ensembles, job => job.IsLost))
            return tally with { Failure = Notes.BlewUp };
        Caveats caveats = tally.Caveats;
        var scenarios = new EnsembleTally[ensembles.Length];
        for (int i = 0; i < ensembles.Length; i++)
        {
            Job? atTwice = coarse[i] is { IsLost: false } ? coarse[i] : null;
            caveats |= plan.Floors.Inspect(ensembles[i]);
            scenarios[i] = plan.Observer.Tally(ensembles[i], atTwice, paths, cell.Scenarios[i]);
        }
        return tally with { Caveats = caveats, Ensembles = [.. scenarios] };
    }
}
