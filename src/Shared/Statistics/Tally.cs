namespace EpiSweep.Shared.Statistics;

/// <summary>What some of a cell's paths showed. Immutable; its size does not depend on the number of paths.</summary>
public sealed record Tally
{
    public long Paths { get; init; }

    /// <summary>The work that went into it, in path-steps.</summary>
    public double PathSteps { get; init; }

    /// <summary>Why the cell has no result, if so. Merging keeps it.</summary>
    public string? Failure { get; init; }

    public static Tally Failed(string reason) => new() { Failure = reason };

    /// <summary>Joins the tallies of two runs of paths. The order matters in the last bit.</summary>
    public static Tally Merge(Tally earlier, Tally later) => throw new NotImplementedException();

    public byte[] ToBytes() => throw new NotImplementedException();

    /// <exception cref="InvalidDataException">The bytes are not a tally.</exception>
    public static Tally FromBytes(ReadOnlySpan<byte> bytes) => throw new NotImplementedException();
}
