using EpiSweep.Shared.Statistics;
using EpiSweep.Shared.Studies;

namespace EpiSweep.Coordinator.Storage;

/// <summary>The layout of boundary.parquet: the other axes, the axis, its interval, and the verdicts on either side.</summary>
internal sealed class BoundaryTable
{
    private readonly ImmutableArray<string> axes;
    private readonly string low;
    private readonly string high;

    public BoundaryTable(Study study)
    {
        axes = study.Experiment.Axes;
        string along = axes[study.Boundary!.Axis];
        (low, high) = ($"{along}_lo", $"{along}_hi");
        Columns =
        [
            .. ResultTable.NumberColumns([.. axes.Remove(along), along, low, high]),
            new("below", ColumnType.Text),
            new("above", ColumnType.Text),
        ];
    }

    public IReadOnlyList<Column> Columns { get; }

    public RowGroup ToRows(Crossing[] crossings)
    {
        var rows = RowGroup.Allocate(Columns, crossings.Length);
        for (int row = 0; row < crossings.Length; row++)
        {
            Crossing crossing = crossings[row];
            for (int axis = 0; axis < axes.Length; axis++)
                rows.Numbers(axes[axis])[row] = crossing.Cell[axis];
            rows.Numbers(low)[row] = crossing.Low;
            rows.Numbers(high)[row] = crossing.High;
            rows.Texts("below")[row] = Words.Of(crossing.Below);
            rows.Texts("above")[row] = Words.Of(crossing.Above);
        }
        return rows;
    }

    public IEnumerable<Crossing> ToCrossings(RowGroup rows) =>
        Enumerable
            .Range(0, rows.Count)
            .Select(row => new Crossing(
                [.. axes.Select(axis => rows.Numbers(axis)[row])],
                rows.Numbers(low)[row],
                rows.Numbers(high)[row],
                Words.ToVerdict(rows.Texts("below")[row]),
                Words.ToVerdict(rows.Texts("above")[row])
            ));
}
