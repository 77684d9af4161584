namespace PageRankMpi;

/// <summary>How a page shares its score among its links.</summary>
public enum RankingModel
{
    /// <summary>Equally, or by the links' weights.</summary>
    PageRank,

    /// <summary>By the targets' numbers of links in and out, as in Xing and Ghorbani's Weighted PageRank.</summary>
    WeightedPageRank,
}
