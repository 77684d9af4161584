using System.Text.RegularExpressions;

namespace PageRankMpi.Web;

/// <summary>
/// Follows the nesting of a page's blocks, to say whether the place being read is navigation or content. It goes by the
/// landmarks of HTML and ARIA, and on pages without them by the names that templates give their blocks.
/// </summary>
internal sealed partial class Landmarks
{
    private const int DeepestNesting = 512;

    private readonly List<(string Element, Region Region)> _open = [];

    private enum Region
    {
        Unmarked,
        Content,
        Navigation,
    }

    public bool InNavigation => Current == Region.Navigation;

    private Region Current => _open.Count == 0 ? Region.Unmarked : _open[^1].Region;

    /// <summary>Whether an element is one of those that are followed. They all need an end tag.</summary>
    public static bool IsBlock(string element) =>
        element
            is "div"
                or "nav"
                or "header"
                or "footer"
                or "aside"
                or "main"
                or "article"
                or "section"
                or "menu"
                or "ul"
                or "ol"
                or "table";

    public void Open(string element, string? role, string? classes, string? id)
    {
        if (_open.Count < DeepestNesting)
            _open.Add((element, RegionOf(element, role, classes, id)));
    }

    public void Close(string element)
    {
        for (int level = _open.Count - 1; level >= 0; level--)
        {
            if (_open[level].Element == element)
            {
                _open.RemoveRange(level, _open.Count - level);
                return;
            }
        }
    }

    private Region RegionOf(string element, string? role, string? classes, string? id)
    {
        if (element is "main" or "article" || role is "main" or "article")
            return Region.Content;
        if (element is "nav" or "menu" || role is "navigation" or "banner" or "contentinfo" or "menu" or "menubar")
            return Region.Navigation;

        // Within the content, a header or an aside belongs to the text.
        if (Current != Region.Unmarked)
            return Current;
        bool isMargin = element is "header" or "footer" or "aside" || role is "complementary" or "search";
        return isMargin || NamesNavigation(classes) || NamesNavigation(id) ? Region.Navigation : Region.Unmarked;
    }

    private static bool NamesNavigation(string? names) => names is not null && NavigationName().IsMatch(names);

    // A whole name must match: "has-sidebar" and "nav-content-wrap" are wrapped around everything.
    [GeneratedRegex(
        @"(^|\s)((site|page|main|top|bottom|left|right|side|sub|global|primary)[-_]?)?"
            + @"(nav(igation|bar|header|footer|links)?|menu(bar)?|sidebar|"
            + @"footer|masthead|breadcrumbs?|pagination)(\s|$)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex NavigationName();
}
