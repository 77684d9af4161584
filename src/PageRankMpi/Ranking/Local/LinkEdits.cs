using System.Runtime.InteropServices;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking.Local;

/// <summary>
/// Gathers changes to the links, so that each changed row is rewritten once. It also knows which pages may link to a
/// page, so that removing one costs only its own links.
/// </summary>
internal sealed class LinkEdits(SourceRows links, Duplicates duplicates) : IDisposable
{
    /// <summary>For each changed source, its targets with their weights, or else with their numbers of links.</summary>
    private Dictionary<int, Dictionary<int, double>> _rows = [];

    /// <summary>The links in as they were at the last solve, and the sources of those added since.</summary>
    private readonly CsrMatrix _earlierSources = new(weighted: false);
    private readonly Dictionary<int, HashSet<int>> _laterSources = [];

    public int ChangedRows => _rows.Count;

    private bool CountsRepeats => links.Weights is null && duplicates == Duplicates.Count;

    /// <summary>Takes the links in from a graph that has all the changes so far.</summary>
    public void Remember(CsrMatrix inLinks)
    {
        _earlierSources.Offsets.Resize(inLinks.Offsets.Length);
        _earlierSources.Offsets.CopyFrom(inLinks.Offsets);
        _earlierSources.Columns.Resize(inLinks.Links);
        _earlierSources.Columns.CopyFrom(inLinks.Columns);
        _laterSources.Clear();
    }

    /// <summary>Returns whether anything changed.</summary>
    public bool Add(int source, int target, double weight)
    {
        ref double held = ref CollectionsMarshal.GetValueRefOrAddDefault(RowOf(source), target, out _);
        double before = held;
        held = CountsRepeats ? held + 1 : weight;
        (CollectionsMarshal.GetValueRefOrAddDefault(_laterSources, target, out _) ??= []).Add(source);
        return held != before;
    }

    /// <summary>Returns whether there was such a link.</summary>
    public bool Remove(int source, int target)
    {
        Dictionary<int, double> row = RowOf(source);
        if (!row.Remove(target, out double held))
            return false;
        if (CountsRepeats && held > 1)
            row[target] = held - 1;
        if (!row.ContainsKey(target))
            _laterSources.GetValueOrDefault(target)?.Remove(source);
        return true;
    }

    /// <summary>Removes all links to and from a page.</summary>
    public void Isolate(int page)
    {
        foreach (int source in page < _earlierSources.Rows ? _earlierSources.Row(page) : [])
            RowOf(source).Remove(page);
        _laterSources.Remove(page, out HashSet<int>? later);
        foreach (int source in later ?? [])
            RowOf(source).Remove(page);
        RowOf(page).Clear();
    }

    /// <summary>Rewrites the changed rows, and corrects the residual for them.</summary>
    public void ApplyTo(LocalPush push)
    {
        List<int> targets = [];
        List<double> weights = [];
        foreach ((int source, Dictionary<int, double> row) in _rows)
        {
            targets.Clear();
            weights.Clear();
            foreach ((int target, double held) in row)
            {
                for (int copy = 0; copy < (CountsRepeats ? held : 1); copy++)
                {
                    targets.Add(target);
                    weights.Add(held);
                }
            }

            CollectionsMarshal.AsSpan(targets).Sort(CollectionsMarshal.AsSpan(weights));
            push.Relink(source, CollectionsMarshal.AsSpan(targets), CollectionsMarshal.AsSpan(weights));
        }

        _rows = [];
    }

    public void Dispose() => _earlierSources.Dispose();

    private Dictionary<int, double> RowOf(int source)
    {
        if (_rows.TryGetValue(source, out Dictionary<int, double>? row))
            return row;
        ReadOnlySpan<int> targets = links.Row(source);
        row = new Dictionary<int, double>(targets.Length + 1);
        for (int place = 0; place < targets.Length; )
        {
            int target = targets[place];
            CompensatedSum weight = default;
            for (; place < targets.Length && targets[place] == target; place++)
                weight.Add(links.WeightOf(source, place));
            row.Add(target, weight.Value);
        }

        _rows.Add(source, row);
        return row;
    }
}
