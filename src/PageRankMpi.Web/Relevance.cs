namespace PageRankMpi.Web;

/// <summary>
/// How well the text of a page answers a query. It is BM25 in each field apart, so that a long body cannot drown the
/// title, with more for terms that stand side by side and for a title that says little else. The weights were set on
/// the tuning half of scripts/bench/queries.tsv.
/// </summary>
internal sealed class Relevance
{
    // What each kind of evidence is worth at most, against 1 for the body.
    private const double TitleWeight = 0.7;
    private const double HeadingsWeight = 0.4;
    private const double AnchorsWeight = 0.5;
    private const double AddressWeight = 0.3;
    private const double NavigationWeight = 0.02;
    private const double WholeTitleWeight = 0.5;
    private const double AdjacencyWeight = 0.8;

    /// <summary>What a page loses if all its text is links.</summary>
    private const double LinkListPenalty = 0.15;

    // BM25's k1 and b.
    private const double BodySaturation = 5;
    private const double AnchorsSaturation = 3;
    private const double LengthEffect = 0.6;

    private readonly List<Evidence> _terms;
    private readonly List<Evidence> _neighbours;
    private readonly double _meanBodyWords;

    public Relevance(List<Term> terms, IReadOnlyCollection<Document> documents)
    {
        _meanBodyWords = documents.Average(document => document.BodyWords);
        double[] rarities = [.. terms.Select(term => Rarity(term.Pages.Count, documents.Count))];
        double total = rarities.Sum();
        _terms = [.. terms.Select((term, i) => new Evidence(term.Occurrences, rarities[i] / total, term.Length))];
        _neighbours =
        [
            .. terms.Zip(terms.Skip(1), (first, second) =>
                new Evidence(Adjacent(first, second), 1.0 / (terms.Count - 1), 0)
            ),
        ];
    }

    public double Of(Document page)
    {
        double words = _terms.Sum(term => term.Weight * Strength(term, page));
        double phrases = _neighbours.Sum(pair => pair.Weight * Strength(pair, page));

        List<Evidence> inTitle = _terms.FindAll(term => term.Count(page, Field.Title) > 0);
        double shareOfTitle = Math.Min(1, inTitle.Sum(term => term.Length) / Math.Max(1.0, page.TitleWords));
        double shareOfQuery = inTitle.Sum(term => term.Weight);

        // An index names everything and explains nothing.
        double prose = 1 - LinkListPenalty * page.LinkShare;
        return prose * (words + AdjacencyWeight * phrases + WholeTitleWeight * shareOfTitle * shareOfQuery);
    }

    /// <summary>BM25's inverse document frequency.</summary>
    private static double Rarity(int holders, int pages) => Math.Log(1 + (pages - holders + 0.5) / (holders + 0.5));

    /// <summary>Rises from 0 towards 1, and is a half when the count reaches <paramref name="half"/>.</summary>
    private static double Saturated(int count, double half) => count / (count + half);

    /// <summary>Where one term follows another at once, or after one word that may have been a stop word.</summary>
    private static IEnumerable<Occurrence> Adjacent(Term first, Term second) =>
        first.Occurrences.Where(at =>
            Enumerable
                .Range(1, first.Length + 1)
                .Any(step => second.Occurrences.Contains(at with { Offset = at.Offset + step }))
        );

    private double Strength(Evidence term, Document page)
    {
        double length = 1 - LengthEffect + LengthEffect * page.BodyWords / _meanBodyWords;
        return Saturated(term.Count(page, Field.Body), BodySaturation * length)
            + TitleWeight * Math.Min(1, term.Count(page, Field.Title))
            + HeadingsWeight * Saturated(term.Count(page, Field.Headings), 1)
            + AnchorsWeight * Saturated(term.Count(page, Field.Anchors), AnchorsSaturation)
            + AddressWeight * Math.Min(1, term.Count(page, Field.Address))
            + NavigationWeight * Math.Min(1, term.Count(page, Field.Navigation));
    }

    /// <summary>How often a term, or a pair of them, stands in each field of each page.</summary>
    private sealed class Evidence(IEnumerable<Occurrence> occurrences, double weight, int length)
    {
        private readonly Dictionary<(long, Field), int> _counts = occurrences
            .CountBy(at => (at.Page, at.Field))
            .ToDictionary();

        /// <summary>Its share of the query.</summary>
        public double Weight => weight;

        public int Length => length;

        public int Count(Document page, Field field) => _counts.GetValueOrDefault((page.Id, field));
    }
}
