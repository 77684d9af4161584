namespace PageRankMpi.Graphs.Generators;

/// <summary>
/// A crawl in URL order, with about ten links a page. Site sizes, degrees and popularity follow power laws,
/// most links stay within their site, and about a quarter of the pages dangle. A few sites have no way
/// out, as on the real web, so that the Power method converges no faster than α.
/// </summary>
internal sealed class WebGenerator : Generator
{
    private const double DanglingShare = 0.25;
    private const double ClosedSites = 0.04;
    private const double InwardSites = 0.25;
    private const double ExternalShare = 0.11;
    private const int SmallestSite = 12;
    private const int LargestSite = 60_000;
    private const int MostLinks = 2_000;

    private readonly List<int> _siteStarts = [];

    public WebGenerator(int pages, ulong seed)
        : base(pages, seed)
    {
        var random = new SplitMix(seed, -1);
        double largest = Math.Clamp(pages / 16, SmallestSite, LargestSite);
        for (
            long start = 0;
            start < pages;
            start += (long)Math.Min(largest, SmallestSite / Math.Pow(1 - random.Fraction(), 1.1))
        )
        {
            _siteStarts.Add((int)start);
        }
        _siteStarts.Add(pages);
    }

    protected override void Draw(int page, ref SplitMix random, List<int> targets)
    {
        int found = _siteStarts.BinarySearch(page);
        int site = found >= 0 ? found : ~found - 1;
        int home = _siteStarts[site];
        int size = _siteStarts[site + 1] - home;
        double character = new SplitMix(Seed + 1, site).Fraction();
        bool closed = character < ClosedSites;
        bool inward = character < InwardSites;
        if (!closed && page != home && Dangles(page))
            return;

        // The home page, then the next page and the documents before it: every page has a link in.
        targets.Add(home);
        for (int next = page + 1; next < home + size; next++)
        {
            targets.Add(next);
            if (closed || !Dangles(next))
                break;
        }

        for (int links = (int)Math.Min(MostLinks, 7.2 / Math.Sqrt(1 - random.Fraction())); links > 0; links--)
        {
            double kind = random.Fraction();
            if (kind < ExternalShare && !inward)
            {
                targets.Add(PageOfAnySite(ref random));
            }
            else if (kind < 0.55)
            {
                targets.Add(home + Popular(ref random, size));
            }
            else
            {
                targets.Add(
                    home
                        + (int)(
                            (
                                page
                                - home
                                + (long)Popular(ref random, Math.Min(size, 400)) * (kind < 0.775 ? 1 : -1)
                                + size
                            ) % size
                        )
                );
            }
        }
    }

    /// <summary>An index below the count, the first ones much the likeliest.</summary>
    private static int Popular(ref SplitMix random, int count)
    {
        double fraction = random.Fraction();
        return (int)(count * fraction * fraction * fraction);
    }

    private bool Dangles(int page) => new SplitMix(Seed + 2, page).Fraction() < DanglingShare;

    private int PageOfAnySite(ref SplitMix random)
    {
        int sites = _siteStarts.Count - 1;
        int site = (int)(Popular(ref random, sites) * 2_654_435_761L % sites);
        return _siteStarts[site]
            + (random.Fraction() < 0.5 ? 0 : Popular(ref random, _siteStarts[site + 1] - _siteStarts[site]));
    }
}
