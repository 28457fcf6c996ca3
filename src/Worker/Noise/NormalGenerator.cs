using System.Collections.Concurrent;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>Independent normal variates, one stream in each lane.</summary>
internal sealed unsafe class NormalGenerator
{
    private const int StateWords = 4;

    private static readonly ConcurrentDictionary<(VectorWidth Width, int Stride), BoxMuller> Compiled = new();

    // For each lane four words of state and then its signed standard deviation, each kind in a line of its own.
    private readonly int* state;
    private readonly int lanes;
    private readonly VectorWidth width;
    private (int Stride, BoxMuller? Transform) latest;

    public NormalGenerator(ReadOnlySpan<LaneStream> streams, double deviation, VectorWidth width, RowArena arena)
    {
        (lanes, this.width) = (streams.Length, width);
        state = (int*)arena.Take(StateWords / 2 + 1).Start;
        for (int lane = 0; lane < lanes; lane++)
        {
            for (int word = 0; word < StateWords; word += 2)
            {
                ulong seed = streams[lane].Seed(word / 2);
                (state[word * Lanes.Count + lane], state[(word + 1) * Lanes.Count + lane]) = (
                    (int)seed,
                    (int)(seed >> 32)
                );
            }
            state[StateWords * Lanes.Count + lane] = BitConverter.SingleToInt32Bits(
                (float)(streams[lane].Sign * deviation)
            );
        }
    }

    /// <summary>Writes a row for each step, <paramref name="stride"/> rows apart, and goes on to an even number of them.</summary>
    public void Next(Rows rows, int stride, int steps)
    {
        if (stride != latest.Stride || latest.Transform is null)
            latest = (stride, Compiled.GetOrAdd((width, stride), Compile));
        latest.Transform.Fill(state, inputs: null, rows, (steps + 1) / 2, lanes);
    }

    private static (Words, Words) Draw(Routine routine)
    {
        Words Load(int line) => new(routine, routine.Load(Pointer.Slots, line * Lanes.WordRowBytes));
        var stream = new Xoshiro(Load(0), Load(1), Load(2), Load(3));
        Words first = stream.Word();
        stream = stream.Next();
        Words second = stream.Word();
        stream = stream.Next();
        foreach (var (line, word) in new[] { stream.A, stream.B, stream.C, stream.D }.Index())
            routine.Store(Pointer.Slots, line * Lanes.WordRowBytes, word.Value);
        return (first, second);
    }

    private static BoxMuller Compile((VectorWidth Width, int Stride) key) =>
        new(key.Width, key.Stride, StateWords * Lanes.WordRowBytes, inputBytes: 0, Draw);
}
