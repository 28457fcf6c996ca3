namespace EpiSweep.Shared;

public static class Release
{
    /// <summary>The program's version, such as 0.1.0.</summary>
    public static string Version { get; } = typeof(Release).Assembly.GetName().Version!.ToString(3);
}
