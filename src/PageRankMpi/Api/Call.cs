using System.IO.Hashing;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Ranking;
using PageRankMpi.Solvers;

namespace PageRankMpi;

/// <summary>
/// One call of the library: what every entry point does around making its graph. Every rank makes it.
/// </summary>
internal sealed class Call<TPage>(
    ICommunicator world,
    PageRankOptions<TPage>? options,
    IProgress<PageRankProgress>? progress,
    CancellationToken cancellation
)
    where TPage : notnull
{
    public PageRankOptions<TPage> Options { get; } = options ?? new();

    public CancellationToken Cancellation => cancellation;

    /// <summary>Ranks cannot agree to stop while they read, so only a lone process does.</summary>
    public ReadOptions ReadOptions =>
        new()
        {
            Rules = new LinkRules
            {
                Undirected = Options.Undirected,
                Duplicates = Options.CountDuplicates ? Duplicates.Count : Duplicates.Merge,
            },
            Partition = PartitionKind.Cost,
            RowCost = Settings.Method.RowCost,
            Budget = Settings.Budget(),
            Cancellation = world.Size == 1 ? cancellation : default,
        };

    private RankOptions Settings =>
        new()
        {
            Alpha = Options.Alpha,
            Tolerance = Options.Tolerance,
            Method = Methods.Named(Options.Method ?? ""),
            MaxIterations = Options.MaxIterations,
        };

    /// <summary>Checks the options and does the work. All native memory that it takes is freed when it ends.</summary>
    public PageRankResult<TPage> Run(Func<Machine, PageRankResult<TPage>> work)
    {
        using var scope = new AllocationScope();
        try
        {
            world.Together(Validate);
            RequireAgreement();
            if (world.Any(cancellation.IsCancellationRequested))
                throw new OperationCanceledException(cancellation);
            int fair = Machine.FairThreads(world);
            using var team = new Team(Options.Threads ?? fair);
            return work(new Machine(world, team));
        }
        catch (InputException fault)
        {
            throw new PageRankException(fault);
        }
    }

    /// <param name="pages">What this rank's pages are called.</param>
    /// <param name="labelOf">A page's label in the graph, or null if it is known not to be there.</param>
    public PageRankResult<TPage> Solve(Graph graph, IList<TPage> pages, Func<TPage, string?> labelOf)
    {
        // Ranks must list the pages in one order, which their dictionaries may not have.
        (string Label, double Weight)[]? teleport = Options
            .Teleport?.Select(page =>
                (
                    labelOf(page.Key)
                        ?? throw new InputException(
                            $"Teleport: found {Printable.Quote($"{page.Key}")}, expected a page of the graph"
                        ),
                    page.Value
                )
            )
            .OrderBy(page => page.Item1, StringComparer.Ordinal)
            .ToArray();
        return new PageRankResult<TPage>(
            pages,
            Ranker.Rank(
                graph.GiveAway(),
                Settings with
                {
                    Teleport = teleport is null
                        ? null
                        : new PageWeights(
                            null,
                            [.. teleport.Select(page => page.Label)],
                            [.. teleport.Select(page => page.Weight)]
                        ),
                    Progress = progress is null
                        ? null
                        : (iteration, error) => progress.Report(new PageRankProgress(iteration, error)),
                    Cancellation = world.Any(cancellation.CanBeCanceled) ? cancellation : null,
                }
            )
        );
    }

    /// <summary>For the calls whose graphs declare their own pages.</summary>
    public void RefusePages() =>
        world.Together(() =>
        {
            if (Options.Pages.Count > 0)
                throw new InputException("Pages: found some, expected none except with a list of links");
        });

    private void Validate()
    {
        Settings.Validate();
        if (Options.Threads is < 1 or > Team.Largest)
            throw new InputException($"Threads: found {Options.Threads}, expected 1 to {Team.Largest}");
        foreach ((TPage page, double weight) in Options.Teleport?.AsEnumerable() ?? [])
        {
            if (!Reading.IsWeight(weight))
            {
                throw new InputException(
                    $"Teleport, page {Printable.Quote($"{page}")}: found {weight}, {Reading.ExpectedWeight}"
                );
            }
        }

        if (Options.Teleport?.Values.Any(weight => weight > 0) == false)
            throw new InputException("Teleport: found no weight above 0, expected at least one");
    }

    /// <summary>Ranks with different options would hang, or solve no one problem.</summary>
    private void RequireAgreement()
    {
        if (world.Size == 1)
            return;
        long own = Hash($"{Options.Alpha} {Options.Tolerance} {Settings.Method} {Options.MaxIterations}");
        own += Hash($"{Options.Undirected} {Options.CountDuplicates}");
        foreach ((TPage page, double weight) in Options.Teleport?.AsEnumerable() ?? [])
            own += Hash($"{page} {weight}");
        if (world.Any(own != world.Broadcast(own)))
        {
            throw new InputException(
                "found options that differ between ranks, expected the same on all, Threads aside"
            );
        }

        static long Hash(FormattableString text) =>
            (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(FormattableString.Invariant(text)));
    }
}
