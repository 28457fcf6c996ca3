using PuppeteerSharp;

[assembly: AssemblyFixture(typeof(EpiSweep.Cli.Tests.Reports.Support.Browser))]

namespace EpiSweep.Cli.Tests.Reports.Support;

/// <summary>One headless Chromium for all tests, started when the first needs it.</summary>
public sealed class Browser : IAsyncDisposable
{
    private const string Setting = "EPISWEEP_CHROMIUM";
    private static readonly string[] Programs = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];

    private readonly Lazy<Task<IBrowser>> running = new(Launch);

    /// <summary>Opens a local file and waits until it is drawn. Skips the test if there is no Chromium, except in CI.</summary>
    public async Task<Tab> Open(string file)
    {
        const string Missing = $"No Chromium was found on PATH. Install it, or set {Setting} to its path.";
        Assert.SkipWhen(Find() is null && Environment.GetEnvironmentVariable("CI") != "true", Missing);
        Assert.True(Find() is not null, Missing);
        return await Tab.Open(await running.Value, file);
    }

    public async ValueTask DisposeAsync()
    {
        if (running is { IsValueCreated: true, Value.IsCompletedSuccessfully: true })
            await (await running.Value).DisposeAsync();
    }

    private static string Find() =>
        Environment.GetEnvironmentVariable(Setting)
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => Programs.Select(program => Path.Combine(folder, program)))
            .FirstOrDefault(File.Exists);

    private static Task<IBrowser> Launch() =>
        Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Find(),
                Timeout = Tab.Patience,
                DefaultViewport = new ViewPortOptions { Width = 1200, Height = 1000 },
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    // Chromium refuses to start as root with its sandbox on.
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );
}
