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

/// <param name="Detail">Why it is broken, or where it redirects to.</param>
internal sealed record Fetched(PageState State, string Detail = "", PageContent? Content = null);

internal interface IFetcher : IDisposable
{
    /// <summary>Never fails: whatever goes wrong is in the answer.</summary>
    Task<Fetched> Fetch(string address);
}
