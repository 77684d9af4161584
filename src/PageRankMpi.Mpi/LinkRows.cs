using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Runtime;

namespace PageRankMpi.Mpi;

/// <summary>
/// One rank's rows of the transposed link matrix in CSR: a row lists the pages that link to its page. Pages are
/// numbered from 0 through all ranks, rank 0's first. The arrays are read during a call, and never changed or kept.
/// </summary>
/// <param name="offsets">
/// Where each row starts among the sources, and then their number. A rank with no rows has just a 0.
/// </param>
/// <param name="sources">Page numbers, in any order within a row.</param>
public sealed class LinkRows(ReadOnlyMemory<long> offsets, ReadOnlyMemory<int> sources)
{
    /// <summary>A weight for each source. If no rank has any, all links count alike.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    /// <summary>The graph that all ranks' rows make, divided as they are. Every rank calls it.</summary>
    internal Graph ToGraph(Machine machine, LinkRules rules)
    {
        ICommunicator world = machine.World;
        int rows = Math.Max(0, offsets.Length - 1);
        if (world.Sum(rows) is var pages and (0 or > RowBlock.MaxPages))
            throw new InputException($"found {pages:N0} rows on all ranks, expected 1 to {RowBlock.MaxPages:N0}");
        var partition = Partition.FromCounts(world, rows);
        var list = new LinkList(weighted: world.Any(!Weights.IsEmpty));
        world.Together(() =>
            CopyTo(list, (int)partition.First(world.Rank).Number, (int)partition.Pages, $"rank {world.Rank}")
        );
        rules.Apply(list);
        return new Graph(
            machine,
            RowBlockBuilder.Build(machine, partition, [list], rules.Duplicates),
            new NumberedLabels(partition.Pages, 0)
        );
    }

    private void CopyTo(LinkList list, int first, int pages, string place)
    {
        ReadOnlySpan<long> starts = offsets.Span;
        ReadOnlySpan<int> from = sources.Span;
        ReadOnlySpan<double> weights = Weights.Span;
        if (starts is not [0, ..] || starts[^1] != from.Length)
        {
            throw new InputException(
                $"{place}: found "
                    + $"{(starts.IsEmpty ? "no offsets" : $"offsets from {starts[0]} to {starts[^1]}")}, "
                    + $"expected offsets from 0 to the {from.Length} sources"
            );
        }
        if (list.Weights is not null && weights.Length != from.Length)
        {
            throw new InputException(
                $"{place}: found {weights.Length} weights, expected one for each of the {from.Length} sources"
            );
        }
        for (int row = 0; row < starts.Length - 1; row++)
        {
            if (starts[row + 1] < starts[row] || starts[row + 1] > from.Length)
            {
                throw new InputException(
                    $"{place}, row {row}: found it to end at {starts[row + 1]}, expected {starts[row]} to {from.Length}"
                );
            }
            for (int link = (int)starts[row]; link < starts[row + 1]; link++)
            {
                if ((uint)from[link] >= (uint)pages)
                {
                    throw new InputException(
                        $"{place}, row {row}: found the source {from[link]}, expected a page from 0 to {pages - 1}"
                    );
                }
                if (!weights.IsEmpty && !Reading.IsWeight(weights[link]))
                    throw new InputException($"{place}, row {row}: found {weights[link]}, {Reading.ExpectedWeight}");
                list.Add(from[link], first + row, weights.IsEmpty ? 1 : weights[link]);
            }
        }
    }
}
