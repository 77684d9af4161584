using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Partitioning.Clusters;

/// <summary>
/// The first level of clustering, and the only one that reads the pages' links. Each page has eight voters, evenly
/// spaced among the pages that link to it, and in each round takes the label that most of them have. All pages change
/// at once, so the labels do not depend on how the graph is divided.
/// </summary>
internal sealed unsafe class LabelPropagation : IDisposable
{
    private const int Voters = 8;
    private const int Rounds = 3;

    /// <summary>How many rows ahead the voters' labels are asked for.</summary>
    private const int Lead = 8;

    private readonly ICommunicator _world;
    private readonly LinkMatrix _links;

    /// <summary>The columns of each row's voters. A short row repeats its links, so that no loop branches.</summary>
    private readonly NativeArray<int> _voters;

    public LabelPropagation(ICommunicator world, LinkMatrix links)
    {
        _world = world;
        _links = links;
        _voters = new NativeArray<int>(Voters * ((long)links.Rows + Lead));
        CsrMatrix csr = links.Csr;
        for (int row = 0; row < links.Rows; row++)
        {
            ReadOnlySpan<int> sources = csr.Row(row);
            int* voters = VotersOf(row);
            for (int i = 0; i < Voters; i++)
                voters[i] = sources.IsEmpty ? row : sources[(int)((2L * i + 1) * sources.Length / (2 * Voters))];
        }
    }

    /// <summary>The label of each own page, which is the number of some page. Every rank calls it.</summary>
    public NativeArray<int> Labels()
    {
        NativeArray<int> labels = Ghosts.PageNumbers(_links.Halo);
        using var next = new NativeArray<int>(_links.Rows);
        for (int round = 0; round < Rounds; round++)
        {
            if (round > 0)
                Ghosts.Fetch(_world, _links.Halo, labels);
            for (int row = 0; row < next.Length; row++)
                next[row] = Commonest(Votes(labels.Pointer, row));
            next.Span.CopyTo(labels.Span);
        }

        labels.Resize(_links.Rows);
        return labels;
    }

    /// <summary>The voters' links between clusters, both ways, each weighing the links that it stands for.</summary>
    /// <param name="clusters">The cluster of each column.</param>
    public LinkList Between(NativeArray<int> clusters)
    {
        using var between = new EdgeSums();
        CsrMatrix csr = _links.Csr;
        for (int row = 0; row < _links.Rows; row++)
        {
            int own = clusters[row];
            Vector256<int> votes = Votes(clusters.Pointer, row);
            for (uint left = ~VotesFor(votes, own) & 0xFF; left != 0; )
            {
                int other = votes[(int)uint.TrailingZeroCount(left)];
                uint alike = VotesFor(votes, other);
                between.Add(own, other, (double)uint.PopCount(alike) * csr.Row(row).Length);
                left &= ~alike;
            }
        }

        return between.BothWays();
    }

    public void Dispose() => _voters.Dispose();

    private static uint VotesFor(Vector256<int> votes, int label) =>
        Vector256.Equals(votes, Vector256.Create(label)).ExtractMostSignificantBits();

    /// <summary>The commonest of eight labels, and the least of those that tie.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int Commonest(Vector256<int> votes)
    {
        Vector256<int> counts = Vector256<int>.Zero;
        Vector256<int> turned = votes;
        for (int turn = 1; turn < Voters; turn++)
        {
            turned = Vector256.Shuffle(turned, Vector256.Create(1, 2, 3, 4, 5, 6, 7, 0));
            counts += Vector256.Equals(votes, turned);
        }

        // A comparison that holds is -1, so the highest count is the least number.
        Vector256<int> winners = Vector256.Equals(counts, Least(counts));
        return Least(Vector256.ConditionalSelect(winners, votes, Vector256.Create(int.MaxValue))).ToScalar();
    }

    /// <summary>The least element, in every lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<int> Least(Vector256<int> values)
    {
        values = Vector256.Min(values, Vector256.Shuffle(values, Vector256.Create(4, 5, 6, 7, 0, 1, 2, 3)));
        values = Vector256.Min(values, Vector256.Shuffle(values, Vector256.Create(2, 3, 0, 1, 6, 7, 4, 5)));
        return Vector256.Min(values, Vector256.Shuffle(values, Vector256.Create(1, 0, 3, 2, 5, 4, 7, 6)));
    }

    private int* VotersOf(int row) => _voters.Pointer + (long)Voters * row;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<int> Votes(int* labels, int row)
    {
        int* voters = VotersOf(row);
        for (int i = 0; i < Voters; i++)
            Prefetch.Near(labels + voters[Voters * Lead + i]);
        return Vector256.Create(
            labels[voters[0]],
            labels[voters[1]],
            labels[voters[2]],
            labels[voters[3]],
            labels[voters[4]],
            labels[voters[5]],
            labels[voters[6]],
            labels[voters[7]]
        );
    }
}
