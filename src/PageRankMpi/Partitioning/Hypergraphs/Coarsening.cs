namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>
/// Clusters each vertex with the neighbour that shares the most nets with it, small nets and light neighbours counting
/// most.
/// </summary>
internal static class Coarsening
{
    /// <summary>
    /// Only this many pins of a net are looked at, since the work is otherwise quadratic in its size.
    /// </summary>
    private const int PinsPerNet = 24;

    /// <summary>The cluster of each vertex, and their number.</summary>
    public static (int[] Map, int Clusters) Of(Hypergraph graph, long heaviest, ref SplitMix random)
    {
        int[] leaders = [.. Enumerable.Range(0, graph.Vertices)];
        int[] order = [.. leaders];
        long[] weights = [.. graph.Weights];
        bool[] joined = new bool[graph.Vertices];
        float[] scores = new float[graph.Vertices];
        List<int> scored = [];

        // Shuffled in stretches, which is random enough and keeps the work in cache.
        for (int i = 1; i < order.Length; i++)
        {
            int other = i - random.Below(i % 4096 + 1);
            (order[i], order[other]) = (order[other], order[i]);
        }

        int loner = -1;
        foreach (int vertex in order)
        {
            if (joined[vertex])
                continue;
            Score(graph, vertex, leaders, scores, scored, ref random);
            int best = -1;
            float bestScore = 0;
            foreach (int leader in scored)
            {
                float score = scores[leader] / weights[leader];
                if (leader != vertex && score > bestScore && weights[leader] + weights[vertex] <= heaviest)
                {
                    best = leader;
                    bestScore = score;
                }
                scores[leader] = 0;
            }

            // Vertices in no net cost nothing wherever they go, so they go together.
            if (scored.Count == 0)
            {
                (best, loner) =
                    loner >= 0 && weights[loner] + weights[vertex] <= heaviest ? (loner, loner) : (-1, vertex);
            }
            if (best < 0)
                continue;
            leaders[vertex] = best;
            joined[vertex] = true;
            joined[best] = true;
            weights[best] += weights[vertex];
        }

        int[] numbers = new int[graph.Vertices];
        int clusters = 0;
        for (int vertex = 0; vertex < graph.Vertices; vertex++)
            numbers[vertex] = leaders[vertex] == vertex ? clusters++ : -1;
        return (Array.ConvertAll(leaders, leader => numbers[leader]), clusters);
    }

    private static void Score(
        Hypergraph graph,
        int vertex,
        int[] leaders,
        float[] scores,
        List<int> scored,
        ref SplitMix random
    )
    {
        scored.Clear();
        foreach (int net in graph.Nets[vertex])
        {
            ReadOnlySpan<int> pins = graph.Pins[net];
            float share = (float)graph.NetWeights[net] / (pins.Length - 1);
            if (pins.Length > PinsPerNet)
                pins = pins.Slice(random.Below(pins.Length - PinsPerNet + 1), PinsPerNet);
            foreach (int pin in pins)
            {
                if (scores[leaders[pin]] == 0)
                    scored.Add(leaders[pin]);
                scores[leaders[pin]] += share;
            }
        }
    }
}
