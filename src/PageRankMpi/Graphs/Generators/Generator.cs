namespace PageRankMpi.Graphs.Generators;

internal enum GeneratorKind
{
    Random,
    Web,
    Rmat,
    Hosts,
}

/// <summary>
/// A graph whose links are a function of the seed and the source page, so that it need not be stored.
/// </summary>
internal abstract class Generator(int pages, ulong seed) : IOutLinks
{
    private readonly List<int> _targets = [];

    public Labels Labels { get; } = new NumberedLabels(pages, 0);

    public bool Weighted => false;

    protected int Pages { get; } = pages;

    protected ulong Seed { get; } = seed;

    public static Generator Create(GeneratorKind kind, int pages, ulong seed) =>
        kind switch
        {
            GeneratorKind.Random => new RandomGenerator(pages, seed),
            GeneratorKind.Web => new WebGenerator(pages, seed),
            GeneratorKind.Hosts => new HostGenerator(pages, seed),
            _ => new RmatGenerator(pages, seed),
        };

    public void Read(int page, LinkList links)
    {
        var random = new SplitMix(Seed, page);
        _targets.Clear();
        Draw(page, ref random, _targets);
        _targets.Sort();
        links.Clear();
        int previous = -1;
        foreach (int target in _targets)
        {
            if (target != previous)
                links.Add(page, previous = target);
        }
    }

    /// <summary>Adds a page's targets. Repeats are merged afterwards.</summary>
    protected abstract void Draw(int page, ref SplitMix random, List<int> targets);
}
