namespace PageRankMpi.Graphs;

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
