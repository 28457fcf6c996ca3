using System.Numerics;
using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels.Compiler;

namespace EpiSweep.Worker.Kernels;

/// <summary>The lanes of some jobs while they are being walked.</summary>
internal sealed class Bundle
{
    private readonly Job[] jobs;
    private readonly PathSystem system;
    private readonly RowArena arena;
    private readonly double[][] parameters;
    private PreparedKernel? careful;

    /// <param name="jobs">All with the same number of paths.</param>
    /// <param name="kernels">The kernels that will take it through the steps, if it takes any.</param>
    public Bundle(Job[] jobs, RowArena arena, (Kernel? Forcing, Kernel? Step) kernels)
    {
        (this.jobs, this.arena) = (jobs, arena);
        (Stepper stepper, Observer? observer) = (jobs[0].Stepper, jobs[0].Observer);
        system = stepper.System;
        Width = jobs.Length * jobs[0].Paths;
        Live = (uint)((1UL << Width) - 1);
        IsRecorded = Array.Exists(jobs, job => job.Recorder is not null);
        SlotCount = observer?.Slots ?? system.Slots;
        Slots = arena.Take(SlotCount);
        parameters = Array.ConvertAll(jobs, ParametersOf);
        (Forcing, Step, Observing) = (Prepare(kernels.Forcing), Prepare(kernels.Step), Prepare(observer?.Kernel));
        Upkeep = Prepare(kernels.Step is null ? null : stepper.Upkeep);
        Begin();
        Past = stepper.Delays.Any && kernels.Step is not null ? stepper.Delays.Open(jobs, Slots, arena) : null;
    }

    /// <summary>The number of lanes in use.</summary>
    public int Width { get; }

    /// <summary>A bit for each lane whose result still matters.</summary>
    public uint Live { get; private set; }

    public bool IsRecorded { get; }
    public int SlotCount { get; }
    public Rows Slots { get; }

    /// <summary>Null without delays.</summary>
    public StoredPast? Past { get; }

    public PreparedKernel Forcing { get; }
    public PreparedKernel Step { get; }
    public PreparedKernel Upkeep { get; }
    public PreparedKernel Observing { get; }
    public PreparedKernel Careful => careful ??= Prepare(jobs[0].Stepper.Careful);

    /// <summary>The lanes that raised the alarm or stopped being finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public uint Troubled() => (Slots.SignBits(system.Alarm) | Slots.SignBits(system.Lost)) & Live;

    /// <summary>Takes over some lanes from a repeat of the last steps.</summary>
    public void Adopt(Rows repeat, uint lanes)
    {
        repeat.CopyLanesTo(Slots, SlotCount, lanes);
        for (uint lost = Slots.SignBits(system.Lost) & lanes; lost != 0; lost &= lost - 1)
            Abandon(BitOperations.TrailingZeroCount(lost));
    }

    /// <summary>Shows a stop to the jobs' recorders.</summary>
    /// <param name="lanes">Those for which this pass counts.</param>
    public void Record(long step, Rows slots, uint lanes)
    {
        int first = 0;
        foreach (Job job in jobs)
        {
            job.Recorder?.Record(job, step, slots, first, lanes >> first & (uint)((1UL << job.Paths) - 1));
            first += job.Paths;
        }
    }

    public void CommitRecords()
    {
        foreach (Job job in jobs)
            job.Recorder?.Commit();
    }

    /// <summary>Hands each job its slots.</summary>
    public void Finish(SpareArrays spare)
    {
        int lane = 0;
        foreach (Job job in jobs)
        {
            job.End = spare.Take(SlotCount * job.Paths);
            Slots.FromLane(lane).ReadLanes(job.Paths, job.End);

            // A lost lane runs on beside the others, and may have come back to a finite number by accident.
            for (int path = 0; path < job.Paths; path++, lane++)
                job.End[system.Lost * job.Paths + path] = (Live >> lane & 1) == 0 ? -1 : 0;
        }
    }

    private PreparedKernel Prepare(Kernel? kernel) => kernel?.Prepare(parameters, jobs[0].Paths, arena) ?? default;

    private double[] ParametersOf(Job job)
    {
        var all = new double[system.Layout.Length];
        job.Parameters.CopyTo(all.AsSpan());
        all[system.Layout.Step] = job.Grid.Step;
        return all;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Begin()
    {
        Slots.Fill(system.Fadeout, double.PositiveInfinity);
        if (!system.Dynamics.Events.IsEmpty)
            Slots.Fill(system.LastMiddle, jobs[0].Grid.TimeAt(-jobs[0].Grid.Rounding));
        for (int group = 0; group < system.Rescaled.Length; group++)
            Slots.Fill(system.Scale(group), 1);
        int lane = 0;
        foreach (Job job in jobs)
        {
            int stride = job.Start.Length > system.Size ? system.Size : 0;
            for (int path = 0; path < job.Paths; path++, lane++)
            for (int i = 0; i < system.Size; i++)
                Slots[i][lane] = job.Start[path * stride + i] + 0.0; // Adding zero turns -0, which would raise the alarm, into 0.
        }
    }

    private void Abandon(int lane)
    {
        int first = 0;
        foreach (Job job in jobs)
        {
            if (lane >= first && lane < first + job.Paths)
                Live &= ~(job.OutlivesLoss ? 1u << lane : (uint)((1UL << job.Paths) - 1) << first);
            first += job.Paths;
        }
    }
}
