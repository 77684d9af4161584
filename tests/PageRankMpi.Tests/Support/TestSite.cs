using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace PageRankMpi.Tests.Support;

/// <summary>
/// A web server on loopback that answers each path with whatever a test says, and notes what it was asked.
/// </summary>
internal sealed class TestSite : IDisposable
{
    private readonly TcpListener _listener;

    /// <param name="answer">From a path to a whole response, or to null for silence.</param>
    public TestSite(Func<string, string?> answer, string address = "127.0.0.1")
        : this((path, _) => answer(path), address) { }

    /// <param name="answer">The same, from a path and the lines of the request's header.</param>
    public TestSite(Func<string, List<string>, string?> answer, string address = "127.0.0.1")
    {
        _listener = new TcpListener(IPAddress.Parse(address), 0);
        _listener.Start();
        Port = ((IPEndPoint)_listener.LocalEndpoint).Port;
        _ = Task.Run(async () =>
        {
            while (true)
                _ = Serve(await _listener.AcceptTcpClientAsync(), answer);
        });
    }

    public int Port { get; }

    public string Url => $"http://127.0.0.1:{Port}";

    public ConcurrentQueue<(string Path, DateTime At)> Requests { get; } = [];

    public static string Html(string body, string type = "text/html") =>
        $"HTTP/1.1 200 OK\r\nContent-Type: {type}\r\nConnection: close\r\n\r\n{body}";

    /// <summary>A page with just the given lines in its header. Each character of the body is one byte.</summary>
    public static string Ok(string body, params string[] headers) =>
        $"HTTP/1.1 200 OK\r\n{string.Concat(headers.Select(line => line + "\r\n"))}Connection: close\r\n\r\n{body}";

    public static string Links(params string[] targets) =>
        Html(string.Concat(targets.Select(target => $"<a href='{target}'>x</a>")));

    public static string Status(int code, string header = "X: y") =>
        $"HTTP/1.1 {code} Status\r\n{header}\r\nContent-Length: 0\r\nConnection: close\r\n\r\n";

    public static string Moved(string to) => Status(301, $"Location: {to}");

    public void Dispose() => _listener.Dispose();

    private async Task Serve(TcpClient client, Func<string, List<string>, string?> answer)
    {
        using (client)
        {
            using var reader = new StreamReader(client.GetStream());
            string path = (await reader.ReadLineAsync())!.Split(' ')[1];
            List<string> headers = [];
            while (await reader.ReadLineAsync() is { Length: > 0 } line)
                headers.Add(line);
            Requests.Enqueue((path, DateTime.UtcNow));
            if (answer(path, headers) is { } response)
                await client.GetStream().WriteAsync(Encoding.Latin1.GetBytes(response));
            else
                await reader.ReadLineAsync();
        }
    }
}
