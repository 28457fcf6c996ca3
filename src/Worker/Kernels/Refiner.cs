using System.Numerics;
using System.Runtime.CompilerServices;
using EpiSweep.Worker.Kernels.Compiler;
using EpiSweep.Worker.Noise;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// Repeats a chunk for the lanes that raised the alarm in it, one step at a time. A step that raises it again is taken
/// as two halves on the same path of the noise, and so on. So the fast loop needs no branch, and a violent stretch
/// costs only itself. A lane's steps depend on that lane alone.
/// </summary>
internal sealed class Refiner(Stepper stepper, Chunk chunk, int slotCount, RowArena arena) : Chunk.IStride
{
    // The lanes of the widest vector.
    private const int Aligned = 8;

    // How many steps a path may halve at once. For each step that it has come it may also go down to the finest step
    // once. That bounds the work where halving does not help.
    private const int Credit = 1 << 14;

    private readonly PathSystem system = stepper.System;
    private readonly int rows = stepper.LengthRow + 1;
    private readonly int halvings = stepper.Scheme.Halvings;
    private readonly Rows slots = arena.Take(slotCount);
    private readonly Rows attempt = arena.Take(stepper.System.Slots);
    private readonly Rows inputs = arena.Take((2 * stepper.Scheme.Halvings + 1) * (stepper.LengthRow + 1));
    private PreparedKernel careful;
    private uint finite;

    /// <param name="before">The bundle's slots at the start of the chunk.</param>
    public void Repeat(Bundle bundle, Rows before, uint troubled)
    {
        (careful, finite) = (bundle.Careful, troubled);
        before.CopyTo(slots, slotCount);
        chunk.Cross(bundle, slots, troubled, this);
        bundle.Adopt(slots, troubled);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Advance(int from, int to)
    {
        for (int i = from; i < to && finite != 0; i++)
        {
            chunk.Inputs.From(i * stepper.Inputs).CopyTo(inputs, stepper.LengthRow);
            Take(chunk.Steps[i], inputs, finite, depth: 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Take(Step step, Rows whole, uint lanes, int depth)
    {
        uint alarmed = Attempt(step, whole, lanes);
        uint lost = attempt.SignBits(system.Lost) & lanes;
        uint rejected = depth < halvings && step.Middle > step.From ? Affordable(alarmed | lost, step) : 0;
        attempt.CopyLanesTo(slots, system.Slots, lanes & ~rejected);
        finite &= ~(lost & ~rejected);
        for (uint rest = alarmed & ~rejected; rest != 0; rest &= rest - 1)
        {
            int lane = BitOperations.TrailingZeroCount(rest);
            (slots[system.Alarm][lane], slots[system.Corrected][lane]) = (0, 1);
        }
        if (rejected == 0)
            return;

        (Rows first, Rows second) = (inputs.From((2 * depth + 1) * rows), inputs.From((2 * depth + 2) * rows));
        for (int feed = 0; feed < chunk.Noises.Length; feed++)
        {
            int row = stepper.FeedRows[feed];
            chunk.Noises[feed].Halve(step, whole.From(row), first.From(row), second.From(row));
        }
        Take(step.FirstHalf, first, rejected, depth + 1);
        if ((rejected & finite) != 0)
            Take(step.SecondHalf, second, rejected & finite, depth + 1);
    }

    /// <summary>Charges a halving to those of the lanes that have credit left.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private uint Affordable(uint lanes, Step step)
    {
        Span<double> halved = slots[system.Halved];
        for (uint rest = lanes; rest != 0; rest &= rest - 1)
        {
            int lane = BitOperations.TrailingZeroCount(rest);
            if (halved[lane] < Credit + halvings * step.From)
                halved[lane]++;
            else
                lanes &= ~(1u << lane);
        }
        return lanes;
    }

    /// <returns>The lanes that raised the alarm.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private uint Attempt(Step step, Rows given, uint lanes)
    {
        given.Fill(0, chunk.Grid.TimeAt(step.From));
        given.Fill(stepper.LengthRow, step.Length * chunk.Grid.FineStep);
        slots.CopyTo(attempt, system.Slots);
        int first = BitOperations.TrailingZeroCount(lanes) & -Aligned;
        int count = Lanes.Count - BitOperations.LeadingZeroCount(lanes) - first;
        careful.FromLane(first).Run(attempt.FromLane(first), given.FromLane(first), default, 1, count);
        return attempt.SignBits(system.Alarm) & lanes;
    }
}
