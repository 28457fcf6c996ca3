using System.Collections.Concurrent;
using EpiSweep.Worker.Kernels;
using EpiSweep.Worker.Machine;

namespace EpiSweep.Worker.Noise;

/// <summary>Independent normal variates, one stream in each lane.</summary>
internal sealed unsafe class NormalGenerator
{
    private const int StateWords = 4;
    private const int Cuts = 3;

    // After the words of state, each lane has its signed standard deviation and then two values at each cut.
    private const int Deviation = StateWords;
    private const int Lines = Deviation + 1 + 2 * Cuts;

    private static readonly ConcurrentDictionary<(VectorWidth Width, int Stride), Loop> Compiled = new();

    private readonly int* state;
    private readonly int lanes;
    private readonly VectorWidth width;
    private (int Stride, Loop? Loop) latest;

    public NormalGenerator(ReadOnlySpan<LaneStream> streams, double deviation, VectorWidth width, RowArena arena)
    {
        (lanes, this.width) = (streams.Length, width);
        state = (int*)arena.Take((Lines + 1) / 2).Start;
        for (int lane = 0; lane < lanes; lane++)
        {
            LaneStream stream = streams[lane];
            int* own = state + lane;
            (own[0], own[Lanes.Count], own[2 * Lanes.Count], own[3 * Lanes.Count]) = Xoshiro.Seeded(
                stream.Seed(0),
                stream.Seed(1)
            );
            own[Deviation * Lanes.Count] = BitConverter.SingleToInt32Bits((float)(stream.Sign * deviation));
        }
    }

    /// <summary>Writes a row for each step, <paramref name="stride"/> rows apart, and goes on to an even number of them.</summary>
    public void Next(Rows rows, int stride, int steps)
    {
        if (steps == 0)
            return;
        int early = latest.Loop is null ? Cuts : 0;
        if (stride != latest.Stride || latest.Loop is null)
            latest = (stride, Compiled.GetOrAdd((width, stride), Compile));

        // What comes out before the pipeline is full is written over.
        for (; early > 0; early--)
            latest.Loop((nint)state, 0, 0, (nint)rows.Start, 0, 1, lanes);
        latest.Loop((nint)state, 0, 0, (nint)rows.Start, 0, (steps + 1) / 2, lanes);
    }

    private static (Words, Words) Draw(Routine routine)
    {
        Words Load(int line) => new(routine, routine.Load(Pointer.Slots, line * Lanes.WordRowBytes));
        var stream = new Xoshiro(Load(0), Load(1), Load(2), Load(3));
        Words first = stream.Word();
        stream = stream.Next();
        Words second = stream.Word();
        stream = stream.Next();
        foreach (var (line, word) in new[] { stream.A, stream.B, stream.NextB, stream.D }.Index())
            routine.Store(Pointer.Slots, line * Lanes.WordRowBytes, word.Value);
        return (first, second);
    }

    // A software pipeline: after each cut the work goes on with what the previous step left there. So one long chain of
    // dependent instructions becomes four short ones, which the processor runs side by side.
    private static Loop Compile((VectorWidth Width, int Stride) key)
    {
        int rowsApart = key.Stride * Lanes.RowBytes;
        Stride[] strides = [new(Pointer.Slots, sizeof(int)), new(Pointer.Outputs, sizeof(double), 2 * rowsApart)];
        var routine = new Routine(key.Width, sizeof(int), strides) { TakesSteps = true };
        int line = Deviation;
        Value OneStepLater(Value value)
        {
            routine.Store(Pointer.Slots, ++line * Lanes.WordRowBytes, value);
            return routine.Load(Pointer.Slots, line * Lanes.WordRowBytes);
        }
        (Value, Value) Cut(Value one, Value other) => (OneStepLater(one), OneStepLater(other));
        Floats Number(Value value) => new(routine, value);

        (Words first, Words second) = Draw(routine);
        (Value uniform, Value angle) = Cut(BoxMuller.Uniform(first, second).Value, second.Value);
        (Value squaredRadius, angle) = Cut(BoxMuller.SquaredRadius(Number(uniform)).Value, angle);
        Floats deviation = Number(routine.Load(Pointer.Slots, Deviation * Lanes.WordRowBytes));
        (Floats x, Floats y) = BoxMuller.Turn(Number(squaredRadius), deviation, new(routine, angle));
        (Value even, Value odd) = Cut(x.Value, y.Value);
        Number(even).StoreAsDoubles(Pointer.Outputs, 0);
        Number(odd).StoreAsDoubles(Pointer.Outputs, rowsApart);
        return routine.Compile();
    }
}
