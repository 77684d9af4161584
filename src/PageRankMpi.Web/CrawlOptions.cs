using System.Net;

namespace PageRankMpi.Web;

internal enum Scope
{
    Host,

    /// <summary>The start's host, at or below its folder.</summary>
    Path,

    /// <summary>The start's host, less any www, and its subdomains.</summary>
    Domain,
    Any,
}

internal sealed record CrawlOptions
{
    public Scope Scope { get; init; }

    public int MaxDepth { get; init; } = 100;

    public int MaxPages { get; init; } = 100_000;

    public bool KeepQueries { get; init; } = true;

    /// <summary>Whether titles, text and anchor text are stored for search.</summary>
    public bool KeepText { get; init; } = true;

    /// <summary>Whether the pages that the store holds are asked for again.</summary>
    public bool Refresh { get; init; }

    public bool ReadSitemaps { get; init; } = true;

    public int Concurrency { get; init; } = 4;

    /// <summary>The least time between the starts of two requests to a host.</summary>
    public TimeSpan Delay { get; init; } = TimeSpan.FromSeconds(0.2);

    /// <summary>The time that one request may take, body and all.</summary>
    public TimeSpan Timeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How much of a page is read, after decompression.</summary>
    public int MaxBytes { get; init; } = 16 << 20;

    public Func<string, CancellationToken, Task<IPAddress[]>> Resolve { get; init; } = Dns.GetHostAddressesAsync;

    public Func<IPAddress, bool> IsPublic { get; init; } = Addresses.IsPublic;

    /// <summary>The clock by which a robots.txt grows old.</summary>
    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <summary>Told what the user should know while the crawl goes on. It is called from one thread.</summary>
    public Action<string>? Note { get; init; }

    /// <summary>Told the pages done and the pages waiting.</summary>
    public Action<int, int>? Progress { get; init; }
}
