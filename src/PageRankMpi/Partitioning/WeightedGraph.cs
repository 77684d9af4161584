using PageRankMpi.Partitioning.Hypergraphs;

namespace PageRankMpi.Partitioning;

/// <summary>An undirected graph with no loops, each edge listed once at each end with its weight.</summary>
internal sealed record WeightedGraph(Lists Neighbours, int[] Weights)
{
    /// <summary>A + Aᵀ without its diagonal. With no weights, each entry of A is 1.</summary>
    public static WeightedGraph Symmetric(Lists rows, int[]? weights)
    {
        int[] origins = new int[rows.Items.Length];
        int[] starts = new int[rows.Count + 1];
        int[] placeOf = new int[rows.Count];
        int[] neighbours = new int[2 * origins.Length];
        int[] sums = new int[2 * origins.Length];
        Lists columns = rows.Transposed(rows.Count, origins);
        int count = 0;
        for (int vertex = 0; vertex < rows.Count; starts[++vertex] = count)
        {
            for (int at = rows.Starts[vertex]; at < rows.Starts[vertex + 1]; at++)
                Add(vertex, rows.Items[at], weights?[at] ?? 1);
            for (int at = columns.Starts[vertex]; at < columns.Starts[vertex + 1]; at++)
                Add(vertex, columns.Items[at], weights?[origins[at]] ?? 1);
        }

        return new WeightedGraph(new Lists(starts, neighbours[..count]), sums[..count]);

        void Add(int vertex, int neighbour, int weight)
        {
            if (neighbour == vertex)
                return;
            if (placeOf[neighbour] <= starts[vertex])
            {
                neighbours[count] = neighbour;
                placeOf[neighbour] = ++count;
            }
            sums[placeOf[neighbour] - 1] += weight;
        }
    }

    /// <summary>Moves each vertex in turn to the part that it has most weight to, if that part has room.</summary>
    public void Improve(int[] parts, long[] vertexWeights, int count, long limit, int passes)
    {
        long[] loads = new long[count];
        long[] pull = new long[count];
        for (int vertex = 0; vertex < parts.Length; vertex++)
            loads[parts[vertex]] += vertexWeights[vertex];
        for (int visit = 0; visit < passes * parts.Length; visit++)
        {
            int vertex = visit % parts.Length;
            int best = parts[vertex];
            Array.Clear(pull);
            for (int at = Neighbours.Starts[vertex]; at < Neighbours.Starts[vertex + 1]; at++)
                pull[parts[Neighbours.Items[at]]] += Weights[at];
            for (int part = 0; part < count; part++)
                best = pull[part] > pull[best] && loads[part] + vertexWeights[vertex] <= limit ? part : best;
            loads[parts[vertex]] -= vertexWeights[vertex];
            loads[parts[vertex] = best] += vertexWeights[vertex];
        }
    }
}
