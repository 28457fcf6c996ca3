namespace EpiSweep.Coordinator.Storage;

/// <summary>Some rows of a table, held column by column.</summary>
public sealed class RowGroup
{
    private const int ValuesPerGroup = 1 << 20;
    private Dictionary<string, int>? places;

    /// <param name="values">For each column an array of its type, all of one length.</param>
    public RowGroup(IReadOnlyList<Column> columns, IReadOnlyList<Array> values)
    {
        if (columns.Count != values.Count || values.Any(column => column.Length != values[0].Length))
            throw new ArgumentException("Every column needs one value in each row.", nameof(values));
        Columns = columns;
        Values = values;
    }

    public IReadOnlyList<Column> Columns { get; }
    public IReadOnlyList<Array> Values { get; }
    public int Count => Values.Count == 0 ? 0 : Values[0].Length;

    /// <summary>How many rows make a group of about 8 MB.</summary>
    public static int Capacity(int columns) => Math.Clamp(ValuesPerGroup / columns, 256, 1 << 17);

    /// <summary>NaN stands for null.</summary>
    public double[] Numbers(string column) => (double[])this[column];

    public long[] Integers(string column) => (long[])this[column];

    public string?[] Texts(string column) => (string?[])this[column];

    internal byte[][] Bytes(string column) => (byte[][])this[column];

    internal static RowGroup Allocate(IReadOnlyList<Column> columns, int rows) =>
        new(columns, [.. columns.Select(column => column.Allocate(rows))]);

    /// <summary>Some of the columns, sharing their arrays with this group.</summary>
    internal RowGroup Select(IReadOnlyList<Column> columns) => new(columns, [.. columns.Select(c => this[c.Name])]);

    /// <summary>Joins small groups with the same columns into groups near <see cref="Capacity"/>.</summary>
    internal static IEnumerable<RowGroup> Coalesce(IEnumerable<RowGroup> groups)
    {
        List<RowGroup> gathered = [];
        int rows = 0;
        foreach (RowGroup group in groups)
        {
            if (rows > 0 && rows + group.Count > Capacity(group.Columns.Count))
            {
                yield return Join(gathered, rows);
                (gathered, rows) = ([], 0);
            }
            gathered.Add(group);
            rows += group.Count;
        }
        if (rows > 0)
            yield return Join(gathered, rows);
    }

    /// <summary>Copies row <c>from[i]</c> to row <c>to[i]</c> of a group with the same columns.</summary>
    internal void CopyRows(ReadOnlySpan<int> from, RowGroup target, ReadOnlySpan<int> to)
    {
        for (int c = 0; c < Values.Count; c++)
        {
            if (Values[c] is double[] numbers)
                Copy(numbers, from, (double[])target.Values[c], to);
            else if (Values[c] is long[] integers)
                Copy(integers, from, (long[])target.Values[c], to);
            else
                Copy((object?[])Values[c], from, (object?[])target.Values[c], to);
        }
    }

    private Array this[string column] =>
        Values[(places ??= Enumerable.Range(0, Columns.Count).ToDictionary(c => Columns[c].Name))[column]];

    private static void Copy<T>(T[] source, ReadOnlySpan<int> from, T[] target, ReadOnlySpan<int> to)
    {
        for (int i = 0; i < from.Length; i++)
            target[to[i]] = source[from[i]];
    }

    private static RowGroup Join(List<RowGroup> groups, int rows)
    {
        if (groups.Count == 1)
            return groups[0];
        RowGroup joined = Allocate(groups[0].Columns, rows);
        int start = 0;
        foreach (RowGroup group in groups)
        {
            for (int c = 0; c < group.Values.Count; c++)
                group.Values[c].CopyTo(joined.Values[c], start);
            start += group.Count;
        }
        return joined;
    }
}
