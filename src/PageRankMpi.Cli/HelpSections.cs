using CommandLine;

namespace PageRankMpi.Cli;

/// <summary>Sorts a verb's options under headings, with those that most runs need first.</summary>
internal static class HelpSections
{
    /// <summary>A list of this length is read at a glance.</summary>
    private const int MostUnderOneHeading = 10;

    /// <summary>These lead the first section, which also takes any option that no other section has.</summary>
    private static readonly string[] Common = ["output", "top", "alpha", "tol", "weighted", "undirected", "seed"];

    private static readonly (string Title, string Options)[] Sections =
    [
        ("Reading the graph", "format vertices names transpose duplicates self-loops navigation"),
        ("What is computed", "personalize topics dangling model scale"),
        ("Records of the run", "stats report profile record as-hosts-of"),
        ("Starting and stopping", "start max-iterations until-top iterations checkpoint checkpoint-every"),
        ("Processes and memory", "threads memory partition layout exchange"),
        ("Launching the runs", "repeats budget again hostfile mpiexec timeout"),
        ("The modelled cluster", "hosts cores-per-host latency bandwidth memory-bandwidth"),
        (
            "The solver, which is chosen for you by default",
            "method restart shadow preconditioner omega block order lump simd"
        ),
        ("Which pages are fetched", "scope max-depth max-pages query-strings no-sitemaps"),
    ];

    public static IEnumerable<(string Title, OptionAttribute[] Options)> Of(OptionAttribute[] options)
    {
        // A heading over a single option would only be noise.
        (string Title, OptionAttribute[] Options)[] special =
        [
            .. Sections
                .Select(section => (section.Title, Options: Named(section.Options.Split(' '))))
                .Where(section => section.Options.Length > 1 && options.Length > MostUnderOneHeading),
        ];
        IEnumerable<OptionAttribute> ordered = options
            .Where(option => option.Required)
            .Concat(Named(Common))
            .Concat(options)
            .DistinctBy(option => option.LongName);
        string[] taken = [.. special.SelectMany(section => section.Options).Select(option => option.LongName)];
        OptionAttribute[] first = [.. ordered.Where(option => !taken.Contains(option.LongName))];
        return special.Prepend((special.Length > 0 ? "Common options" : "Options", first));

        OptionAttribute[] Named(string[] names) =>
            [.. names.SelectMany(name => options.Where(option => option.LongName == name))];
    }
}
