using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Counts;

/// <summary>Paths of one cell that move by one method. They fill the first lanes, and others wait for a lane.</summary>
internal sealed class CountBundle(ICountMethod method, CountSystem system, double[] parameters, RowArena arena)
{
    private readonly Dictionary<Kernel, (PreparedKernel Kernel, Rows Inputs, Rows Outputs)> prepared = [];
    private readonly CountPath[] paths = new CountPath[Lanes.Count];
    private readonly CountSlots layout = system.Slots;
    private readonly UniformGenerator uniforms = new(system.Compiler.Width);

    public ICountMethod Method => method;
    public Rows Slots { get; } = arena.Take(system.Slots.Count);
    public Queue<CountPath> Waiting { get; } = [];

    /// <summary>The number of lanes in use.</summary>
    public int Count { get; private set; }

    public CountPath this[int lane] => paths[lane];

    /// <summary>Gives the free lanes to waiting paths.</summary>
    public void Admit()
    {
        for (; Count < Lanes.Count && Waiting.TryDequeue(out CountPath? path); Count++)
        {
            paths[Count] = path;
            Load(Count);
        }
    }

    /// <summary>Brings a path's own slots up to date.</summary>
    public CountPath Save(int lane)
    {
        Slots.ReadLane(lane, paths[lane].Slots);
        return paths[lane];
    }

    public void Load(int lane) => Slots.WriteLane(lane, 1, paths[lane].Slots);

    /// <summary>Frees a lane. The last path moves into it, so that a thinning bundle takes fewer vectors.</summary>
    public void Remove(int lane)
    {
        if (lane == --Count)
            return;
        paths[lane] = Save(Count);
        Load(lane);
    }

    /// <summary>
    /// Runs a kernel whose inputs are uniform variates. Its outputs, if any, are entries of a log: a time, and then the
    /// variables that held up to that time.
    /// </summary>
    /// <param name="transform">Turns each step's variates into as many others first.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(Kernel kernel, int steps = 1, Kernel? transform = null)
    {
        var (ready, variates, log) = Prepare(kernel, steps);
        uniforms.Fill(Slots.From(layout.Stream), variates, steps * kernel.Inputs, Count);
        if (transform is not null)
            Prepare(transform, 0).Kernel.Run(Slots, variates, variates, steps, Count);
        ready.Run(Slots, variates, log, steps, Count);
        if (kernel.Outputs == 0)
            return;
        Kernel observer = system.Statistics.Observer;
        int entries = steps * kernel.Outputs / observer.Inputs;
        Prepare(observer, 0).Kernel.Run(Slots, log, default, entries, Count);
        if (paths[0].Samples is not null)
            TakeSamples(log, entries);
    }

    /// <summary>Runs a kernel that makes one slot from another and from uniform variates.</summary>
    public void Map(Kernel kernel, int from, int to)
    {
        var (ready, variates, _) = Prepare(kernel, 1);
        uniforms.Fill(Slots.From(layout.Stream), variates, kernel.Inputs, Count);
        ready.Run(Slots.From(from), variates, Slots.From(to), 1, Count);
    }

    private (PreparedKernel Kernel, Rows Inputs, Rows Outputs) Prepare(Kernel kernel, int steps)
    {
        if (prepared.TryGetValue(kernel, out var rows))
            return rows;
        rows = (
            kernel.Prepare(parameters, arena),
            arena.Take(steps * kernel.Inputs + 1),
            arena.Take(steps * kernel.Outputs)
        );
        return prepared[kernel] = rows;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeSamples(Rows log, int entries)
    {
        int stride = 1 + layout.Variables;
        for (int lane = 0; lane < Count; lane++)
        {
            PathSamples samples = paths[lane].Samples!;
            for (int row = 0; samples.Due <= log[(entries - 1) * stride][lane]; )
                if (samples.Due <= log[row][lane])
                    log.From(row + 1).ReadLane(lane, samples.Take());
                else
                    row += stride;
        }
    }
}
