using System.Collections.Concurrent;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Standard normal variates that can be drawn in any order: each lane's pair is a function of its stream and of a name.
/// The function is Threefry-2x32 with 13 rounds, of Salmon, Moraes, Dror and Shaw.
/// </summary>
internal sealed unsafe class NamedNormals
{
    private static readonly ConcurrentDictionary<VectorWidth, BoxMuller> Compiled = new();

    // The two words of each lane's key, then its sign, each kind in a line of its own.
    private readonly int* state;
    private readonly int lanes;
    private readonly BoxMuller transform;

    public NamedNormals(ReadOnlySpan<LaneStream> streams, VectorWidth width, RowArena arena)
    {
        (lanes, transform) = (streams.Length, Compiled.GetOrAdd(width, Compile));
        state = (int*)arena.Take(2).Start;
        for (int lane = 0; lane < lanes; lane++)
        {
            ulong key = streams[lane].Seed(2);
            (state[lane], state[Lanes.Count + lane]) = ((int)key, (int)(key >> 32));
            state[2 * Lanes.Count + lane] = BitConverter.SingleToInt32Bits((float)streams[lane].Sign);
        }
    }

    /// <summary>Writes two rows for each name.</summary>
    public void Draw(ReadOnlySpan<double> names, Rows rows)
    {
        fixed (double* first = names)
            transform.Fill(state, first, rows, names.Length, lanes);
    }

    /// <summary>Turns the two words of a counter into two random ones.</summary>
    internal static (Words, Words) Threefry(Words x, Words y, Words key0, Words key1)
    {
        const int Rounds = 13;
        int[] rotations = [13, 15, 26, 6, 17, 29, 16, 24];
        Words[] keys = [key0, key1, key0 ^ key1 ^ 0x1BD11BDA];
        for (int round = 0; round < Rounds; round++)
        {
            if (round % 4 == 0)
            {
                int injection = round / 4;
                Words key = keys[(injection + 1) % 3];
                (x, y) = (x + keys[injection % 3], y + (injection == 0 ? key : key + injection));
            }
            x += y;
            y = y.RotateLeft(rotations[round % 8]) ^ x;
        }
        return (x, y);
    }

    private static (Words, Words) DrawWords(Routine routine)
    {
        Words Key(int half) => new(routine, routine.Load(Pointer.Slots, half * Lanes.WordRowBytes));
        Words Name(int half) =>
            new(routine, routine.Apply(Op.RepeatWord, routine.Load(Pointer.Inputs, half * sizeof(int))));
        return Threefry(Name(0), Name(1), Key(0), Key(1));
    }

    private static BoxMuller Compile(VectorWidth width) =>
        new(width, stride: 1, deviations: 2 * Lanes.WordRowBytes, inputBytes: sizeof(double), DrawWords);
}
