using System.Globalization;
using System.Text;
using AngleSharp.Dom;

namespace PageRankMpi.Web;

/// <summary>Fetches the pages that robots.txt allows.</summary>
internal sealed class WebFetcher(Uri start, CrawlOptions options) : IFetcher
{
    private const int MostRedirects = 5;
    private const int RobotsBytes = 512 << 10;

    private static readonly TimeSpan RobotsLifetime = TimeSpan.FromDays(1);

    /// <summary>Through a longer pause than this, a page gives up its place to those of other hosts.</summary>
    private static readonly TimeSpan PagePatience = TimeSpan.FromSeconds(2);

    private readonly PoliteClient _client = new(start, options);
    private readonly Dictionary<string, (Task<HostRules> Rules, DateTimeOffset Asked)> _hosts = [];
    private readonly Lock _gate = new();

    public async Task<Fetched> Fetch(string address, Validators known)
    {
        (Robots? robots, string problem) = await RulesOf(address);
        Fetched fetched;
        if (robots is null)
        {
            fetched = new Fetched(PageState.Broken, $"robots.txt could not be fetched: {problem}");
        }
        else if (robots.Allows(Urls.PathAndQuery(address)))
        {
            var request = new Request(address, options.MaxBytes, PagePatience) { OnlyHtml = true, Known = known };
            fetched = Interpret(address, await _client.Get(request));
        }
        else
        {
            fetched = new Fetched(PageState.Disallowed);
        }

        return fetched with
        {
            Hold = _client.PaceOf(address).PauseLeft,
        };
    }

    /// <summary>The sitemaps that a host's robots.txt names, or null if that file cannot be had.</summary>
    public async Task<List<string>?> SitemapsOf(string origin)
    {
        var robotsFile = new Url(origin + "/robots.txt");
        Robots? robots = (await RulesOf(origin + "/")).Robots;
        return robots?.Sitemaps.Select(sitemap => Urls.Resolve(robotsFile, sitemap)).OfType<string>().ToList();
    }

    /// <summary>Fetches a file of any type, if robots.txt allows it. A redirect is not followed.</summary>
    public async Task<Answer> Download(string address, int limit)
    {
        (Robots? robots, string problem) = await RulesOf(address);
        if (robots is null)
            return new Answer(null, problem);
        return robots.Allows(Urls.PathAndQuery(address))
            ? await _client.Get(new Request(address, limit, Pace.LongestWait))
            : new Answer(403, "robots.txt bars it");
    }

    public void Dispose() => _client.Dispose();

    private static Validators ValidatorsOf(Answer answer)
    {
        // Dates count whole seconds, so one as late as the answer would not show a further edit (RFC 9110 §8.8.2.2).
        string? modified = answer.Header("last-modified");
        bool isTooRecent = DateOf(modified) >= DateOf(answer.Header("date"));
        return new Validators(Sendable(answer.Header("etag")), isTooRecent ? null : Sendable(modified));

        static string? Sendable(string? value) => value is not null && Ascii.IsValid(value) ? value : null;

        static DateTimeOffset? DateOf(string? text) =>
            DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, out DateTimeOffset date) ? date : null;
    }

    private Fetched Interpret(string address, Answer answer)
    {
        if (answer.IsPostponed)
            return new Fetched(PageState.Waiting);
        if (answer.Location is { } location)
        {
            return Resolve(location) is { } target
                ? new Fetched(PageState.Redirect, target) { Status = answer.Status }
                : new Fetched(PageState.Broken, "a redirect to no web address") { Status = answer.Status };
        }
        if (answer.Status is not (>= 200 and < 300))
            return new Fetched(PageState.Broken, answer.Problem) { Status = answer.Status };

        var headers = new Fetched(PageState.OtherFile)
        {
            Status = answer.Status,
            Canonical = HeaderFields.Canonical(answer.Headers["link"]) is { } canonical ? Resolve(canonical) : null,
            Refresh = answer.Header("refresh"),
            Directives = answer.Headers["x-robots-tag"].Aggregate(default(Directives), (all, line) => all.And(line)),
            Validators = ValidatorsOf(answer),
        };
        MediaType type = MediaType.Of(answer.Headers["content-type"]) ?? MediaType.Html;
        return answer.Body is null ? headers : PageContent.Read(address, answer.Body, type, headers, options);

        string? Resolve(string reference) => Urls.Resolve(new Url(address), reference, options.KeepQueries);
    }

    /// <summary>A host's rules, which are fetched again once they are a day old (RFC 9309 §2.4).</summary>
    private Task<HostRules> RulesOf(string address)
    {
        string origin = Urls.Origin(address);
        DateTimeOffset now = options.Time.GetUtcNow();
        lock (_gate)
        {
            if (!_hosts.TryGetValue(origin, out var host) || now - host.Asked >= RobotsLifetime)
            {
                Task<HostRules>? earlier = host.Rules;
                host = _hosts[origin] = (Task.Run(() => ReadRules(origin, earlier)), now);
            }
            return host.Rules;
        }
    }

    /// <summary>
    /// A missing file allows everything. One that cannot be had allows nothing, unless an earlier copy is at hand. A
    /// redirect is followed wherever it leads, also out of the crawl's scope (RFC 9309 §2.3.1).
    /// </summary>
    private async Task<HostRules> ReadRules(string origin, Task<HostRules>? earlier)
    {
        string address = origin + "/robots.txt";
        Answer answer = await _client.Get(new Request(address, RobotsBytes, Pace.LongestWait));
        for (int redirects = 0; redirects < MostRedirects && answer.Location is { } location; redirects++)
        {
            if (Urls.Resolve(new Url(address), location) is not { } target)
                break;
            address = target;
            answer = await _client.Get(new Request(address, RobotsBytes, Pace.LongestWait));
        }

        if (Fetched.IsPassing(answer.Status))
            return earlier is null ? new HostRules(null, answer.Problem) : await earlier;
        Robots robots = answer.Body is null ? Robots.Open : Robots.Parse(Encoding.UTF8.GetString(answer.Body));
        double delay = Math.Max(options.Delay.TotalSeconds, robots.DelaySeconds);
        _client.PaceOf(origin + "/").Delay = TimeSpan.FromSeconds(delay);
        return new HostRules(robots, "");
    }

    private sealed record HostRules(Robots? Robots, string Problem);
}
