using System.Globalization;
using System.Numerics;
using System.Runtime.InteropServices;

namespace EpiSweep.Coordinator.Storage;

/// <summary>
/// One Parquet file of the checkpoint, named as in cells-000012-9f3a1c07.parquet. It never changes. The name ends with
/// the CRC-32C of the content, because Parquet would not notice a flipped bit in a number.
/// </summary>
internal sealed record Part(string Kind, long Sequence, uint Checksum)
{
    /// <summary>Finished cells, with the columns of results.parquet.</summary>
    public const string Cells = "cells";

    /// <summary>Finished probes of the boundary search.</summary>
    public const string Probes = "probes";

    /// <summary>Cells that failed by ending their workers. The next run tries them again.</summary>
    public const string Abandoned = "abandoned";

    /// <summary>The tallies of all unfinished cells at one moment.</summary>
    public const string Tallies = "tallies";

    public string Name => string.Create(CultureInfo.InvariantCulture, $"{Kind}-{Sequence:D6}-{Checksum:x8}.parquet");

    /// <summary>The folder's parts, oldest first.</summary>
    public static List<Part> In(FolderLayout folder) =>
        [.. folder.Disk.FilesIn(folder.Checkpoint).Select(Parse).OfType<Part>().OrderBy(part => part.Sequence)];

    public static Part Write(FolderLayout folder, string kind, long sequence, Action<Stream> write)
    {
        var part = new Part(kind, sequence, 0);
        AtomicFile.Write(folder.Disk, part.PathIn(folder), write, draft =>
        {
            using Stream written = folder.Disk.OpenRead(draft);
            part = part with { Checksum = ChecksumOf(written) };
            return part.PathIn(folder);
        });
        return part;
    }

    public string PathIn(FolderLayout folder) => Path.Combine(folder.Checkpoint, Name);

    /// <summary>Null if the content is not what was written.</summary>
    public TableReader? Open(FolderLayout folder)
    {
        Stream stream = folder.Disk.OpenRead(PathIn(folder));
        if (ChecksumOf(stream) == Checksum && stream.Length > 0)
            return TableReader.Open(PathIn(folder), stream);
        stream.Dispose();
        return null;
    }

    private static Part? Parse(string name) =>
        name.Split('-', '.') is [(Cells or Probes or Abandoned or Tallies) and var kind, var number, var sum, "parquet"]
        && long.TryParse(number, NumberStyles.None, CultureInfo.InvariantCulture, out long sequence)
        && uint.TryParse(sum, NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture, out uint checksum)
        && new Part(kind, sequence, checksum) is var part
        && part.Name == name
            ? part
            : null;

    private static uint ChecksumOf(Stream stream)
    {
        var buffer = new byte[1 << 16];
        uint sum = uint.MaxValue;
        int count;
        while ((count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false)) > 0)
        {
            int whole = count - count % sizeof(ulong);
            foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(buffer.AsSpan(0, whole)))
                sum = BitOperations.Crc32C(sum, word);
            foreach (byte rest in buffer.AsSpan(whole, count - whole))
                sum = BitOperations.Crc32C(sum, rest);
        }
        stream.Position = 0;
        return ~sum;
    }
}
