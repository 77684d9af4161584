namespace PageRankMpi.Distribution;

/// <summary>Which ranks are on one host, and so can share memory. A host's ranks need not be consecutive.</summary>
internal sealed class HostMap
{
    private readonly int[] _hostOf;

    /// <param name="marks">For each rank, any number that it has in common with just the ranks of its host.</param>
    public HostMap(long[] marks)
    {
        Ranks = [.. Enumerable.Range(0, marks.Length).GroupBy(rank => marks[rank]).Select(host => host.ToArray())];
        _hostOf = new int[marks.Length];
        for (int host = 0; host < Ranks.Length; host++)
        {
            foreach (int rank in Ranks[host])
            {
                _hostOf[rank] = host;
            }
        }
    }

    /// <summary>The ranks of each host, in order. Hosts are numbered in the order of their first ranks.</summary>
    public int[][] Ranks { get; }

    public int Count => Ranks.Length;

    /// <summary>Whether any host has more than one rank.</summary>
    public bool AnyShared => Count < _hostOf.Length;

    public int HostOf(int rank) => _hostOf[rank];

    public bool AreTogether(int rank, int other) => _hostOf[rank] == _hostOf[other];

    /// <summary>The ranks of a rank's host, itself among them.</summary>
    public int[] RanksBeside(int rank) => Ranks[_hostOf[rank]];
}
