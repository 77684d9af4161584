using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Partitioning.Hypergraphs;

namespace PageRankMpi.Partitioning;

/// <summary>
/// A random sample of the nets between sites, of a size that depends on the sites and not on the graph. Each link
/// between two sites puts both in the net of its source page, or of its target page. A net is in the sample, with all
/// its pins, if its page's hash is under a bar, which falls whenever the sample grows too large.
/// </summary>
internal sealed unsafe class NetSample : IDisposable
{
    private const int PinsPerSite = 24;

    /// <summary>For each pin, its net: the page's hash in the high half, and its site in the low.</summary>
    private readonly NativeArray<ulong> _nets = new(0);

    private readonly NativeArray<int> _pins = new(0);
    private readonly Graph _graph;
    private readonly NativeArray<int> _siteOfColumn;
    private readonly long _room;
    private uint _bar = uint.MaxValue;

    /// <summary>Every rank calls it.</summary>
    public NetSample(Graph graph, NativeArray<int> siteOfColumn, int sites, bool netPerSource)
    {
        ICommunicator world = graph.Machine.World;
        _graph = graph;
        _siteOfColumn = siteOfColumn;
        _room = Math.Max(sites, (long)PinsPerSite * sites / world.Size);

        // For each net, one more than the last site that was put in it, which catches most repeats.
        using var lastPins = new NativeArray<int>(graph.Halo.Columns);
        if (netPerSource)
            SampleSources(lastPins);
        else
            SampleTargets(lastPins);
        Lower((uint)world.Reduce((long)_bar, Reduction.Min));
    }

    /// <summary>The hypergraph on rank 0, and one with no nets elsewhere. Every rank calls it.</summary>
    public Hypergraph Gather(long[] siteWeights)
    {
        using NativeArray<ulong> nets = _graph.Machine.World.GatherToRoot(_nets);
        using NativeArray<int> pins = _graph.Machine.World.GatherToRoot(_pins);
        RadixSort.Sort(nets, pins);
        var builder = new Hypergraph.Builder(siteWeights);
        for (long i = 0; i < nets.Length; i++)
        {
            builder.AddPin(pins[i]);
            if (i + 1 < nets.Length && nets[i + 1] == nets[i])
                continue;
            builder.AddPin((int)(uint)nets[i]);
            builder.EndNet(1);
        }

        return builder.Build();
    }

    public void Dispose()
    {
        _nets.Dispose();
        _pins.Dispose();
    }

    /// <summary>An odd factor gives no two pages one hash, and spreads each run of pages evenly.</summary>
    private static uint Hash(long page) => (uint)page * 0x9E3779B1;

    private void SampleSources(NativeArray<int> lastPins)
    {
        CsrMatrix csr = _graph.InLinks.Csr;
        Halo halo = _graph.Halo;
        int rows = halo.Rows;
        long first = halo.First.Number;
        PageId* ghosts = halo.Ghosts.Pointer;
        ReadOnlySpan<int> sites = _siteOfColumn.Slice(0, rows);
        for (int row = 0, run; row < rows; row += run)
        {
            // A run of one site's rows is one stretch of links, and most of its sources are within the run.
            run = sites[row..].IndexOfAnyExcept(sites[row]) is >= 0 and int length ? length : rows - row;
            int* end = csr.Columns.Pointer + csr.Offsets[row + run];
            for (int* source = csr.Columns.Pointer + csr.Offsets[row]; source < end; source++)
            {
                uint hash = Hash(*source < rows ? first + *source : ghosts[*source - rows].Number);
                if ((hash <= _bar) & ((uint)(*source - row) >= (uint)run))
                    Add(hash, _siteOfColumn[*source], sites[row], ref lastPins[*source]);
            }
        }
    }

    private void SampleTargets(NativeArray<int> lastPins)
    {
        CsrMatrix csr = _graph.InLinks.Csr;
        for (int row = 0; row < csr.Rows; row++)
        {
            uint hash = Hash(_graph.Halo.First.Number + row);
            foreach (int source in hash <= _bar ? csr.Row(row) : [])
                Add(hash, _siteOfColumn[row], _siteOfColumn[source], ref lastPins[row]);
        }
    }

    private void Add(uint hash, int home, int other, ref int lastPin)
    {
        if (home == other || lastPin == other + 1)
            return;
        lastPin = other + 1;
        _nets.Add(((ulong)hash << 32) | (uint)home);
        _pins.Add(other);
        if (_nets.Length > _room && _bar > 0)
            Lower(_bar / 2);
    }

    private void Lower(uint bar)
    {
        _bar = bar;
        long kept = 0;
        for (long i = 0; i < _nets.Length; i++)
        {
            _nets[kept] = _nets[i];
            _pins[kept] = _pins[i];
            kept += _nets[i] >> 32 <= bar ? 1 : 0;
        }

        _nets.Resize(kept);
        _pins.Resize(kept);
    }
}
