using System.Net;
using System.Net.Sockets;
using System.Text;

namespace EpiSweep.Cli.Tests.Clusters;

/// <summary>Forwards a loopback port to another, as ssh -L does, and keeps what passes through.</summary>
internal sealed class Tunnel : IDisposable
{
    private readonly TcpListener entrance = new(IPAddress.Loopback, 0);
    private readonly StringBuilder traffic = new();

    public Tunnel(string target)
    {
        entrance.Start();
        _ = Accept(IPEndPoint.Parse(target));
    }

    public string Address => entrance.LocalEndpoint.ToString();

    public bool Carried(string text)
    {
        lock (traffic)
            return traffic.ToString().Contains(text, StringComparison.Ordinal);
    }

    public void Dispose() => entrance.Dispose();

    private async Task Accept(IPEndPoint target)
    {
        while (true)
            _ = Forward(await entrance.AcceptTcpClientAsync(), target);
    }

    private async Task Forward(TcpClient accepted, IPEndPoint target)
    {
        using var near = accepted;
        using var far = new TcpClient();
        await far.ConnectAsync(target);
        await Task.WhenAny(Copy(near.GetStream(), far.GetStream()), Copy(far.GetStream(), near.GetStream()));
    }

    private async Task Copy(Stream from, Stream to)
    {
        var buffer = new byte[1 << 16];
        while (await from.ReadAsync(buffer) is > 0 and var count)
        {
            lock (traffic)
                traffic.Append(Encoding.Latin1.GetString(buffer, 0, count));
            await to.WriteAsync(buffer.AsMemory(0, count));
        }
    }
}
