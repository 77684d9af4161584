namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>Two sides of a hypergraph, improved by the moves of Fiduccia and Mattheyses.</summary>
internal sealed class Bisection
{
    private readonly Hypergraph _graph;
    private readonly long[] _limits;
    private readonly long[] _weights = new long[2];

    /// <summary>For each net, its pins on side 0 and on side 1.</summary>
    private readonly int[] _counts;

    private readonly int[] _gains;
    private readonly bool[] _locked;

    /// <summary>
    /// Each side's candidates, best gain first. An entry is stale if the vertex's gain has changed since.
    /// </summary>
    private readonly PriorityQueue<int, int>[] _queues = [new(), new()];

    /// <param name="limits">The most that each side may weigh.</param>
    public Bisection(Hypergraph graph, int[] sides, long[] limits)
    {
        _graph = graph;
        Sides = sides;
        _limits = limits;
        _counts = new int[2 * graph.Pins.Count];
        _gains = new int[graph.Vertices];
        _locked = new bool[graph.Vertices];
        for (int vertex = 0; vertex < graph.Vertices; vertex++)
            _weights[sides[vertex]] += graph.Weights[vertex];
        for (int net = 0; net < graph.Pins.Count; net++)
        {
            foreach (int pin in graph.Pins[net])
                _counts[2 * net + sides[pin]]++;
            Cut += IsCut(net) ? graph.NetWeights[net] : 0;
            foreach (int pin in graph.Pins[net])
            {
                if (_counts[2 * net + sides[pin]] == 1)
                    _gains[pin] += graph.NetWeights[net];
                else if (!IsCut(net))
                    _gains[pin] -= graph.NetWeights[net];
            }
        }
    }

    public int[] Sides { get; }

    /// <summary>Balance first, then the cut: lower is better.</summary>
    public (long Excess, long Cut) Quality =>
        (Math.Max(0, Math.Max(_weights[0] - _limits[0], _weights[1] - _limits[1])), Cut);

    private long Cut { get; set; }

    public Bisection Refined(Effort effort)
    {
        for (int pass = 0; pass < effort.Passes && Pass(effort.FruitlessMoves); )
            pass++;
        return this;
    }

    private bool IsCut(int net) => _counts[2 * net] > 0 && _counts[2 * net + 1] > 0;

    /// <summary>Moves vertices, each once and even uphill, then takes back the moves after the best state.</summary>
    private bool Pass(int fruitlessMoves)
    {
        Array.Clear(_locked);
        Array.ForEach(_queues, queue => queue.Clear());
        bool overweight = Quality.Excess > 0;
        for (int vertex = 0; vertex < _graph.Vertices; vertex++)
        {
            if (overweight || IsOnBoundary(vertex))
                _queues[Sides[vertex]].Enqueue(vertex, -_gains[vertex]);
        }

        List<int> moves = [];
        var best = Quality;
        int kept = 0;
        while (moves.Count - kept < fruitlessMoves && Choose() is >= 0 and int vertex)
        {
            _locked[vertex] = true;
            Move(vertex, enqueue: true);
            moves.Add(vertex);
            if (Quality.CompareTo(best) < 0)
            {
                best = Quality;
                kept = moves.Count;
            }
        }

        for (int move = moves.Count - 1; move >= kept; move--)
            Move(moves[move], enqueue: false);
        return kept > 0;
    }

    private bool IsOnBoundary(int vertex)
    {
        foreach (int net in _graph.Nets[vertex])
        {
            if (IsCut(net))
                return true;
        }

        return false;
    }

    /// <summary>The best move from a side that is too heavy, or else the better of the two sides' best.</summary>
    private int Choose()
    {
        int chosen = -1;
        for (int side = 0; side < 2; side++)
        {
            if (_weights[1 - side] > _limits[1 - side] && _weights[side] <= _limits[side])
                continue;
            while (_queues[side].TryPeek(out int vertex, out int priority))
            {
                if (!_locked[vertex] && priority == -_gains[vertex])
                {
                    chosen = chosen < 0 || _gains[vertex] > _gains[chosen] ? vertex : chosen;
                    break;
                }

                _queues[side].Dequeue();
            }
        }

        return chosen;
    }

    private void Move(int vertex, bool enqueue)
    {
        int from = Sides[vertex];
        int to = 1 - from;
        Cut -= _gains[vertex];
        _weights[from] -= _graph.Weights[vertex];
        _weights[to] += _graph.Weights[vertex];
        Sides[vertex] = to;
        _gains[vertex] = -_gains[vertex];
        foreach (int net in _graph.Nets[vertex])
        {
            // A pin's gain changes only when a side of the net is, or was, down to one pin or none.
            int left = --_counts[2 * net + from];
            int there = _counts[2 * net + to]++;
            int ofFrom = (there == 0 ? 1 : 0) + (left == 1 ? 1 : 0);
            int ofTo = -(there == 1 ? 1 : 0) - (left == 0 ? 1 : 0);
            foreach (int pin in ofFrom == 0 && ofTo == 0 ? [] : _graph.Pins[net])
            {
                if (pin == vertex)
                    continue;
                int change = Sides[pin] == from ? ofFrom : ofTo;
                _gains[pin] += change * _graph.NetWeights[net];
                if (enqueue && change != 0 && !_locked[pin])
                    _queues[Sides[pin]].Enqueue(pin, -_gains[pin]);
            }
        }
    }
}
