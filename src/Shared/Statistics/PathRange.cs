using System.Numerics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Shared.Statistics;

/// <summary>
/// Some of a cell's paths. They come in rounds (<c>paths</c>, then doubling up to <c>max_paths</c>), a round in blocks
/// of 32, and the blocks are the leaves of a binary tree; a range is a node of that tree. Its tally is by definition
/// the merge of its halves' tallies, so the bits do not depend on how a round is cut into batches.
/// </summary>
/// <param name="Level">The range spans 2^Level blocks, or what is left of the round.</param>
/// <param name="Position">Its place among the ranges of that level, from 0.</param>
public readonly record struct PathRange(int Round, int Level, long Position)
{
    public const int BlockSize = 32;

    public PathRange Left => new(Round, Level - 1, 2 * Position);

    /// <summary>The second half, which may hold no paths. The range's tally is then that of <see cref="Left"/>.</summary>
    public PathRange Right => new(Round, Level - 1, 2 * Position + 1);

    public PathRange Parent => new(Round, Level + 1, Position / 2);

    public static int RoundCount(RunSettings run)
    {
        int rounds = 1;
        while (PathsBefore(run, rounds) < run.MaxPaths)
            rounds++;
        return rounds;
    }

    /// <summary>The root of a round's tree.</summary>
    public static PathRange WholeRound(RunSettings run, int round)
    {
        long blocks = (PathsBefore(run, round + 1) - PathsBefore(run, round) + BlockSize - 1) / BlockSize;
        return new PathRange(round, BitOperations.Log2(BitOperations.RoundUpToPowerOf2((ulong)blocks)), 0);
    }

    public long FirstPath(RunSettings run) => PathsBefore(run, Round) + (Position << Level) * BlockSize;

    public long PathCount(RunSettings run) =>
        Math.Clamp(PathsBefore(run, Round + 1) - FirstPath(run), 0, (long)BlockSize << Level);

    private static long PathsBefore(RunSettings run, int round) =>
        round == 0 ? 0 : Math.Min(run.Paths << (round - 1), Math.Max(run.Paths, run.MaxPaths));
}
