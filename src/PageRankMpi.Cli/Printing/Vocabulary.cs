using PageRankMpi.Distribution;
using PageRankMpi.Formats;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Generators;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Partitioning;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;
using PageRankMpi.Studies;
using PageRankMpi.Web;

namespace PageRankMpi.Cli.Printing;

/// <summary>The words that an option takes, from the lists that define them.</summary>
internal static class Vocabulary
{
    /// <param name="option">Empty for a verb's first argument.</param>
    public static IEnumerable<string> Of(string verb, string option) =>
        (verb, option) switch
        {
            ("generate", "") => Choices.Names<GeneratorKind>(),
            ("study", "") => Choices.Names<StudyKind>(),
            ("search", "order") => Choices.Names<SearchOrder>(),
            ("search", "format") => Choices.Names<TableFormat>(),
            ("info", "list") => Choices.Names<SiteList>(),
            (_, "order") => Choices.Names<OrderStep>(),
            (_, "method") => Methods.All.Select(method => method.Name),
            (_, "format") => GraphFormats.All.Select(format => format.Name),
            (_, "partition") => Partitioners.All.Select(kind => kind.Name()),
            (_, "layout") => Choices.Names<Decomposition>(),
            (_, "exchange") => Choices.Names<ExchangeKind>(),
            (_, "preconditioner") => Choices.Names<PreconditionerKind>(),
            (_, "block") => Choices.Names<BlockVariant>(),
            (_, "dangling") => Choices.Names<DanglingModel>(),
            (_, "model") => Choices.Names<Model>(),
            (_, "simd") => Choices.Names<SimdLevel>(),
            (_, "duplicates") => Choices.Names<Duplicates>(),
            (_, "scope") => Choices.Names<Scope>(),
            (_, "self-loops" or "query-strings") => ["keep", "drop"],
            (_, "scale") => ["sum", "mean"],
            (_, "header") => ["yes", "no"],
            _ => [],
        };
}
