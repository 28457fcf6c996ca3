using System.Runtime.InteropServices;
using EpiSweep.Shared.Expressions;
using EpiSweep.Shared.Models;

namespace EpiSweep.Worker.Kernels;

/// <summary>The lags of a system, gathered by their delays. Safe to share between threads.</summary>
internal sealed class Delays
{
    private const int StepsInChunk = 64;

    private readonly Lag[][] lines;
    private readonly Evaluator lengths;
    private readonly bool readsStartOnly;
    private readonly Evaluator?[] histories;

    /// <param name="readsStartOnly">See <see cref="StoredPast"/>.</param>
    public Delays(ImmutableArray<Lag> lags, bool readsStartOnly = false)
    {
        this.readsStartOnly = readsStartOnly;
        lines = [.. lags.GroupBy(lag => lag.Delay).Select(line => line.ToArray())];
        lengths = new([.. lines.Select(line => line[0].Delay)]);
        histories =
        [
            .. lines.Select(line =>
                line[0].History is null ? null : new Evaluator([.. line.Select(lag => lag.History!)])
            ),
        ];
    }

    public bool Any => lines.Length > 0;

    /// <summary>Of those above zero; infinite if there is none.</summary>
    public double Shortest(double[] parameters) =>
        lengths.Evaluate(parameters).Where(delay => delay > 0).Append(double.PositiveInfinity).Min();

    public double Longest(double[] parameters) => lengths.Evaluate(parameters).Append(0).Max();

    /// <summary>Equal for jobs that can share a bundle, whose lanes all look back equally far.</summary>
    public string KeyOf(Job job) =>
        Convert.ToHexString(MemoryMarshal.AsBytes(lengths.Evaluate(job.Parameters).AsSpan()));

    /// <summary>About how many rows the past of a job's bundle takes.</summary>
    public long RowsFor(Job job) =>
        lines
            .Zip(lengths.Evaluate(job.Parameters), (line, delay) =>
                2 * line.Length * (DelayLine.Length(delay / job.Grid.FineStep, job.Grid) + StepsInChunk)
            )
            .Sum();

    /// <param name="slots">The bundle's, at the start.</param>
    public StoredPast Open(Job[] jobs, Rows slots, RowArena arena)
    {
        (Stepper stepper, TimeGrid grid) = (jobs[0].Stepper, jobs[0].Grid);
        DelayLine Line(double delay, int n)
        {
            var line = new DelayLine(lines[n], delay / grid.FineStep, stepper.System, stepper.Width, arena);
            if (grid.Start == 0 && histories[n] is { } history)
                line.BeginWith(history, jobs, slots);
            else
                line.BeginWith(slots);
            return line;
        }
        return new([.. lengths.Evaluate(jobs[0].Parameters).Select(Line)], readsStartOnly, EventPlaces(jobs[0]));
    }

    // Timed events happen on switches, or at the start.
    private static double[] EventPlaces(Job job) =>
        job.Stepper.System.Dynamics.Events.Any(impulse => impulse.IsTimed)
            ?
            [
                0,
                .. job
                    .Stepper.Switches.Between(job.Parameters, job.Grid.Start, job.Grid.End)
                    .Select(time => (time - job.Grid.Start) / job.Grid.FineStep),
            ]
            : [];
}
