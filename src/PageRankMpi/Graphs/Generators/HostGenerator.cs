using System.Text;

namespace PageRankMpi.Graphs.Generators;

/// <summary>
/// The shape of Common Crawl's host graph. Only 13% of the hosts were crawled, so the others dangle, and there are 5.6
/// links for each host. Out-degrees and popularity follow power laws. Hosts are numbered in the order of their reversed
/// names, so only the links within a domain stay near their source.
/// </summary>
internal sealed class HostGenerator(int pages, ulong seed) : Generator(pages, seed)
{
    /// <summary>The room that <see cref="NameOf"/> needs.</summary>
    public const int LongestName = 32;

    private const double CrawledShare = 0.13;
    private const double NearShare = 0.2;
    private const double PopularShare = 0.5;
    private const double FewestLinks = 16.7;
    private const double DegreeExponent = 1.6;
    private const int MostLinks = 100_000;
    private const int Neighbourhood = 4096;
    private const int OrderedLetters = 6;
    private const long OrderedNames = 26L * 26 * 26 * 26 * 26 * 26;

    private static readonly byte[][] Suffixes = Bytes("br. com. com. com. com. com. de. net. org. uk.co.");
    private static readonly byte[][] Hosts = Bytes(" .api .blog .cdn .mail .shop .static .www");

    /// <summary>
    /// A reversed host name such as com.bqzkfaxo.www. The names are distinct, and rise with the pages.
    /// </summary>
    public ReadOnlySpan<byte> NameOf(int page, Span<byte> room)
    {
        long domain = page / Hosts.Length;
        long domains = (Pages + Hosts.Length - 1L) / Hosts.Length;
        byte[] suffix = Suffixes[domain * Suffixes.Length / domains];
        suffix.CopyTo(room);

        long letters = domain * OrderedNames / domains;
        for (int place = OrderedLetters - 1; place >= 0; place--, letters /= 26)
            room[suffix.Length + place] = (byte)('a' + letters % 26);
        int length = suffix.Length + OrderedLetters;
        var random = new SplitMix(Seed + 1, domain);
        for (int more = random.Below(12); more > 0; more--)
            room[length++] = (byte)('a' + random.Below(26));

        byte[] host = Hosts[page % Hosts.Length];
        host.CopyTo(room[length..]);
        return room[..(length + host.Length)];
    }

    protected override void Draw(int page, ref SplitMix random, List<int> targets)
    {
        if (!IsCrawled(page))
            return;
        double degree = FewestLinks / Math.Pow(1 - random.Fraction(), 1 / DegreeExponent);
        for (int links = (int)Math.Min(MostLinks, degree); links > 0; links--)
        {
            int target = random.Fraction() switch
            {
                < NearShare => (int)((page + 1L + random.Below(Neighbourhood)) % Pages),
                < NearShare + PopularShare => Popular(ref random),
                _ => random.Below(Pages),
            };
            if (target != page)
                targets.Add(target);
        }
    }

    private static byte[][] Bytes(string words) => Array.ConvertAll(words.Split(' '), Encoding.ASCII.GetBytes);

    private bool IsCrawled(int page) => new SplitMix(Seed + 2, page).Fraction() < CrawledShare;

    /// <summary>A crawled host, a few of which are much the likeliest. They are scattered over the numbers.</summary>
    private int Popular(ref SplitMix random)
    {
        double fraction = random.Fraction();
        long place = (long)(Pages * fraction * fraction * fraction * fraction);
        int page = new SplitMix(Seed + 3, place).Below(Pages);
        while (!IsCrawled(page) && page + 1 < Pages)
            page++;
        return page;
    }
}
