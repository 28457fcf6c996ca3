using System.Globalization;
using DuckDB.NET.Data;

namespace EpiSweep.Cli.Tests.Support;

/// <summary>Reads results with DuckDB, which shares no code with the library that wrote them.</summary>
public static class Sql
{
    /// <summary>All rows of a Parquet file, in the file's order.</summary>
    public static List<Row> Table(string path) => Query($"select * from {Parquet(path)}");

    /// <summary>A Parquet file as a table expression, to follow "from".</summary>
    public static string Parquet(string path) => $"read_parquet('{path.Replace("'", "''")}')";

    public static T Scalar<T>(string sql) =>
        (T)Convert.ChangeType(Query(sql).Single().Values.Single()!, typeof(T), CultureInfo.InvariantCulture);

    public static List<Row> Query(string sql)
    {
        using var connection = new DuckDBConnection("Data Source=:memory:");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        using var reader = command.ExecuteReader();
        ImmutableArray<string> columns = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        List<Row> rows = [];
        while (reader.Read())
            rows.Add(new Row(columns, [.. columns.Select((_, i) => reader.IsDBNull(i) ? null : reader.GetValue(i))]));
        return rows;
    }

    /// <summary>Demands the same columns and rows of two Parquet files, with the same bits in every number.</summary>
    public static void AssertSameBits(string expectedPath, string actualPath)
    {
        var (expected, actual) = (Table(expectedPath), Table(actualPath));
        Assert.NotEmpty(expected);
        Assert.Equal(expected.Select(row => row.ToString()), actual.Select(row => row.ToString()));
    }
}

public sealed record Row(ImmutableArray<string> Columns, ImmutableArray<object?> Values)
{
    public object? this[string column] =>
        Columns.IndexOf(column) is >= 0 and var index
            ? Values[index]
            : throw new KeyNotFoundException($"No column '{column}' among {string.Join(", ", Columns)}.");

    /// <summary>A number that must not be null.</summary>
    public double Number(string column) =>
        Convert.ToDouble(
            this[column] ?? throw new InvalidOperationException($"'{column}' is null in {this}."),
            CultureInfo.InvariantCulture
        );

    public string? Text(string column) => (string?)this[column];

    /// <summary>Numbers are written so that they read back exactly: equal texts mean equal bits.</summary>
    public override string ToString() =>
        string.Join(", ", Columns.Zip(Values, (column, value) => FormattableString.Invariant($"{column}={value}")));
}
