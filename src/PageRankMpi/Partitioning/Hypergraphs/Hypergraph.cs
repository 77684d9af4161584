using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>
/// Weighted vertices, and weighted nets of two or more of them. A partition costs each net its weight for every part
/// but one that it touches.
/// </summary>
internal sealed class Hypergraph
{
    private Hypergraph(long[] weights, Lists pins, int[] netWeights)
    {
        Weights = weights;
        Pins = pins;
        NetWeights = netWeights;
        Nets = pins.Transposed(weights.Length);
        TotalWeight = weights.Sum();
    }

    public long[] Weights { get; }

    public long TotalWeight { get; }

    /// <summary>The vertices of each net.</summary>
    public Lists Pins { get; }

    /// <summary>The nets of each vertex.</summary>
    public Lists Nets { get; }

    public int[] NetWeights { get; }

    public int Vertices => Weights.Length;

    /// <summary>
    /// The column-net model of a matrix's pattern: a vertex for each row, weighing its links, and a net for each page,
    /// joining it to the pages that it links to. The cost of a partition is then exactly the entries sent in a step.
    /// </summary>
    public static Hypergraph ColumnNets(Lists rows)
    {
        var builder = new Builder([.. Enumerable.Range(0, rows.Count).Select(row => Math.Max(1L, rows[row].Length))]);
        Lists columns = rows.Transposed(rows.Count);
        for (int page = 0; page < rows.Count; page++)
        {
            builder.AddPin(page);
            foreach (int target in columns[page])
                builder.AddPin(target);
            builder.EndNet(1);
        }

        return builder.Build();
    }

    /// <summary>Merges the vertices that map to the same number, and leaves out those that map to -1.</summary>
    public Hypergraph Mapped(int[] map, int vertices)
    {
        long[] weights = new long[vertices];
        for (int vertex = 0; vertex < Vertices; vertex++)
        {
            if (map[vertex] >= 0)
                weights[map[vertex]] += Weights[vertex];
        }

        var builder = new Builder(weights);
        for (int net = 0; net < Pins.Count; net++)
        {
            foreach (int pin in Pins[net])
            {
                if (map[pin] >= 0)
                    builder.AddPin(map[pin]);
            }

            builder.EndNet(NetWeights[net]);
        }

        return builder.Build();
    }

    /// <summary>
    /// Collects nets, dropping repeated pins and nets that cannot be cut, and merging nets that are alike.
    /// </summary>
    internal sealed class Builder(long[] weights)
    {
        private readonly List<int> _starts = [0];
        private readonly List<int> _pins = [];
        private readonly List<int> _netWeights = [];
        private readonly Dictionary<ulong, int> _netByHash = [];
        private readonly int[] _lastNet = new int[weights.Length];
        private int _stamp = 1;

        public void AddPin(int vertex)
        {
            if (_lastNet[vertex] != _stamp)
                _pins.Add(vertex);
            _lastNet[vertex] = _stamp;
        }

        public void EndNet(int weight)
        {
            _stamp++;
            Span<int> all = CollectionsMarshal.AsSpan(_pins);
            Span<int> pins = all[_starts[^1]..];
            if (pins.Length > 1)
            {
                pins.Sort();
                ref int net = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    _netByHash,
                    XxHash3.HashToUInt64(MemoryMarshal.AsBytes(pins)),
                    out bool known
                );
                if (!known || !pins.SequenceEqual(all[_starts[net].._starts[net + 1]]))
                {
                    net = _netWeights.Count;
                    _netWeights.Add(weight);
                    _starts.Add(_pins.Count);
                    return;
                }

                _netWeights[net] += weight;
            }

            CollectionsMarshal.SetCount(_pins, _starts[^1]);
        }

        public Hypergraph Build() => new(weights, new Lists([.. _starts], [.. _pins]), [.. _netWeights]);
    }
}
