using EpiSweep.Worker.Kernels.Compiler;

namespace EpiSweep.Worker.Kernels;

/// <summary>
/// Repeats a chunk in shorter steps, on the same noise, for the lanes that overshot a bound in it. So the fast loop
/// needs no branch, and a rare violent excursion costs only the chunk in which it happens.
/// </summary>
internal sealed class Refiner(Stepper stepper, Chunk chunk, int slotCount, RowArena arena) : Chunk.IStride
{
    private readonly Kernel kernel = stepper.Careful;
    private readonly bool[] spreads = [.. stepper.Channels.Select(stepper.Scheme.Spreads)];
    private readonly Rows slots = arena.Take(slotCount);
    private readonly Rows inputs = arena.Take(chunk.Capacity * stepper.Inputs);
    private readonly Rows coefficients = arena.Take(stepper.Careful.Coefficients);
    private (int Parts, int Lanes, double Step) attempt;

    /// <param name="before">The bundle's slots at the start of the chunk.</param>
    public void Repeat(Bundle bundle, Rows before, uint troubled, double step)
    {
        ImmutableArray<int> refinements = stepper.Scheme.Refinements;

        // A lane that no refinement helped in the last chunk is in a stiff spell, and gets only the first.
        uint stiff = bundle.Stiff & troubled;
        bundle.Stiff = 0;
        for (int level = 0; troubled != 0; level++)
        {
            attempt = (refinements[level], bundle.Width, step);
            bundle.Prepare(kernel, coefficients, attempt.Parts);
            before.CopyTo(slots, slotCount);
            chunk.Cross(bundle, slots, troubled, this);
            uint unhelped = troubled & bundle.Troubled(slots);
            uint finite = ~bundle.Lost(slots);
            uint still = level == refinements.Length - 1 ? 0 : unhelped & ~(stiff & finite);
            bundle.Stiff |= unhelped & ~still;
            bundle.Adopt(slots, troubled & ~still);
            troubled = still;
        }
    }

    public void Advance(int from, int to)
    {
        for (int first = from * attempt.Parts, end = to * attempt.Parts; first < end; first += chunk.Capacity)
        {
            int count = Math.Min(chunk.Capacity, end - first);
            for (int i = 0; i < count; i++)
                WriteInputs(first + i, inputs.From(i * stepper.Inputs));
            kernel.Run(slots, coefficients, inputs, default, count, attempt.Lanes);
        }
    }

    private void WriteInputs(int substep, Rows rows)
    {
        var (step, part) = Math.DivRem(substep, attempt.Parts);
        Rows whole = chunk.Inputs.From(step * stepper.Inputs);
        rows.Fill(0, whole[0][0] + part * attempt.Step / attempt.Parts);
        for (int channel = 0; channel < spreads.Length; channel++)
        {
            double share =
                spreads[channel] ? 1.0 / attempt.Parts
                : part == attempt.Parts / 2 ? 1
                : 0;
            ReadOnlySpan<double> increments = whole[1 + channel];
            Span<double> shares = rows[1 + channel];
            for (int lane = 0; lane < attempt.Lanes; lane++)
                shares[lane] = share * increments[lane];
        }
    }
}
