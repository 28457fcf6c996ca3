namespace EpiSweep.Coordinator.Storage;

/// <summary>The file operations that storage is built from, so that a simulation can crash between any two.</summary>
public interface IDisk
{
    bool Exists(string file);

    /// <summary>The names of the files in a folder; none if there is no such folder.</summary>
    IReadOnlyList<string> FilesIn(string folder);

    void CreateFolder(string folder);

    /// <summary>The stream stays readable if the file is deleted or replaced.</summary>
    Stream OpenRead(string file);

    /// <summary>Creates a file. Its content is on the disk when this returns.</summary>
    void Write(string file, Action<Stream> write);

    /// <summary>Replaces the target in one step. The new name is on the disk when this returns.</summary>
    void Rename(string file, string target);

    /// <summary>Does nothing if there is no such file.</summary>
    void Delete(string file);
}
