using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;

namespace PageRankMpi;

/// <summary>A caller's square matrix in compressed rows, where the row is the source. It is only read.</summary>
internal readonly ref struct CsrRows(
    ReadOnlySpan<long> offsets,
    ReadOnlySpan<int> targets,
    ReadOnlySpan<double> weights
)
{
    private readonly ReadOnlySpan<long> _offsets = offsets;
    private readonly ReadOnlySpan<int> _targets = targets;
    private readonly ReadOnlySpan<double> _weights = weights;

    private int Pages => _offsets.Length - 1;

    public Graph ToGraph(Machine machine, LinkRules rules)
    {
        CheckShape();
        var partition = Partition.EqualRows(Pages, 1);
        bool ascends = CheckTargets();
        bool hasZeros = CheckWeights();
        bool keepsEveryLink = ascends && !hasZeros && rules is { Undirected: false, SelfLoops: SelfLoops.Keep };
        RowBlock block = (keepsEveryLink, rules.Transpose) switch
        {
            (true, true) => Copied(partition),
            (true, false) => Transposed(partition),
            _ => UnderRules(machine, partition, rules),
        };
        return new Graph(machine, block, new NumberedLabels(Pages, 0));
    }

    private ReadOnlySpan<int> Row(int row) => _targets[(int)_offsets[row]..(int)_offsets[row + 1]];

    private void CheckShape()
    {
        if (Pages is < 1 or > RowBlock.MaxPages)
            throw new InputException($"found {_offsets.Length} offsets, expected one for each page and one more");
        if (_offsets[0] != 0 || _offsets[^1] != _targets.Length)
        {
            throw new InputException(
                $"found offsets from {_offsets[0]} to {_offsets[^1]}, "
                    + $"expected offsets from 0 to the {_targets.Length} targets"
            );
        }

        if (!_weights.IsEmpty && _weights.Length != _targets.Length)
        {
            throw new InputException(
                $"found {_weights.Length} weights, expected one for each of the {_targets.Length} targets"
            );
        }

        for (int row = 0; row < Pages; row++)
        {
            if (_offsets[row + 1] < _offsets[row] || _offsets[row + 1] > _targets.Length)
            {
                throw new InputException(
                    $"row {row}: found it to end at {_offsets[row + 1]}, expected {_offsets[row]} to {_targets.Length}"
                );
            }
        }
    }

    /// <summary>Returns whether each row ascends, so that no link is repeated.</summary>
    private bool CheckTargets()
    {
        int last = Pages - 1;
        int outside = _targets.IndexOfAnyExceptInRange(0, last);
        if (outside >= 0)
        {
            throw new InputException(
                $"row {RowOf(outside)}: found the target {_targets[outside]}, expected a page from 0 to {last}"
            );
        }

        // The targets may fall only where a row starts. Counting the falls needs no branch for each row's end.
        ReadOnlySpan<int> targets = _targets;
        int falls = 0;
        for (int link = 1; link < targets.Length; link++)
            falls += targets[link] <= targets[link - 1] ? 1 : 0;
        for (int row = 1; row < Pages; row++)
        {
            int start = (int)_offsets[row];
            if (start > 0 && start < _offsets[row + 1])
                falls -= targets[start] <= targets[start - 1] ? 1 : 0;
        }

        return falls == 0;
    }

    /// <summary>Returns whether any weight is 0.</summary>
    private bool CheckWeights()
    {
        bool hasZeros = false;
        for (int link = 0; link < _weights.Length; link++)
        {
            if (!Reading.IsWeight(_weights[link]))
                throw new InputException($"row {RowOf(link)}: found {_weights[link]}, {Reading.ExpectedWeight}");
            hasZeros |= _weights[link] == 0;
        }

        return hasZeros;
    }

    private int RowOf(int link)
    {
        int row = 0;
        while (_offsets[row + 1] <= link)
            row++;
        return row;
    }

    /// <summary>Where the column is the source, as in SciPy's CSC, the rows are already the graph's own.</summary>
    private RowBlock Copied(Partition partition) =>
        new(
            partition,
            0,
            new NativeArray<long>(_offsets),
            new NativeArray<int>(_targets),
            _weights.IsEmpty ? null : new Vector(_weights)
        );

    /// <summary>A counting sort by target, straight from the caller's arrays.</summary>
    private RowBlock Transposed(Partition partition)
    {
        var offsets = new NativeArray<long>(Pages + 1L);
        var sources = new NativeArray<int>(_targets.Length);
        Vector? weights = _weights.IsEmpty ? null : new Vector(_targets.Length);
        using var places = new NativeArray<int>(Pages);
        Span<int> next = places.Span;
        foreach (int target in _targets)
            next[target]++;
        for (int row = 0; row < Pages; row++)
        {
            offsets[row + 1] = offsets[row] + next[row];
            next[row] = (int)offsets[row];
        }

        Span<int> placed = sources.Span;
        int link = 0;
        for (int row = 0; row < Pages; row++)
        {
            foreach (int target in Row(row))
            {
                int place = next[target]++;
                placed[place] = row;
                weights?[place] = _weights[link++];
            }
        }

        return new RowBlock(partition, 0, offsets, sources, weights);
    }

    private RowBlock UnderRules(Machine machine, Partition partition, LinkRules rules)
    {
        var list = new LinkList(weighted: !_weights.IsEmpty);
        for (int row = 0; row < Pages; row++)
        {
            foreach (int target in Row(row))
                list.Add(row, target, _weights.IsEmpty ? 1 : _weights[(int)list.Count]);
        }

        rules.Apply(list);
        return RowBlockBuilder.Build(machine, partition, [list], rules.Duplicates);
    }
}
