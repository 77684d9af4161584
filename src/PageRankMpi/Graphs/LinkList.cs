using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs;

/// <summary>A link on its way into a graph. Its ends are page numbers, which while loading must fit 32 bits.</summary>
internal record struct Link(int Source, int Target);

/// <summary>Links in no order, as a reader finds them.</summary>
internal sealed class LinkList(NativeArray<Link> links, Vector? weights) : IDisposable
{
    public LinkList(bool weighted)
        : this(new NativeArray<Link>(0), weighted ? new Vector(0) : null) { }

    public NativeArray<Link> Links { get; } = links;

    public Vector? Weights { get; } = weights;

    public long Count => Links.Length;

    public void Add(int source, int target, double weight = 1)
    {
        Links.Add(new Link(source, target));
        Weights?.Add(weight);
    }

    public void Add(PageId source, PageId target, double weight) =>
        Add(checked((int)source.Number), checked((int)target.Number), weight);

    public void Clear()
    {
        Links.Resize(0);
        Weights?.Resize(0);
    }

    public void Dispose()
    {
        Links.Dispose();
        Weights?.Dispose();
    }
}
