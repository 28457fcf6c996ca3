using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using EpiSweep.Cli.Tests.Support;
using EpiSweep.Coordinator.Storage;

namespace EpiSweep.Cli.Tests.Clusters;

/// <summary>Starts the processes of a cluster on this machine, and watches them.</summary>
internal static class Loopback
{
    /// <summary>Below the ephemeral ports, so that no connection takes it while a coordinator restarts.</summary>
    public static string FreeAddress()
    {
        while (true)
        {
            var address = new IPEndPoint(IPAddress.Loopback, Random.Shared.Next(20_000, 32_000));
            try
            {
                using var listener = new TcpListener(address);
                listener.Start();
                return address.ToString();
            }
            catch (SocketException taken) when (taken.SocketErrorCode == SocketError.AddressAlreadyInUse) { }
        }
    }

    /// <summary>A coordinator of NAME.toml that leaves all computing to workers.</summary>
    public static EpiSweepProcess Coordinator(
        this Sandbox sandbox,
        string name,
        string address,
        params string[] more
    ) => sandbox.Start(["run", $"{name}.toml", "--threads", "0", "--listen", address, .. more]);

    public static EpiSweepProcess Worker(this Sandbox sandbox, string address, params string[] more) =>
        sandbox.Start(["worker", address, "--threads", "1", .. more]);

    /// <summary>Waits until a running study's status meets a condition. Reads it in this process, to be quick.</summary>
    public static async Task Reaches(
        this EpiSweepProcess coordinator,
        string folder,
        Func<FolderStatus, bool> condition
    )
    {
        await coordinator.Says("Listening");
        await coordinator.Until(() => condition(FolderStatus.Of(folder)), "make progress");
    }

    public static async Task<JsonElement> Status(this Sandbox sandbox, string folder) =>
        JsonElement.Parse((await sandbox.Succeed("status", folder, "--json")).Output);
}
