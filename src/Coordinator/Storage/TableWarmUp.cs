using System.Runtime.CompilerServices;

namespace EpiSweep.Coordinator.Storage;

/// <summary>
/// The first use of Parquet.Net makes the runtime compile hundreds of generic methods, which takes longer than a small
/// study computes. A table in memory gets that done on a core that would be idle while the study is read. A native
/// build has nothing to compile.
/// </summary>
public static class TableWarmUp
{
    public static void Start()
    {
        if (Environment.ProcessorCount > 1 && RuntimeFeature.IsDynamicCodeCompiled)
            new Thread(WriteAndRead) { IsBackground = true, Name = "warm-up" }.Start();
    }

    private static void WriteAndRead()
    {
        Column[] columns = [new("a", ColumnType.Integer), new("b", ColumnType.Number), new("c", ColumnType.Text)];
        var rows = new RowGroup(columns, [new long[] { 0, 1 }, new[] { 0, double.NaN }, new[] { "text", null }]);
        var stream = new MemoryStream();
        TableWriter.Write(stream, columns, [rows], new Dictionary<string, string> { ["key"] = "value" });
        using var table = TableReader.Open("", stream);
        table.Read(0, columns);
    }
}
