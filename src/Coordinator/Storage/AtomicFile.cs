namespace EpiSweep.Coordinator.Storage;

/// <summary>Writes files that are either whole or absent, whenever the process or the machine stops.</summary>
public static class AtomicFile
{
    private const string DraftEnding = ".episweep-draft";

    public static void Write(string path, Action<Stream> write) => Write(LocalDisk.Instance, path, write);

    internal static void Write(IDisk disk, string path, Action<Stream> write) => Write(disk, path, write, _ => path);

    /// <param name="nameFor">Given the finished draft's path, the path that the file is to have.</param>
    internal static string Write(IDisk disk, string stem, Action<Stream> write, Func<string, string> nameFor)
    {
        string draft = DraftOf(stem);
        try
        {
            disk.Write(draft, write);
            string path = nameFor(draft);
            disk.Rename(draft, path);
            return path;
        }
        catch
        {
            disk.Delete(draft);
            throw;
        }
    }

    internal static string DraftOf(string path) => $"{path}.{Environment.ProcessId}{DraftEnding}";

    /// <summary>Removes what interrupted writes left behind.</summary>
    internal static void RemoveDrafts(IDisk disk, string folder)
    {
        foreach (string name in disk.FilesIn(folder))
            if (name.EndsWith(DraftEnding, StringComparison.Ordinal))
                disk.Delete(Path.Combine(folder, name));
    }
}
