using PageRankMpi.Formats.Files;
using PageRankMpi.Runtime;

namespace PageRankMpi.Cli;

/// <summary>Leads from a verb or an option that we do not have to the one that was most likely meant.</summary>
internal static class Suggestions
{
    /// <summary>Our verbs and options, each with the words that other tools use for it.</summary>
    private static readonly (string Ours, string Theirs)[] Synonyms =
    [
        ("rank", "pagerank run compute solve score scores pr ppr"),
        ("info", "stats describe inspect show summary report audit"),
        ("related", "similar neighbours neighbors recommend"),
        ("crawl", "spider scrape fetch"),
        ("search", "find query"),
        ("convert", "export import"),
        ("study", "bench benchmark experiment speedup"),
        ("--alpha", "damping dampingfactor damp d a beta followprobability"),
        ("--tol", "tolerance epsilon eps e precision accuracy threshold rtol atol convergence"),
        ("--max-iterations", "maxiter maxiters maxit niter maxsteps i"),
        ("--iterations", "numiter numiterations iters steps"),
        ("--personalize", "personalization personalisation personalized reset teleport preference pers"),
        ("--seed", "source sources sourceid sourcenodes resetvertices root"),
        ("--random-seed", "seed randomstate"),
        ("--start", "nstart init initial initialguess x0 warmstart"),
        ("--weighted", "weight weights w"),
        ("--weight-column", "weightcol weightproperty relationshipweightproperty edgeattr"),
        ("--source-column", "src from"),
        ("--target-column", "target dst dest to"),
        ("--separator", "delimiter delim sep"),
        ("--undirected", "symmetric symmetrize symmetrise"),
        ("--transpose", "reverse reversed"),
        ("--duplicates", "multigraph multiedges paralleledges"),
        ("--vertices", "nodes nodelist"),
        ("--method", "algorithm algo solver implementation ksptype m"),
        ("--threads", "jobs njobs workers cores concurrency numthreads nthreads j t"),
        ("--output", "out outfile save write o"),
        ("--top", "limit head topk k"),
        ("--scale", "normalize normalise normalized scaler"),
        ("--quiet", "silent q"),
        ("--pages", "nodes vertices size n"),
        ("--parts", "nparts ranks k n"),
        ("--ranks", "np n processes procs"),
        ("--max-depth", "depth level l"),
        ("--max-pages", "limit"),
        ("--delay", "wait"),
    ];

    /// <summary>Words that match none of our options, with advice for the verbs that have what it needs.</summary>
    private static readonly (string Needs, string Theirs, string Advice)[] Advice =
    [
        ("--alpha", "resetprob resetprobability restartprobability", "--alpha is 1 minus that probability"),
        ("--undirected", "directed", "links have a direction unless you give --undirected"),
        ("--threads", "n np ranks processes procs", "start several processes with mpiexec -n N pagerank ..."),
        ("--weighted", "input in graph file f", "give the graph's path with no option before it"),
        ("--quiet", "verbose v", "all notes are shown unless you give --quiet"),
    ];

    /// <summary>The end of the message for an unknown verb.</summary>
    public static string ForVerb(string typed, IReadOnlyCollection<string> verbs)
    {
        if (typed.StartsWith('-'))
        {
            return NearMatch.Among(typed, ["--help", "--version"]) is { } flag
                ? NearMatch.Hint(flag)
                : " (options come after the verb)";
        }
        if (File.Exists(typed))
            return NearMatch.Hint($"pagerank rank {Printable.Of(typed)}");
        return NearMatch.Hint(OurWord(typed, verbs) ?? NearMatch.Among(typed, [.. verbs, "help"]));
    }

    /// <summary>The end of the message for an option that a verb does not have.</summary>
    /// <param name="verbsWithIt">The other verbs that do have it.</param>
    public static string ForOption(string typed, IReadOnlyCollection<string> options, string[] verbsWithIt)
    {
        if (OurWord(typed, options) is { } ours)
            return NearMatch.Hint(ours);
        foreach ((string needs, string theirs, string advice) in Advice)
        {
            if (options.Contains(needs) && IsAmong(typed, theirs))
                return $" ({advice})";
        }
        return verbsWithIt.Length > 0
            ? $" (it is an option of {string.Join(", ", verbsWithIt)})"
            : NearMatch.Hint(NearMatch.Among(typed, [.. options, "--help"]));
    }

    private static string? OurWord(string typed, IReadOnlyCollection<string> ours) =>
        Array.Find(Synonyms, entry => ours.Contains(entry.Ours) && IsAmong(typed, entry.Theirs)).Ours;

    /// <summary><c>max_iter</c>, <c>--max-iter</c> and <c>maxIter</c> are one word.</summary>
    private static bool IsAmong(string typed, string words) =>
        words.Split(' ').Contains(string.Concat(typed.Where(char.IsLetterOrDigit)).ToLowerInvariant());
}
