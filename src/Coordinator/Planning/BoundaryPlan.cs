using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Planning;

/// <summary>
/// Runs the boundary searches of a study. A line is the cells that differ only along the boundary's axis; once all of
/// them are finished, each change of verdict on it starts a search.
/// </summary>
internal sealed class BoundaryPlan
{
    private readonly ICells cells;
    private readonly BoundaryRequest request;
    private readonly IReadOnlyList<double> axis;
    private readonly long stride;
    private readonly Dictionary<long, Line> unfinishedLines = [];
    private readonly Dictionary<Trial, Finding> remembered = [];
    private readonly Queue<PlannedCell> ready = [];
    private readonly Dictionary<PlannedCell, (long Line, BoundarySearch Search)> searchOf = [];
    private readonly List<(long Line, Crossing Crossing)> found = [];

    public BoundaryPlan(ICells cells, BoundaryRequest request)
    {
        this.cells = cells;
        this.request = request;
        axis = cells.Axes[request.Axis].Values;
        stride = CellOrder.Stride(cells.Axes, request.Axis);
    }

    public int Available => ready.Count;
    public int OpenSearches => searchOf.Count;

    public IEnumerable<Crossing> Crossings =>
        found.OrderBy(entry => entry.Line).ThenBy(entry => entry.Crossing.Low).Select(entry => entry.Crossing);

    public PlannedCell? Next() => ready.TryDequeue(out PlannedCell? probe) ? probe : null;

    public void Remember(Trial probe, Finding finding) => remembered[probe] = finding;

    public void FinishCell(long cell, Finding finding)
    {
        int place = (int)(cell / stride % axis.Count);
        long firstCell = cell - place * stride;
        if (!unfinishedLines.TryGetValue(firstCell, out Line? line))
            unfinishedLines[firstCell] = line = new Line(new Sounding[axis.Count]);
        line.Soundings[place] = new Sounding(axis[place], finding);
        if (++line.Finished < axis.Count)
            return;
        unfinishedLines.Remove(firstCell);
        Array.Sort(line.Soundings, (a, b) => a.At.CompareTo(b.At));
        foreach (BoundarySearch search in BoundarySearch.OnLine(line.Soundings, request.Tolerance))
            Advance(firstCell, search);
    }

    public void FinishProbe(PlannedCell probe, Finding finding)
    {
        searchOf.Remove(probe, out var owner);
        owner.Search.Record(new Probe(probe.Trial.Values[request.Axis], probe.Trial.Precision), finding);
        Advance(owner.Line, owner.Search);
    }

    private void Advance(long line, BoundarySearch search)
    {
        while (search.NextProbe() is { } next)
        {
            var trial = new Trial(CellOn(line, next.At), search.ErrorShare, next.Precision);
            if (!remembered.TryGetValue(trial, out Finding finding))
            {
                var probe = new PlannedCell(trial, null);
                searchOf[probe] = (line, search);
                ready.Enqueue(probe);
                return;
            }
            search.Record(next, finding);
        }
        foreach (Bracket bracket in search.Brackets())
        {
            var (low, high) = (bracket.Low, bracket.High);
            double[] cell = CellOn(line, bracket.Estimate);
            found.Add((line, new Crossing(cell, low.At, high.At, low.Finding.Verdict, high.Finding.Verdict)));
        }
    }

    private double[] CellOn(long line, double at)
    {
        double[] values = [.. cells.ValuesOf(line)];
        values[request.Axis] = at;
        return values;
    }

    private sealed record Line(Sounding[] Soundings)
    {
        public int Finished { get; set; }
    }
}
