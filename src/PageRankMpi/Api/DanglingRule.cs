namespace PageRankMpi;

/// <summary>Where the surfer goes from a page with no links out.</summary>
public enum DanglingRule
{
    /// <summary>Where it teleports to.</summary>
    Teleport,

    /// <summary>To all pages alike, wherever it teleports to.</summary>
    Uniform,

    /// <summary>Nowhere: the page gets a link to itself.</summary>
    Self,

    /// <summary>Such pages are taken out, and so are those that this leaves dangling. They score 0.</summary>
    Remove,
}
