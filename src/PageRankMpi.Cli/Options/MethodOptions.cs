using CommandLine;
using PageRankMpi.Kernels;
using PageRankMpi.Orderings;
using PageRankMpi.Ranking;
using PageRankMpi.Runtime;
using PageRankMpi.Solvers;

namespace PageRankMpi.Cli.Options;

/// <summary>Which method solves, and its settings.</summary>
internal sealed class MethodOptions : OptionGroup
{
    [Option("method", MetaValue = "M", Default = "auto", HelpText = "{method}.")]
    public string Method { get; set; } = "";

    [Option(
        "restart",
        MetaValue = "M",
        HelpText = "Steps between restarts, or 0 for none. Default: 9 in arnoldi, 20 in gmres."
    )]
    public string? Restart { get; set; }

    [Option("shadow", MetaValue = "S", HelpText = "The number of shadow vectors of idr. Default: 4.")]
    public string? Shadow { get; set; }

    [Option(
        "preconditioner",
        MetaValue = "P",
        HelpText = "Of a linear Krylov method: none, jacobi or gauss-seidel. Default: none."
    )]
    public string? Preconditioner { get; set; }

    [Option("omega", MetaValue = "W", HelpText = "The relaxation factor of sor. Default: 1.05.")]
    public string? Omega { get; set; }

    [Option(
        "block",
        MetaValue = "B",
        HelpText = "The variant of block: scc, dn, dnr, lb, lbr, ub or ubr. Default: scc."
    )]
    public string? Block { get; set; }

    [Option(
        "order",
        MetaValue = "O",
        HelpText = "Renumber the pages by any of out-down, out-up, in-down, in-up, bfs, transpose, rcm "
            + "and scc, joined by commas, or by O, Q, X, Y, B and T for the first six, as in QTB."
    )]
    public string? Order { get; set; }

    [Option("lump", HelpText = "Solve only for the pages with links both in and out.")]
    public bool Lump { get; set; }

    [Option("start", MetaValue = "FILE", HelpText = "Start from the scores that an earlier run wrote.")]
    public string? Start { get; set; }

    [Option("until-top", MetaValue = "K", HelpText = "Stop as soon as the order of the best K pages is proven.")]
    public string? UntilTop { get; set; }

    [Option("iterations", MetaValue = "N", HelpText = "Take exactly N steps from equal scores, whatever the error.")]
    public string? Iterations { get; set; }

    [Option("simd", MetaValue = "S", Default = "auto", HelpText = "The vector instructions: avx512, avx2 or portable.")]
    public string Simd { get; set; } = "";

    public RankOptions ApplyTo(RankOptions options) =>
        options with
        {
            Method = Methods.Named(Method),
            Settings = new MethodSettings
            {
                Restart = Integer("--restart", Restart, 0),
                Shadow = Integer("--shadow", Shadow, 1),
                Preconditioner = Choice<PreconditionerKind>("--preconditioner", Preconditioner),
                Omega = Number("--omega", Omega),
                Block = Choice<BlockVariant>("--block", Block),
            },
            Order = Order is null ? null : Ordering.Parse(Order),
            Lump = Lump,
            Start = Start is null ? null : new PageWeights(Start, []),
            UntilTop = Integer("--until-top", UntilTop, 1),
            Iterations = Integer("--iterations", Iterations, 0),
            Simd = Choices.Parse<SimdLevel>("--simd", Simd),
        };
}
