using EpiSweep.Shared.Models;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Kernels.Schemes;
using EpiSweep.Worker.Kinds;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>The sources of a model's noises on one thread: one for each kind.</summary>
internal sealed class NoiseSources
{
    /// <summary>The bytes that a thread may spend on whole paths.</summary>
    public const long MemoryForPaths = 64 << 20;

    private readonly long memoryForPaths;
    private readonly ulong[] noiseKeys;
    private readonly NoiseSource[] sources;

    public NoiseSources(Model model, ParameterLayout layout, VectorWidth width, long memoryForPaths = MemoryForPaths)
    {
        this.memoryForPaths = memoryForPaths;

        // A noise is known by its name, so switching another one off leaves it as it was.
        noiseKeys = [.. model.Noises.Select(noise => PathStreams.Mix(0, noise.Name))];
        var byDriver = Drivers
            .In(model)
            .ToDictionary(driver => driver, driver => driver.NewSource(model, layout, width));
        sources = [.. model.Noises.Select(noise => byDriver[Drivers.Of(noise.Kind)])];
    }

    public NoiseSource this[int noise] => sources[noise];

    public ulong KeyOf(ulong key, int noise) => PathStreams.Mix(key, noiseKeys[noise]);

    /// <summary>How many paths fit side by side.</summary>
    public int AffordableLanes(ImmutableArray<Feed> feeds, long steps)
    {
        long bytes = feeds.Sum(feed => sources[feed.Noise].BytesPerStep) * steps;
        return (int)Math.Clamp(memoryForPaths / Math.Max(1, bytes) / 2 * 2, 2, Lanes.Count);
    }

    public BundleStreams StreamsOf(Job[] bundle, ImmutableArray<Feed> feeds)
    {
        var settings = new double[feeds.Length * bundle.Length][][];
        int next = 0;
        foreach (Feed feed in feeds)
        foreach (Job job in bundle)
            settings[next++] = sources[feed.Noise].SettingsOf(feed.Noise, job);
        return new BundleStreams(Array.ConvertAll(bundle, job => job.Streams), bundle[0].Paths, settings);
    }

    /// <summary>The increments of each feed. They last until the next call.</summary>
    public IIncrements[] Open(BundleStreams streams, ImmutableArray<Feed> feeds, TimeGrid grid, RowArena arena)
    {
        foreach (NoiseSource source in sources)
            source.Release();
        IIncrements Increments(Feed feed, int index)
        {
            var lanes = new LaneStream[streams.Jobs.Length * streams.Paths];
            var settings = new double[lanes.Length][];
            for (int lane = 0; lane < lanes.Length; lane++)
            {
                var (job, path) = Math.DivRem(lane, streams.Paths);
                lanes[lane] = streams.Jobs[job].OfPath(path) with { Key = KeyOf(streams.Jobs[job].Key, feed.Noise) };
                double[][] ofJob = streams.Settings[index * streams.Jobs.Length + job];
                settings[lane] = ofJob[Math.Min(path, ofJob.Length - 1)];
            }
            return sources[feed.Noise].Open(feed.Noise, lanes, settings, grid, arena);
        }
        return [.. feeds.Select(Increments)];
    }
}
