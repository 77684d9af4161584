using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

/// <param name="Scores">The pages reached, best first. No score is above the true one.</param>
/// <param name="ErrorBound">The rank not yet placed, which is exactly the L1 error but for rounding.</param>
internal sealed record Neighbourhood(List<(int Page, double Score)> Scores, double ErrorBound, long LinksVisited);

/// <summary>
/// Personalised PageRank from one page by the local push of Andersen, Chung and Lang. A page keeps 1 − α of the
/// rank waiting at it and passes on the rest, while enough is waiting. The work is at most 1/((1 − α)·threshold)
/// links, whatever the size of the graph.
/// </summary>
internal static class LocalPush
{
    /// <param name="threshold">A page is pushed while more than this is waiting for each of its links.</param>
    public static Neighbourhood From(IOutLinks graph, int seed, double alpha, double threshold)
    {
        Dictionary<int, Visit> visits = new()
        {
            [seed] = new Visit { Waiting = 1, Queued = true },
        };
        Queue<int> queue = new([seed]);
        using var links = new LinkList(graph.Weighted);
        long visited = 0;
        while (queue.TryDequeue(out int page))
        {
            Visit visit = visits[page];
            graph.Read(page, links);
            visit.Queued = false;
            visit.Links = Math.Max(1, links.Count);
            if (visit.Waiting <= threshold * visit.Links && visited > 0)
                continue;

            double passed = alpha * visit.Waiting;
            double total = links.Weights is null ? links.Count : CompensatedSum.Of(links.Weights.Span);
            visit.Score = visit.Score + (1 - alpha) * visit.Waiting;
            visit.Waiting = 0;
            visited = visited + visit.Links;
            if (links.Count == 0)
                Give(seed, passed);
            for (long i = 0; i < links.Count; i++)
                Give(links.Links[i].Target, passed * ((links.Weights?[i] ?? 1) / total));
        }

        // Each link visited rounds a few times, on an amount of at most 1.
        double bound = visits.Values.Sum(visit => visit.Waiting) + 4.0 * (visited + visits.Count) / (1L << 53);
        return new Neighbourhood(
            [
                .. visits
                    .Where(page => page.Value.Score > 0)
                    .Select(page => (page.Key, page.Value.Score))
                    .OrderByDescending(page => page.Score),
            ],
            bound,
            visited
        );

        void Give(int page, double rank)
        {
            if (!visits.TryGetValue(page, out Visit? visit))
                visits[page] = visit = new Visit();
            visit.Waiting += rank;
            if (visit.Queued || visit.Waiting <= threshold * visit.Links)
                return;
            visit.Queued = true;
            queue.Enqueue(page);
        }
    }

    private sealed class Visit
    {
        public double Score { get; set; }

        public double Waiting { get; set; }

        /// <summary>1 until the page's links have been looked at.</summary>
        public long Links { get; set; } = 1;

        public bool Queued { get; set; }
    }
}
