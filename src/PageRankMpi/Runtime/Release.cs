namespace PageRankMpi.Runtime;

internal static class Release
{
    /// <summary>From Directory.Build.props.</summary>
    public static string Version => typeof(Release).Assembly.GetName().Version!.ToString(3);
}
