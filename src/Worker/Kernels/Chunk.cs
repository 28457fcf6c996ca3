using System.Numerics;
using System.Runtime.CompilerServices;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kernels;

/// <summary>A cache-sized stretch of steps: its times, its noise and its stops. Many bundles pass through it.</summary>
internal sealed class Chunk
{
    private const int ObserverRows = 1 + Observer.Weights;

    private readonly Stepper stepper;
    private readonly Observer? observer;
    private readonly Mesh mesh;
    private readonly Step[] steps;
    private readonly Rows stopRows;
    private readonly (int Place, long Index)[] stops;
    private int stopCount;
    private long nextStop;

    public Chunk(Stepper stepper, Observer? observer, Mesh mesh, IIncrements[] noises, RowArena arena)
    {
        (this.stepper, this.observer, this.mesh, Noises) = (stepper, observer, mesh, noises);
        nextStop = observer?.NextStop(0, Grid) ?? long.MaxValue;

        // Even, as the generator needs, and a property of equations and scheme alone, since the bits depend on it.
        // A longer chunk has less overhead, but is dearer to repeat with finer steps, and its rows should fit half of
        // a second-level cache of 512 kB.
        Capacity =
            stepper.Inputs <= 8 ? (stepper.Scheme.Halvings == 0 ? 128 : 64)
            : stepper.Inputs <= 32 ? 32
            : 16;
        Inputs = arena.Take(Capacity * stepper.Inputs);
        Lagged = new LagRows(stepper.System.Dynamics.Lags.Length, arena);
        stopRows = arena.Take((Capacity + 1) * ObserverRows);
        stops = new (int, long)[Capacity + 1];
        steps = new Step[Capacity];
    }

    /// <summary>Advances a bundle from one step of the chunk to a later one.</summary>
    public interface IStride
    {
        void Advance(int from, int to);
    }

    public int Capacity { get; }
    public Rows Inputs { get; }
    public LagRows Lagged { get; }
    public IIncrements[] Noises { get; }
    public TimeGrid Grid => mesh.Grid;
    public bool StopsReadLags => observer is { ReadsLags: true };
    public bool HasStops => stopCount > 0;
    public bool IsLast => mesh.IsDone;
    public int Length { get; private set; }
    public ReadOnlySpan<Step> Steps => steps.AsSpan(0, Length);

    /// <summary>Moves on to the next steps.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load()
    {
        Length = mesh.Next(steps);
        (int rows, double start, double unit) = (stepper.Inputs, Grid.Start, Grid.FineStep);
        for (int feed = 0; feed < Noises.Length; feed++)
            Noises[feed].Fill(Steps, Inputs.From(stepper.FeedRows[feed]), rows);
        Rows clock = Inputs;
        foreach (Step step in Steps)
        {
            clock.FillFirstVector(0, start + step.From * unit);
            clock = clock.From(rows);
        }
        for (int i = 0; i < Length && stepper.IsUneven; i++)
            Inputs.Fill(i * rows + stepper.LengthRow, steps[i].Length * unit);
        LoadStops();
    }

    /// <summary>Takes a bundle's slots, or a copy of them, through the chunk.</summary>
    /// <param name="lanes">Those for which this pass counts.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Cross<TStride>(Bundle bundle, Rows slots, uint lanes, TStride stride)
        where TStride : IStride
    {
        if (bundle.Past is { } past)
            StopByStop(bundle, slots, lanes, past.Along(this, slots, lanes, stride));
        else
            StopByStop(bundle, slots, lanes, stride);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StopByStop<TStride>(Bundle bundle, Rows slots, uint lanes, TStride stride)
        where TStride : IStride
    {
        int reached = 0;
        for (int i = 0; i < stopCount; i++)
        {
            stride.Advance(reached, stops[i].Place);
            reached = stops[i].Place;
            for (int repeat = observer!.Repeats; repeat > 0; repeat--)
                bundle.Observing.Run(slots, stopRows.From(i * ObserverRows), default, 1, bundle.Width);
            if (bundle.IsRecorded)
                bundle.Record(stops[i].Index, slots, lanes);
        }
        stride.Advance(reached, Length);
        if (Length > 0)
            bundle.Upkeep.Run(slots, default, default, 1, bundle.Width);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LoadStops()
    {
        Span<double> weights = stackalloc double[Observer.Weights];
        TimeGrid grid = Grid;
        double end = Length == 0 ? 0 : steps[Length - 1].To / grid.Joined;
        stopCount = 0;
        for (int place = 0; nextStop <= end; nextStop = observer.NextStop(nextStop + 1, grid))
        {
            // No step is longer than the grid's, so the stop cannot come sooner.
            place = Math.Max(place, (int)(nextStop - steps[0].From / grid.Joined));
            while (place < Length && steps[place].From < nextStop * grid.Joined)
                place++;
            observer!.Describe(nextStop, grid, weights);
            stopRows.Fill(stopCount * ObserverRows, grid.Start + nextStop * grid.Step);
            for (int i = 0; i < weights.Length; i++)
                stopRows.Fill(stopCount * ObserverRows + 1 + i, weights[i]);
            stops[stopCount++] = (place, nextStop);
        }
    }
}
