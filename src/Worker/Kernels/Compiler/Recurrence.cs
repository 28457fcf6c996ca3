using EpiSweep.Shared.Expressions;

namespace EpiSweep.Worker.Kernels.Compiler;

/// <summary>
/// What a kernel does at each step, for every lane: State(i) reads slot i, Input(r) reads row r of this step's inputs,
/// and all slots change at once.
/// </summary>
/// <param name="Inputs">The number of input rows a step consumes.</param>
/// <param name="Formulas">The new value of each of <paramref name="Slots"/>, then one formula for each output row.</param>
internal sealed record Recurrence(int Inputs, ImmutableArray<int> Slots, ImmutableArray<Expression> Formulas)
{
    /// <summary>Whether a call runs many steps of a whole bundle, as opposed to one look, perhaps at a few of its lanes.</summary>
    public bool TakesSteps { get; init; }

    /// <summary>The input that is the same in all lanes, so that only its first vector need be there; -1 if none is.</summary>
    public int Clock { get; init; } = -1;

    /// <summary>Slots that only keep a record, such as a peak, and that the step itself does not read.</summary>
    public ImmutableArray<int> Records { get; init; } = [];

    /// <summary>Slots whose values come afresh at each step, in rows that follow that step's outputs.</summary>
    public ImmutableArray<int> Supplied { get; init; } = [];

    public int Outputs => Formulas.Length - Slots.Length;

    /// <summary>From one step's outputs to the next's.</summary>
    public int OutputStride => Outputs + Supplied.Length;

    public static Recurrence Of(
        int inputs,
        IEnumerable<(int Slot, Expression Value)> updates,
        params IEnumerable<Expression> outputs
    )
    {
        var changes = updates.Where(update => update.Value != Expression.State(update.Slot)).ToList();
        return new(
            inputs,
            [.. changes.Select(change => change.Slot)],
            [.. changes.Select(change => change.Value), .. outputs]
        );
    }

    public bool Equals(Recurrence? other) =>
        other is not null
        && (Inputs, TakesSteps, Clock) == (other.Inputs, other.TakesSteps, other.Clock)
        && Slots.SequenceEqual(other.Slots)
        && Supplied.SequenceEqual(other.Supplied)
        && Formulas.SequenceEqual(other.Formulas);

    public override int GetHashCode() => Formulas.Aggregate(Inputs, HashCode.Combine);
}
