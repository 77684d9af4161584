using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using AngleSharp.Dom;

namespace PageRankMpi.Web;

/// <summary>
/// Fetches politely: by robots.txt, spaced out, and waiting when told to. Addresses are checked where the socket is
/// made, so no redirect or changed DNS answer can lead to a private one. The exception is a start that is itself
/// private.
/// </summary>
internal sealed class WebFetcher : IFetcher
{
    private const int Attempts = 3;
    private const int RobotsRedirects = 5;
    private const int RobotsBytes = 512 << 10;
    private const double LongestWait = 120;

    private readonly CrawlOptions _options;
    private readonly Urls _urls;
    private readonly HttpClient _client;
    private readonly Lazy<Task<IPAddress[]>> _startAddresses;
    private readonly ConcurrentDictionary<string, Host> _hosts = [];
    private readonly Stopwatch _clock = Stopwatch.StartNew();

    public WebFetcher(Uri start, CrawlOptions options)
    {
        _options = options;
        _urls = new Urls(start, options);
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
    }

    public async Task<Fetched> Fetch(string address)
    {
        var url = new Uri(address);
        Host host = _hosts.GetOrAdd(url.GetLeftPart(UriPartial.Authority), origin => new Host(this, origin));
        (Robots? robots, string problem) = await host.Rules.Value;
        if (robots is null || !robots.Allows(address[address.IndexOf('/', "https://".Length)..]))
        {
            return robots is null
                ? new Fetched(PageState.Broken, $"robots.txt could not be fetched: {problem}")
                : new Fetched(PageState.Disallowed);
        }

        Answer answer = await Get(host, url, _options.MaxBytes, anyType: false);
        return answer switch
        {
            { Location: { } location } => Urls.Resolve(new Url(address), location, _options.KeepQueries) is { } target
                ? new Fetched(PageState.Redirect, target)
                : new Fetched(PageState.Broken, "a redirect to no web address"),
            { Status: < 200 or >= 300 } => new Fetched(PageState.Broken, answer.Problem),
            { Body: { } body } => new Fetched(
                PageState.Html,
                "",
                PageContent.Parse(address, body, answer.Charset, answer.NoFollow, _options)
            ),
            _ => new Fetched(PageState.OtherFile),
        };
    }

    public void Dispose() => _client.Dispose();

    private static async Task<byte[]> ReadAtMost(HttpContent content, int limit, CancellationToken timeout)
    {
        using Stream stream = await content.ReadAsStreamAsync(timeout);
        using var body = new MemoryStream();
        byte[] buffer = new byte[1 << 15];
        while (
            body.Length < limit
            && await stream.ReadAsync(buffer.AsMemory(0, (int)Math.Min(buffer.Length, limit - body.Length)), timeout)
                is > 0
                    and int read
        )
        {
            body.Write(buffer, 0, read);
        }
        return body.ToArray();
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

    /// <summary>A missing file allows everything, and one that cannot be had allows nothing.</summary>
    private async Task<(Robots?, string)> ReadRobots(Host host, string address)
    {
        for (int redirects = 0; ; redirects++)
        {
            Answer answer = await Get(host, new Uri(address), RobotsBytes, anyType: true);
            if (
                answer.Location is not null
                && redirects < RobotsRedirects
                && Urls.Resolve(new Url(address), answer.Location) is { } target
                && (_urls.Admits(target) || new Uri(target).AbsolutePath == "/robots.txt")
            )
            {
                address = target;
                continue;
            }

            Robots? robots =
                answer.Body is not null ? Robots.Parse(Encoding.UTF8.GetString(answer.Body))
                : answer.Status is >= 300 and < 500 and not 429 ? Robots.Open
                : null;
            host.Delay = Math.Max(host.Delay, robots?.DelaySeconds ?? 0);
            return (robots, answer.Problem);
        }
    }

    private async Task<Answer> Get(Host host, Uri url, int limit, bool anyType)
    {
        for (int attempt = 1; ; attempt++)
        {
            while (host.Reserve() is > 0 and double wait)
                await Task.Delay(TimeSpan.FromSeconds(wait + 0.001));
            using var timeout = new CancellationTokenSource(_options.Timeout);
            try
            {
                using HttpResponseMessage response = await _client.GetAsync(
                    url,
                    HttpCompletionOption.ResponseHeadersRead,
                    timeout.Token
                );
                int status = (int)response.StatusCode;
                double pause = (
                    response.Headers.RetryAfter?.Delta ?? response.Headers.RetryAfter?.Date - DateTimeOffset.UtcNow
                )?.TotalSeconds
                    ?? attempt;
                if (status is 429 or 503 && host.HoldOff(pause) && attempt < Attempts)
                    continue;
                bool wanted =
                    response.IsSuccessStatusCode
                    && (
                        anyType
                        || response.Content.Headers.ContentType?.MediaType?.ToLowerInvariant()
                            is "text/html"
                                or "application/xhtml+xml"
                    );
                return new Answer(status, $"HTTP {status}")
                {
                    Location = status is 301 or 302 or 303 or 307 or 308
                        ? response.Headers.Location?.OriginalString
                        : null,
                    Body = wanted ? await ReadAtMost(response.Content, limit, timeout.Token) : null,
                    Charset = response.Content.Headers.ContentType?.CharSet,
                    NoFollow =
                        response.Headers.TryGetValues("X-Robots-Tag", out IEnumerable<string>? tags)
                        && tags.Any(tag => tag.Contains("nofollow", StringComparison.OrdinalIgnoreCase)),
                };
            }
            catch (Exception fault)
                when (fault
                        is HttpRequestException
                            or IOException
                            or OperationCanceledException
                            or InvalidDataException
                            or InvalidOperationException
                )
            {
                // A server may close an idle connection just as it is used again.
                if (
                    attempt > 1
                    || fault
                        is not HttpRequestException
                        {
                            HttpRequestError: HttpRequestError.ResponseEnded or HttpRequestError.Unknown
                        }
                )
                {
                    return new Answer(
                        0,
                        timeout.IsCancellationRequested ? "timed out" : fault.GetBaseException().Message
                    );
                }
            }
        }
    }

    private sealed record Answer(
        int Status,
        string Problem,
        string? Location = null,
        byte[]? Body = null,
        string? Charset = null,
        bool NoFollow = false
    );

    /// <summary>One origin's rules, and when it may next be asked.</summary>
    private sealed class Host
    {
        private readonly Stopwatch _clock;
        private readonly Lock _gate = new();
        private double _last = double.NegativeInfinity;
        private double _heldUntil;

        public Host(WebFetcher fetcher, string origin)
        {
            _clock = fetcher._clock;
            Delay = fetcher._options.Delay.TotalSeconds;
            Rules = new(() => fetcher.ReadRobots(this, origin + "/robots.txt"));
        }

        public Lazy<Task<(Robots?, string)>> Rules { get; }

        public double Delay { get; set; }

        /// <summary>Takes the turn and returns 0, or returns the seconds to wait for it.</summary>
        public double Reserve()
        {
            lock (_gate)
            {
                double now = _clock.Elapsed.TotalSeconds;
                double wait = Math.Max(_last + Delay, _heldUntil) - now;
                _last = wait <= 0 ? now : _last;
                return Math.Max(0, wait);
            }
        }

        /// <summary>Holds all requests back. Returns whether the page is worth waiting that long for.</summary>
        public bool HoldOff(double seconds)
        {
            lock (_gate)
                _heldUntil = Math.Max(_heldUntil, _clock.Elapsed.TotalSeconds + Math.Min(seconds, 86_400));
            return seconds <= LongestWait;
        }
    }
}
