namespace PageRankMpi.Partitioning.Hypergraphs;

/// <summary>
/// A multilevel partitioner. Each half inherits its own part of every cut net, so the cuts of all the
/// bisections add up to the cost of the whole partition. The result depends only on the input.
/// </summary>
internal static class RecursiveBisection
{
    public static int[] Partition(Hypergraph graph, int parts, double imbalance, Effort effort)
    {
        int[] answer = new int[graph.Vertices];
        var random = new SplitMix(0, 0);
        Split(graph, [.. Enumerable.Range(0, graph.Vertices)], 0, parts);
        long limit = (long)Math.Ceiling((1 + imbalance) * graph.TotalWeight / parts);
        KWayRefinement.Improve(graph, answer, parts, limit, effort.Rounds);
        return answer;

        void Split(Hypergraph piece, int[] originals, int firstPart, int count)
        {
            if (count == 1 || piece.Vertices <= 1)
            {
                Array.ForEach(originals, vertex => answer[vertex] = firstPart);
                return;
            }

            // What is left of the allowed imbalance is spread over the levels to come.
            int[] counts = [count / 2, count - count / 2];
            double room = Math.Max(1, (1 + imbalance) * graph.TotalWeight / parts * count / piece.TotalWeight);
            long[] limits = Array.ConvertAll(counts, share =>
                (long)
                    Math.Ceiling(Math.Pow(room, 1 / Math.Ceiling(Math.Log2(count))) * piece.TotalWeight * share / count)
            );
            int[] sides = Bisect(piece, limits, effort, ref random);
            for (int side = 0; side < 2; side++)
            {
                int kept = 0;
                int[] map = Array.ConvertAll(sides, own => own == side ? kept++ : -1);
                Split(
                    piece.Mapped(map, kept),
                    [.. originals.Where((_, vertex) => map[vertex] >= 0)],
                    firstPart + side * counts[0],
                    counts[side]
                );
            }
        }
    }

    private static int[] Bisect(Hypergraph graph, long[] limits, Effort effort, ref SplitMix random)
    {
        if (
            graph.Vertices > effort.CoarsestVertices
            && Coarsening.Of(graph, graph.TotalWeight / (effort.CoarsestVertices / 3) + 1, ref random)
                is var (map, clusters)
            && clusters < 0.95 * graph.Vertices
        )
        {
            int[] coarse = Bisect(graph.Mapped(map, clusters), limits, effort, ref random);
            return new Bisection(graph, Array.ConvertAll(map, cluster => coarse[cluster]), limits)
                .Refined(effort)
                .Sides;
        }

        // From one vertex on side 0, the moves that restore the balance grow that side greedily.
        Bisection? best = null;
        for (int attempt = 0; attempt < (graph.Pins.Items.Length < 500_000 ? effort.Tries : 2); attempt++)
        {
            int[] sides = [.. Enumerable.Repeat(1, graph.Vertices)];
            sides[random.Below(graph.Vertices)] = 0;
            Bisection candidate = new Bisection(graph, sides, limits).Refined(effort);
            best = best is null || candidate.Quality.CompareTo(best.Quality) < 0 ? candidate : best;
        }

        return best!.Sides;
    }
}
