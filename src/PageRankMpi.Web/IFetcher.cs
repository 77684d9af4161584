namespace PageRankMpi.Web;

/// <summary>What became of a page. The numbers are stored, and never change.</summary>
internal enum PageState
{
    Waiting = 0,
    Html = 1,
    OtherFile = 2,
    Redirect = 3,
    Broken = 4,
    Disallowed = 5,
}

/// <summary>A page's ETag and Last-Modified headers, by which its server can tell whether it has changed.</summary>
internal sealed record Validators(string? ETag = null, string? LastModified = null);

/// <param name="Detail">Why it is broken, or where it redirects to.</param>
internal sealed record Fetched(PageState State, string Detail = "")
{
    public const int NotModified = 304;

    /// <summary>The HTTP status, or null if there was no answer.</summary>
    public int? Status { get; init; }

    public PageContent? Content { get; init; }

    public string? Canonical { get; init; }

    /// <summary>The Refresh header.</summary>
    public string? Refresh { get; init; }

    public Directives Directives { get; init; }

    public Validators Validators { get; init; } = new();

    /// <summary>How much longer the page's host wants to be left alone.</summary>
    public TimeSpan Hold { get; init; }

    /// <summary>Whether the page failed for a reason that says nothing of the page itself.</summary>
    public bool MayPass => State == PageState.Broken && IsPassing(Status);

    public static bool IsPassing(int? status) => status is null or 408 or 429 or >= 500;
}

internal interface IFetcher : IDisposable
{
    /// <summary>
    /// Never fails: whatever goes wrong is in the answer. A page whose host has asked for a pause comes back as still
    /// waiting.
    /// </summary>
    Task<Fetched> Fetch(string address, Validators known);
}
