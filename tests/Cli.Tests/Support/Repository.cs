namespace EpiSweep.Cli.Tests.Support;

/// <summary>The checkout that the tests were built from, for its examples, docs and fixtures.</summary>
public static class Repository
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string PathOf(string relative) => Path.Combine(Root, relative);

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "EpiSweep.sln"))
            ? folder
            : FindRoot(Path.GetDirectoryName(folder) ?? throw new DirectoryNotFoundException("No EpiSweep.sln above."));
}
