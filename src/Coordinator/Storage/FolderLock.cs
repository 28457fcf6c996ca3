using EpiSweep.Shared;

namespace EpiSweep.Coordinator.Storage;

/// <summary>Keeps a second run out of a folder. The system releases the lock however the process ends.</summary>
internal static class FolderLock
{
    // A status command holds the lock for an instant while it looks.
    private const int Attempts = 10;
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(50);

    /// <exception cref="BadInputException">Another run has the folder.</exception>
    public static IDisposable Acquire(FolderLayout folder)
    {
        for (int attempt = 1; ; attempt++)
        {
            try
            {
                return new FileStream(folder.Lock, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
            }
            catch (IOException error) when (IsContention(error))
            {
                if (attempt == Attempts)
                    throw new BadInputException(
                        $"{folder.Root} is in use by another run. Watch that one with 'episweep status', or give another folder with --out."
                    );
                Thread.Sleep(Pause);
            }
        }
    }

    public static bool IsHeld(FolderLayout folder)
    {
        try
        {
            using var look = new FileStream(folder.Lock, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            return false;
        }
        catch (IOException error)
        {
            return IsContention(error);
        }
    }

    // ERROR_SHARING_VIOLATION on Windows, and otherwise EWOULDBLOCK, whose number differs between Linux and the BSDs.
    private static bool IsContention(IOException error) =>
        error.HResult
        == (
            OperatingSystem.IsWindows() ? unchecked((int)0x80070020)
            : OperatingSystem.IsLinux() ? 11
            : 35
        );
}
