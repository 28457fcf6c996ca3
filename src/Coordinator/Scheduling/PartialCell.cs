using EpiSweep.Coordinator.Planning;
using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Scheduling;

/// <summary>
/// The tallies of a cell so far. Two halves of a range are merged as soon as both are there, and in no other way, so
/// the bits do not depend on how the paths were cut into batches, nor on the order in which the batches came back.
/// </summary>
/// <param name="Earlier">The rounds before <paramref name="Round"/>, merged from first to last.</param>
/// <param name="Ranges">Finished ranges of the present round. None contains another.</param>
public sealed record PartialCell(
    Trial Trial,
    int Round,
    Tally? Earlier,
    ImmutableArray<(PathRange Range, Tally Tally)> Ranges
)
{
    public bool IsEmpty => Earlier is null && Ranges.IsEmpty;

    public static PartialCell Start(Trial trial) => new(trial, 0, null, []);

    public bool Needs(PathRange range)
    {
        foreach (var (finished, _) in Ranges)
            if (Contains(finished, range))
                return false;
        return range.Round == Round;
    }

    /// <summary>The largest ranges of the present round of which nothing is finished.</summary>
    public IEnumerable<PathRange> Missing(RunSettings run) => Missing(run, PathRange.WholeRound(run, Round));

    /// <summary>Adds a range that it <see cref="Needs"/>. If that completes the round, the next round begins.</summary>
    public PartialCell With(PathRange range, Tally tally, RunSettings run)
    {
        var ranges = Ranges.RemoveAll(entry => Contains(range, entry.Range));
        for (PathRange root = PathRange.WholeRound(run, Round); range != root; range = range.Parent)
        {
            bool isLeft = range == range.Parent.Left;
            PathRange sibling = isLeft ? range.Parent.Right : range.Parent.Left;
            if (sibling.PathCount(run) == 0)
                continue;
            int place = PlaceOf(sibling, ranges);
            if (place < 0)
                return this with { Ranges = ranges.Add((range, tally)) };
            tally = isLeft ? Tally.Merge(tally, ranges[place].Tally) : Tally.Merge(ranges[place].Tally, tally);
            ranges = ranges.RemoveAt(place);
        }
        return new PartialCell(Trial, Round + 1, Earlier is null ? tally : Tally.Merge(Earlier, tally), []);
    }

    private static bool Contains(PathRange outer, PathRange inner) =>
        outer.Level >= inner.Level && inner.Position >> (outer.Level - inner.Level) == outer.Position;

    private static int PlaceOf(PathRange range, ImmutableArray<(PathRange Range, Tally Tally)> ranges)
    {
        for (int place = 0; place < ranges.Length; place++)
            if (ranges[place].Range == range)
                return place;
        return -1;
    }

    private IEnumerable<PathRange> Missing(RunSettings run, PathRange range) =>
        range.PathCount(run) == 0 || !Needs(range) ? []
        : Ranges.Any(entry => Contains(range, entry.Range)) ? Missing(run, range.Left).Concat(Missing(run, range.Right))
        : [range];
}
