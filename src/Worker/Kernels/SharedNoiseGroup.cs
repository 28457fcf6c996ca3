using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kernels;

/// <summary>Bundles that see the same noise. They take turns in each chunk of steps, so that it is generated once.</summary>
internal sealed class SharedNoiseGroup
{
    private readonly RowArena arena;
    private readonly Stepper stepper;
    private readonly Bundle[] bundles;
    private readonly Chunk chunk;
    private readonly Kernel? forcing;
    private readonly Kernel? step;
    private readonly bool[] needsFactors;
    private readonly Rows stepInputs;
    private readonly Rows before;
    private Refiner? refiner;

    /// <param name="switches">The times on which steps must land, ascending.</param>
    /// <param name="sharesForcing">Whether enough neighbours have the same intensities for factors to be worth storing.</param>
    public SharedNoiseGroup(Job[][] jobs, IIncrements[] noises, double[] switches, bool sharesForcing, RowArena arena)
    {
        (this.arena, stepper, TimeGrid grid) = (arena, jobs[0][0].Stepper, jobs[0][0].Grid);
        if (grid.Last > 0)
            (forcing, step) =
                sharesForcing || stepper.Fast.HasCostlyForcing
                    ? (stepper.Fast.Forcing, stepper.Fast.Response)
                    : (null, stepper.Fast.Whole);
        bundles = [.. jobs.Select(bundle => new Bundle(bundle, arena, (forcing, step)))];
        chunk = new Chunk(stepper, jobs[0][0].Observer, new Mesh(grid, switches), noises, arena);
        stepInputs = forcing is null ? chunk.Inputs : arena.Take(chunk.Capacity * forcing.Outputs);
        before = arena.Take(bundles[0].SlotCount);
        bool Differs(int i) => i == 0 || !bundles[i].Forcing.IsSameAs(bundles[i - 1].Forcing);
        needsFactors = [.. bundles.Select((_, i) => forcing is not null && Differs(i))];
    }

    /// <summary>Takes the bundles to their end and hands the jobs their slots.</summary>
    public void Walk(SpareArrays spare, CancellationToken cancellation)
    {
        do
        {
            cancellation.ThrowIfCancellationRequested();
            chunk.Load();
        } while (CrossChunk() && !chunk.IsLast);
        foreach (Bundle bundle in bundles)
            bundle.Finish(spare);
    }

    /// <returns>Whether any lane still matters.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CrossChunk()
    {
        // Slots that no stop of this chunk touches need no copy, unless the chunk has to be repeated.
        int all = bundles[0].SlotCount;
        int changing = chunk.HasStops ? all : stepper.System.Slots;
        bool anyLive = false;
        for (int i = 0; i < bundles.Length; i++)
        {
            Bundle bundle = bundles[i];
            if (needsFactors[i])
                bundle.Forcing.Run(default, chunk.Inputs, stepInputs, chunk.Length, bundle.Width);
            if (bundle.Live == 0)
                continue;
            anyLive = true;
            bundle.Slots.CopyTo(before, changing);
            chunk.Cross(
                bundle,
                bundle.Slots,
                bundle.Live,
                new FastStride(step, bundle, stepInputs, chunk.Lagged.First)
            );
            if (bundle.Troubled() is > 0 and var troubled)
            {
                bundle.Slots.From(changing).CopyTo(before.From(changing), all - changing);
                (refiner ??= new Refiner(stepper, chunk, all, arena)).Repeat(bundle, before, troubled);
            }
            if (bundle.IsRecorded)
                bundle.CommitRecords();
        }
        return anyLive;
    }

    private readonly struct FastStride(Kernel? step, Bundle bundle, Rows inputs, Rows lagged) : Chunk.IStride
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Advance(int from, int to)
        {
            if (to > from)
                bundle.Step.Run(bundle.Slots, inputs.From(from * step!.Inputs), lagged, to - from, bundle.Width);
        }
    }
}
