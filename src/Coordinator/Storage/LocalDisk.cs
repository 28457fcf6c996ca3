using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace EpiSweep.Coordinator.Storage;

public sealed class LocalDisk : IDisk
{
    private const int BufferBytes = 1 << 16;

    private LocalDisk() { }

    public static LocalDisk Instance { get; } = new();

    public bool Exists(string file) => File.Exists(file);

    public IReadOnlyList<string> FilesIn(string folder) =>
        Directory.Exists(folder) ? [.. Directory.EnumerateFiles(folder).Select(file => Path.GetFileName(file))] : [];

    public void CreateFolder(string folder) => Directory.CreateDirectory(folder);

    public Stream OpenRead(string file) =>
        new FileStream(file, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, BufferBytes);

    public void Write(string file, Action<Stream> write)
    {
        try
        {
            using var stream = new FileStream(file, FileMode.Create, FileAccess.Write, FileShare.Read, BufferBytes);
            write(stream);
            stream.Flush(flushToDisk: true);
        }
        catch (ArgumentOutOfRangeException error) when (error.ParamName == "value")
        {
            // This is how .NET reports EFBIG.
            throw new IOException($"File too large : '{file}'", error);
        }
    }

    public void Rename(string file, string target)
    {
        File.Move(file, target, overwrite: true);
        if (!OperatingSystem.IsWindows())
            FlushFolder(Path.GetDirectoryName(Path.GetFullPath(target))!);
    }

    public void Delete(string file)
    {
        if (File.Exists(file))
            File.Delete(file);
    }

    // A rename survives a power cut only once its folder is flushed, and .NET will not open a folder.
    private static void FlushFolder(string folder)
    {
        const int ReadOnly = 0;
        int descriptor = Open(Encoding.UTF8.GetBytes(folder + '\0'), ReadOnly);
        if (descriptor < 0)
            return;
        using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
        RandomAccess.FlushToDisk(handle);
    }

    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
