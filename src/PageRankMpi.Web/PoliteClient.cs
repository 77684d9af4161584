using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Headers;
using System.Net.Sockets;

namespace PageRankMpi.Web;

/// <summary>A server's answer, or why there was none.</summary>
internal sealed record Answer(int? Status, string Problem)
{
    public ILookup<string, string> Headers { get; init; } = Array.Empty<string>().ToLookup(name => name);

    /// <summary>Null unless the request succeeded and the body is of a kind that was asked for.</summary>
    public byte[]? Body { get; init; }

    /// <summary>Whether the request is still to be made, once the host's pause is over.</summary>
    public bool IsPostponed { get; init; }

    public string? Location => Status is 301 or 302 or 303 or 307 or 308 ? Header("location") : null;

    /// <param name="name">In lower case.</param>
    public string? Header(string name) => Headers[name].FirstOrDefault();
}

/// <param name="Limit">How many bytes of the body are read, after decompression.</param>
/// <param name="Patience">The longest pause that is sat out, if the host asks for one.</param>
internal sealed record Request(string Address, int Limit, TimeSpan Patience)
{
    public bool OnlyHtml { get; init; }

    public Validators Known { get; init; } = new();
}

/// <summary>
/// Makes requests, spaced out and pausing when told to. Addresses are checked where the socket is made, so no redirect
/// or changed DNS answer can lead to a private one. The exception is a start that is itself private.
/// </summary>
internal sealed class PoliteClient : IDisposable
{
    private const int Attempts = 3;

    private readonly CrawlOptions _options;
    private readonly HttpClient _client;
    private readonly Lazy<Task<IPAddress[]>> _startAddresses;
    private readonly ConcurrentDictionary<string, Pace> _paces = [];
    private readonly ConcurrentDictionary<string, int> _refusals = [];

    public PoliteClient(Uri start, CrawlOptions options)
    {
        _options = options;
        _startAddresses = new Lazy<Task<IPAddress[]>>(() => options.Resolve(start.IdnHost, CancellationToken.None));

        // A proxy would resolve names out of our sight.
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            UseProxy = false,
            AutomaticDecompression = DecompressionMethods.All,
            ConnectCallback = Connect,
        };
        _client = new HttpClient(handler) { Timeout = Timeout.InfiniteTimeSpan };
        _client.DefaultRequestHeaders.Add("User-Agent", $"{Robots.Product}/{Release.Version} (link-graph crawler)");
        _client.DefaultRequestHeaders.Add("Accept", "text/html, application/xhtml+xml, */*;q=0.8");
    }

    public Pace PaceOf(string address) => _paces.GetOrAdd(Urls.Origin(address), _ => new Pace(_options.Delay));

    public async Task<Answer> Get(Request request)
    {
        Pace pace = PaceOf(request.Address);
        bool reconnected = false;
        while (await pace.TakeTurn(request.Patience))
        {
            using var timeout = new CancellationTokenSource(_options.Timeout);
            try
            {
                using HttpRequestMessage message = MessageOf(request);
                using HttpResponseMessage response = await _client.SendAsync(
                    message,
                    HttpCompletionOption.ResponseHeadersRead,
                    timeout.Token
                );
                if (!ShouldAskAgain(request.Address, response, pace))
                    return await Read(response, request, timeout.Token);
            }
            catch (HttpRequestException fault)
                when (!reconnected
                    && fault.HttpRequestError is HttpRequestError.ResponseEnded or HttpRequestError.Unknown
                )
            {
                // A server may close an idle connection just as it is used again.
                reconnected = true;
            }
            catch (Exception fault) when (IsNetworkFault(fault))
            {
                return new Answer(
                    null,
                    timeout.IsCancellationRequested ? "timed out" : fault.GetBaseException().Message
                );
            }
        }

        return new Answer(null, "its host has asked for a pause") { IsPostponed = true };
    }

    public void Dispose() => _client.Dispose();

    private static bool IsNetworkFault(Exception fault) =>
        fault
            is HttpRequestException
                or IOException
                or OperationCanceledException
                or InvalidDataException
                or InvalidOperationException
                or UriFormatException;

    private static HttpRequestMessage MessageOf(Request request)
    {
        var message = new HttpRequestMessage(HttpMethod.Get, request.Address);
        if (request.Known.ETag is { } tag)
            message.Headers.TryAddWithoutValidation("If-None-Match", tag);
        if (request.Known.LastModified is { } date)
            message.Headers.TryAddWithoutValidation("If-Modified-Since", date);
        return message;
    }

    private static async Task<Answer> Read(HttpResponseMessage response, Request request, CancellationToken timeout)
    {
        int status = (int)response.StatusCode;
        var answer = new Answer(status, $"HTTP {status}")
        {
            Headers = response
                .Headers.NonValidated.Concat(response.Content.Headers.NonValidated)
                .SelectMany(header => header.Value, (header, line) => (Name: header.Key, Line: line))
                .ToLookup(header => header.Name.ToLowerInvariant(), header => header.Line),
        };
        var type = MediaType.Of(answer.Headers["content-type"]);
        if (!response.IsSuccessStatusCode || (request.OnlyHtml && type is { IsHtml: false }))
            return answer;

        using Stream stream = await response.Content.ReadAsStreamAsync(timeout);
        using var body = new MemoryStream((int)Math.Min(response.Content.Headers.ContentLength ?? 0, request.Limit));
        if (request.OnlyHtml && type is null)
        {
            await stream.CopyUpTo(body, Math.Min(MediaType.SniffedBytes, request.Limit), timeout);
            bool maySniff = !HeaderFields.HasWord(answer.Header("x-content-type-options"), "nosniff");
            if (!maySniff || !MediaType.LooksLikeHtml(body.ToArray()))
                return answer;
        }

        await stream.CopyUpTo(body, request.Limit, timeout);
        return answer with { Body = body.Length == body.Capacity ? body.GetBuffer() : body.ToArray() };
    }

    /// <summary>Starts the pause that a busy server asks for, and says whether the page is worth another try.</summary>
    private bool ShouldAskAgain(string address, HttpResponseMessage response, Pace pace)
    {
        if (response.StatusCode is not (HttpStatusCode.TooManyRequests or HttpStatusCode.ServiceUnavailable))
            return false;
        int refusals = _refusals.AddOrUpdate(address, 1, (_, earlier) => earlier + 1);
        RetryConditionHeaderValue? asked = response.Headers.RetryAfter;
        DateTimeOffset now = response.Headers.Date ?? DateTimeOffset.UtcNow;
        TimeSpan pause = asked?.Delta ?? (asked?.Date - now) ?? TimeSpan.FromSeconds(refusals);
        pace.Pause(pause);
        return pause <= Pace.LongestWait && refusals < Attempts;
    }

    private async ValueTask<Stream> Connect(SocketsHttpConnectionContext context, CancellationToken cancel)
    {
        IPAddress[] start = await _startAddresses.Value;
        IPAddress[] found = await _options.Resolve(context.DnsEndPoint.Host.Trim('[', ']'), cancel);
        bool startIsPrivate = !start.Any(_options.IsPublic);
        IPAddress[] allowed =
        [
            .. found.Where(address => _options.IsPublic(address) || (startIsPrivate && start.Contains(address))),
        ];
        if (allowed.Length == 0)
            throw new IOException("its address is private");
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(allowed, context.DnsEndPoint.Port, cancel);
            return new NetworkStream(socket, ownsSocket: true);
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }
}
