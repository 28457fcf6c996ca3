using System.IO.Compression;
using System.Text.Json;
using EpiSweep.Cli.Reports.Findings;

namespace EpiSweep.Cli.Reports.Html;

/// <summary>Writes the data of a page for Web/page/data.js: one JSON description, and named arrays of numbers.</summary>
internal sealed class PageData(TextWriter page)
{
    /// <summary>The default encoder escapes angle brackets, so no text can close the element.</summary>
    public void Describe(Action<Utf8JsonWriter> writeProperties)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeProperties(json);
            json.WriteEndObject();
        }
        page.Write("""<script type="application/json" id="description">""");
        page.Write(System.Text.Encoding.UTF8.GetString(buffer.ToArray()));
        page.Write("</script>\n");
    }

    /// <summary>To the last bit.</summary>
    public void Add(string name, ReadOnlySpan<double> values)
    {
        var planes = new byte[sizeof(double) * values.Length];
        for (int plane = 0, at = 0; plane < sizeof(double); plane++)
            foreach (double value in values)
                planes[at++] = (byte)(BitConverter.DoubleToUInt64Bits(value) >> (56 - 8 * plane));
        WriteBlock(name, sizeof(double), planes);
    }

    public void Add(string name, RoundedColumn column)
    {
        var planes = new byte[sizeof(uint) * column.Bits.Length];
        for (int plane = 0, at = 0; plane < sizeof(uint); plane++)
            foreach (uint bits in column.Bits)
                planes[at++] = (byte)(bits >> (24 - 8 * plane));
        WriteBlock(name, sizeof(uint), planes);
    }

    // Neighbouring cells share their leading bytes, so bytes grouped by significance compress several times better.
    private void WriteBlock(string name, int width, byte[] planes)
    {
        using var packed = new MemoryStream();
        using (
            var deflate = new ZLibStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }, leaveOpen: true)
        )
            deflate.Write(planes);
        page.Write(
            Markup.Of(
                $"""<script type="text/plain" data-array="{name}" data-width="{width}" data-count="{planes.Length / width}">"""
            )
        );
        const int Chunk = 3 * 8192;
        for (int start = 0; start < packed.Length; start += Chunk)
            page.Write(Convert.ToBase64String(packed.GetBuffer(), start, Math.Min(Chunk, (int)packed.Length - start)));
        page.Write("</script>\n");
    }
}
