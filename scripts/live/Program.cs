// Times the library's updates and related pages beside its solves, on one thread. Usage: live GRAPH
// Each line of output is a kind of measurement, its seconds, and the links that it went over if they are known.
using System.Diagnostics;
using PageRankMpi;

const int Updates = 21;
const int LinksInAnUpdate = 100;
const int Seeds = 101;
const int SolvedSeeds = 5;

var random = new Random(1);
PageRankOptions<string> options = new() { Tolerance = 1e-6, Threads = 1 };
using (LinkGraph<string> first = LinkGraph.FromFile(args[0]))
using (LiveRanking<string> live = first.RankLive(options))
{
    for (int update = 0; update < Updates; update++)
    {
        Measure("update", () =>
        {
            long before = live.LinksVisited;
            for (int link = 0; link < LinksInAnUpdate; link++)
                live.AddLink(AnyPage(first), AnyPage(first));
            live.Update();
            Require(live.ErrorBound <= options.Tolerance);
            return live.LinksVisited - before;
        });
    }
}

// A graph that has changed has no layouts yet, so the fresh solve is the first on its graph. Reading is not counted.
using LinkGraph<string> graph = LinkGraph.FromFile(args[0]);
Measure("fresh", () => Solve(options));

string[] seeds = [.. Enumerable.Range(0, Seeds).Select(_ => AnyPage(graph))];
Measure("first-related", () => Related(AnyPage(graph)));
foreach (string seed in seeds)
    Measure("related", () => Related(seed));
foreach (string seed in seeds[..SolvedSeeds])
{
    var teleport = new Dictionary<string, double> { [seed] = 1 };
    Measure("seeded", () => Solve(new() { Teleport = teleport, Threads = 1 }));
}

string AnyPage(LinkGraph<string> of) => of.Pages[random.Next(of.Pages.Count)];

long Solve(PageRankOptions<string> how)
{
    Require(graph.Rank(how).Converged);
    return 0;
}

long Related(string seed)
{
    RelatedResult<string> found = graph.Related(seed, count: 10, new() { Threads = 1 });
    Require(found.Certified);
    return found.LinksVisited;
}

static void Require(bool isProven)
{
    if (!isProven)
        throw new InvalidOperationException("A result was not proven, so its time does not count.");
}

static void Measure(string kind, Func<long> work)
{
    long start = Stopwatch.GetTimestamp();
    long links = work();
    Console.WriteLine($"{kind} {Stopwatch.GetElapsedTime(start).TotalSeconds} {links}");
}
