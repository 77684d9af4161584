namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>
/// Mends what recursive bisection cannot see: parts left too heavy by vertices that would not divide evenly,
/// and moves that gain between parts that were split apart early.
/// </summary>
internal sealed class KWayRefinement
{
    private const long MostCounts = 200_000_000;

    private readonly Hypergraph _graph;
    private readonly int[] _parts;
    private readonly int[] _pinsInPart;
    private readonly long[] _loads;
    private readonly long[] _gains;
    private readonly long _limit;

    private KWayRefinement(Hypergraph graph, int[] parts, int count, long limit)
    {
        _graph = graph;
        _parts = parts;
        _limit = limit;
        _loads = new long[count];
        _gains = new long[count];
        _pinsInPart = new int[graph.Pins.Count * count];
        for (int vertex = 0; vertex < graph.Vertices; vertex++)
            Count(vertex, 1);
    }

    public static void Improve(Hypergraph graph, int[] parts, int count, long limit, int rounds)
    {
        if ((long)Math.Max(graph.Pins.Count, graph.Pins.Items.Length / 8) * count > MostCounts)
            return;
        var refinement = new KWayRefinement(graph, parts, count, limit);
        for (int round = 0; round < rounds; round++)
        {
            refinement.Lighten();
            for (int vertex = 0; vertex < graph.Vertices; vertex++)
            {
                if (refinement.BestMove(vertex) is (>= 0 and int part, > 0))
                    refinement.Move(vertex, part);
            }
        }
    }

    /// <summary>
    /// Takes from each heavy part the vertices that lose least for their weight. If none fits elsewhere, the lightest
    /// part takes one and sheds in its turn.
    /// </summary>
    private void Lighten()
    {
        for (int heavy = 0; heavy < _loads.Length; heavy++)
        {
            if (_loads[heavy] <= _limit)
                continue;
            int[] members =
            [
                .. Enumerable
                    .Range(0, _graph.Vertices)
                    .Where(vertex => _parts[vertex] == heavy)
                    .OrderBy(vertex => -(double)BestMove(vertex).Gain / _graph.Weights[vertex]),
            ];
            foreach (int vertex in members.TakeWhile(_ => _loads[heavy] > _limit))
            {
                if (BestMove(vertex).Part is >= 0 and int part)
                    Move(vertex, part);
            }

            int[] left = [.. members.Where(vertex => _parts[vertex] == heavy)];
            if (_loads[heavy] > _limit && left.Length > 1)
                Move(left.MinBy(vertex => _graph.Weights[vertex]), Array.IndexOf(_loads, _loads.Min()));
        }
    }

    /// <summary>The part with room that a vertex gains most by moving to, or -1.</summary>
    private (int Part, long Gain) BestMove(int vertex)
    {
        int from = _parts[vertex];
        int best = -1;
        long leaving = 0;
        Array.Clear(_gains);
        foreach (int net in _graph.Nets[vertex])
        {
            ReadOnlySpan<int> pins = _pinsInPart.AsSpan(net * _loads.Length, _loads.Length);
            leaving -= pins[from] == 1 ? 0 : _graph.NetWeights[net];
            for (int part = 0; pins[from] < _graph.Pins[net].Length && part < pins.Length; part++)
                _gains[part] += pins[part] > 0 ? _graph.NetWeights[net] : 0;
        }

        for (int part = 0; part < _loads.Length; part++)
        {
            best =
                part != from
                && _loads[part] + _graph.Weights[vertex] <= _limit
                && (best < 0 || _gains[part] > _gains[best])
                    ? part
                    : best;
        }
        return (best, best < 0 ? int.MinValue : leaving + _gains[best]);
    }

    private void Move(int vertex, int part)
    {
        Count(vertex, -1);
        _parts[vertex] = part;
        Count(vertex, 1);
    }

    private void Count(int vertex, int sign)
    {
        _loads[_parts[vertex]] += sign * _graph.Weights[vertex];
        foreach (int net in _graph.Nets[vertex])
            _pinsInPart[net * _loads.Length + _parts[vertex]] += sign;
    }
}
