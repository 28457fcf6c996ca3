using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kinds.Fractional;

/// <summary>The fractional paths that one thread holds. It keeps those of the last run too, which the next often wants.</summary>
internal sealed class FractionalPaths(VectorWidth width)
{
    private const int LongestKeptEmbedding = 1 << 15;
    private const int KeptEmbeddings = 64;

    private readonly Dictionary<(int Capacity, double Hurst), CirculantEmbedding> shortEmbeddings = [];
    private readonly Dictionary<Name, float[][]> current = [];
    private readonly Dictionary<Name, float[][]> previous = [];
    private CirculantEmbedding? longEmbedding;

    /// <summary>The increments over unit steps of one path under a key, valid until <see cref="Release"/>.</summary>
    public float[] Of(ulong key, long path, double hurst, int steps)
    {
        var name = new Name(PathStreams.Mix(key, (ulong)(path / 2)), hurst, steps);
        if (!current.TryGetValue(name, out float[][]? pair))
            current[name] = pair = previous.Remove(name, out float[][]? kept) ? kept : Draw(name);
        return pair[path & 1];
    }

    public void Release()
    {
        if (current.Count == 0)
            return;
        previous.Clear();
        foreach (var (name, pair) in current)
            previous[name] = pair;
        current.Clear();
    }

    private float[][] Draw(Name name)
    {
        // Overwriting an old pair keeps the two generations within the memory of one.
        if (
            previous.Count == 0
            || !previous.Remove(previous.Keys.First(), out float[][]? pair)
            || pair[0].Length != name.Steps
        )
            pair = [new float[name.Steps], new float[name.Steps]];
        EmbeddingFor(CirculantEmbedding.CapacityFor(name.Steps), name.Hurst).Draw(name.Key, pair[0], pair[1]);
        return pair;
    }

    private CirculantEmbedding EmbeddingFor(int capacity, double hurst)
    {
        CirculantEmbedding? embedding;
        if (capacity > LongestKeptEmbedding)
            embedding = longEmbedding = longEmbedding?.Capacity == capacity ? longEmbedding : new(capacity, width);
        else if (!shortEmbeddings.TryGetValue((capacity, hurst), out embedding))
        {
            if (shortEmbeddings.Count == KeptEmbeddings)
                shortEmbeddings.Clear();
            shortEmbeddings[(capacity, hurst)] = embedding = new(capacity, width);
        }
        embedding.Tune(hurst);
        return embedding;
    }

    private readonly record struct Name(ulong Key, double Hurst, int Steps);
}
