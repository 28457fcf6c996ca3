using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>
/// Standard normal variates that can be drawn in any order: each lane's pair is a function of its stream and of a name.
/// The function is Threefry-2x32 with 13 rounds, of Salmon, Moraes, Dror and Shaw.
/// </summary>
internal sealed unsafe class NamedNormals
{
    public const int MostNames = 8;

    private const int OutputBytes = 2 * Lanes.RowBytes;
    private const int ScratchBytes = 2 * Lanes.WordRowBytes;

    private static readonly ConcurrentDictionary<VectorWidth, (Loop Radii, Loop Turns)> Compiled = new();

    // The two words of each lane's key, then its sign, each kind in a line of its own.
    private readonly int* state;
    private readonly int lanes;

    // Too few names come at a time to fill a pipeline, so the transform is cut into two loops.
    private readonly (Loop Radii, Loop Turns) loops;
    private readonly Rows scratch;

    public NamedNormals(ReadOnlySpan<LaneStream> streams, VectorWidth width, RowArena arena)
    {
        (lanes, loops) = (streams.Length, Compiled.GetOrAdd(width, Compile));
        state = (int*)arena.Take(2).Start;
        scratch = arena.Take(MostNames * ScratchBytes / Lanes.RowBytes);
        for (int lane = 0; lane < lanes; lane++)
        {
            ulong key = streams[lane].Seed(2);
            (state[lane], state[Lanes.Count + lane]) = ((int)key, (int)(key >> 32));
            state[2 * Lanes.Count + lane] = BitConverter.SingleToInt32Bits((float)streams[lane].Sign);
        }
    }

    /// <summary>Writes two rows for each name.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Draw(ReadOnlySpan<double> names, Rows rows)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(names.Length, MostNames);
        fixed (double* first = names)
            loops.Radii((nint)state, 0, (nint)first, 0, (nint)scratch.Start, names.Length, lanes);
        loops.Turns((nint)state, 0, 0, (nint)rows.Start, (nint)scratch.Start, names.Length, lanes);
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

    private static (Loop, Loop) Compile(VectorWidth width)
    {
        Stride[] strides =
        [
            new(Pointer.Slots, sizeof(int)),
            new(Pointer.Inputs, PerLane: 0, sizeof(double)),
            new(Pointer.Outputs, sizeof(double), OutputBytes),
            new(Pointer.Scratch, sizeof(int), ScratchBytes),
        ];
        Routine Begin() => new(width, sizeof(int), strides) { TakesSteps = true };
        return (Radii(Begin()).Compile(), Turns(Begin()).Compile());
    }

    private static Routine Radii(Routine routine)
    {
        Words Key(int half) => new(routine, routine.Load(Pointer.Slots, half * Lanes.WordRowBytes));
        Words Name(int half) =>
            new(routine, routine.Apply(Op.RepeatWord, routine.Load(Pointer.Inputs, half * sizeof(int))));
        (Words first, Words second) = Threefry(Name(0), Name(1), Key(0), Key(1));
        routine.Store(Pointer.Scratch, Lanes.WordRowBytes, second.Value);
        routine.Store(Pointer.Scratch, 0, BoxMuller.SquaredRadius(BoxMuller.Uniform(first, second)).Value);
        return routine;
    }

    private static Routine Turns(Routine routine)
    {
        Floats Load(Pointer pointer, int line) => new(routine, routine.Load(pointer, line * Lanes.WordRowBytes));
        Words second = Load(Pointer.Scratch, 1).AsWords();
        (Floats x, Floats y) = BoxMuller.Turn(Load(Pointer.Scratch, 0), Load(Pointer.Slots, 2), second);
        x.StoreAsDoubles(Pointer.Outputs, 0);
        y.StoreAsDoubles(Pointer.Outputs, Lanes.RowBytes);
        return routine;
    }
}
