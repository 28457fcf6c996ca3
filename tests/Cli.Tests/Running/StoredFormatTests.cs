using System.Text.Json;
using EpiSweep.Cli.Tests.Support;

namespace EpiSweep.Cli.Tests.Running;

/// <summary>
/// Folders that release 0.1.0 wrote, which every later release must open. They are never written again. Later numerics
/// may give other bits, so these tests demand that stored cells are kept, not that they could be computed again.
/// </summary>
public sealed class StoredFormatTests : IDisposable
{
    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public async Task AFinishedFolderOfVersionOneIsReadAndWidened()
    {
        string original = Unpack("finished");
        List<Row> stored = Sql.Table(Path.Combine(original, "results.parquet"));

        JsonElement status = await sandbox.Status("out");
        Outcome boundary = await sandbox.Succeed("export", "out", "--table", "boundary");
        await sandbox.Succeed("report", "out");
        string study = File.ReadAllText(sandbox.PathOf("out/study.toml")).Replace("[0.1, 0.4]", "[0.1, 0.4, 0.5]");
        Outcome widened = await sandbox.Succeed("run", sandbox.Write("wider.toml", study), "--out", "out");

        Assert.Equal(
            (true, 8),
            (status.GetProperty("complete").GetBoolean(), status.GetProperty("cells_done").GetInt32())
        );
        Assert.Equal(2, boundary.Output.Split("extinct,persistent\n").Length - 1);
        Assert.Contains("8 of 12 cells reused", widened.Error);
        AssertKept(stored);
    }

    [Fact]
    public async Task AnInterruptedFolderOfVersionOneIsReadAndResumed()
    {
        string original = Unpack("interrupted");
        List<Row> stored = Sql.Table(Path.Combine(original, "episweep-checkpoint", "cells-*.parquet"));

        JsonElement status = await sandbox.Status("out");
        Outcome export = await sandbox.Succeed("export", "out");
        Outcome resumed = await sandbox.Succeed("run", "out/study.toml", "--out", "out");

        Assert.False(status.GetProperty("complete").GetBoolean());
        Assert.Equal(stored.Count, status.GetProperty("cells_done").GetInt32());
        Assert.Equal(stored.Count + 1, export.Output.Count('\n'));
        Assert.Contains($"{stored.Count} of 160 cells reused", resumed.Error);
        Assert.DoesNotContain("damaged", resumed.Error);
        Assert.Equal(160, AssertKept(stored).Count);
    }

    private List<Row> AssertKept(List<Row> stored)
    {
        List<Row> results = Sql.Table(sandbox.PathOf("out/results.parquet"));
        Assert.NotEmpty(stored);
        foreach (Row row in stored)
        {
            Row kept = results[(int)row.Number("cell")];
            Assert.Equal(row.Values.AsEnumerable(), row.Columns.Select(column => kept[column]));
        }
        return results;
    }

    private string Unpack(string name)
    {
        string fixture = Repository.PathOf($"tests/fixtures/format-1/{name}");
        foreach (string file in Directory.GetFiles(fixture, "*", SearchOption.AllDirectories))
            File.Copy(
                file,
                sandbox.Write(Path.Combine("out", Path.GetRelativePath(fixture, file)), ""),
                overwrite: true
            );
        return fixture;
    }
}
