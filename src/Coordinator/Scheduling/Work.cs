using EpiSweep.Coordinator.Planning;
using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Scheduling;

/// <summary>A cell that has been started and is not finished.</summary>
internal sealed class OpenCell(PlannedCell planned, PartialCell tallies)
{
    public PlannedCell Planned { get; } = planned;
    public PartialCell Tallies { get; set; } = tallies;
    public bool IsClosed { get; set; }

    /// <summary>The path-steps that one of its paths takes, once some have been run.</summary>
    public double? StepsPerPath { get; set; }

    public bool Needs(PathRange range) => !IsClosed && Tallies.Needs(range);
}

/// <summary>Some cells times one range of paths. Cut to size, it is a batch.</summary>
/// <param name="Mishaps">How often a worker died with it, or with the work that it was cut from.</param>
/// <param name="Overruns">How often it, or that work, was taken back for taking too long.</param>
internal sealed record Work(ArraySegment<OpenCell> Cells, PathRange Range, int Mishaps = 0, int Overruns = 0)
{
    /// <summary>One death is usually chance. After two, the work runs alone, so that a third blames nothing else.</summary>
    public const int MishapsOfSuspect = 2;

    public bool IsSuspect => Mishaps >= MishapsOfSuspect;
    public bool IsIndivisible => Cells.Count == 1 && Range.Level == 0;

    /// <summary>Without the cells that have got this range from elsewhere or are finished; null if none is left.</summary>
    public Work? StillNeeded()
    {
        if (Cells.All(cell => cell.Needs(Range)))
            return this;
        OpenCell[] needy = [.. Cells.Where(cell => cell.Needs(Range))];
        return needy.Length == 0 ? null : this with { Cells = needy };
    }

    public (Work First, Work Others) SplitCells(int count) =>
        (this with { Cells = Cells[..count] }, this with { Cells = Cells[count..] });

    /// <summary>The second half is null if the round ends before it.</summary>
    public (Work First, Work? Second) SplitPaths(RunSettings run) =>
        (this with { Range = Range.Left }, Range.Right.PathCount(run) > 0 ? this with { Range = Range.Right } : null);

    /// <summary>Up to a given number of pieces: cut between cells if there are several, and otherwise between paths.</summary>
    public IEnumerable<Work> Pieces(int count, RunSettings run)
    {
        if (count < 2 || IsIndivisible)
            return [this];
        (Work first, Work? second) = Cells.Count > 1 ? SplitCells(Cells.Count / 2) : SplitPaths(run);
        return second is null
            ? first.Pieces(count, run)
            : [.. first.Pieces(count / 2, run), .. second.Pieces(count / 2, run)];
    }
}
