namespace PageRankMpi;

/// <summary>
/// A graph, a file or an option is not valid. The message says where, what was found and what was expected. Under MPI
/// every rank throws it.
/// </summary>
public sealed class PageRankException : Exception
{
    private static readonly (string Flag, string Name)[] Options =
    [
        ("--alpha:", "Alpha:"),
        ("--alpha 1 ", "Alpha 1 "),
        ("--tol:", "Tolerance:"),
        ("--method:", "Method:"),
        (" --method ", " Method "),
        ("--max-iterations:", "MaxIterations:"),
        ("--seed:", "Teleport:"),
        ("of Weighted", "of OfWeightedFile"),
    ];

    /// <summary>Calls the options by their names in the library.</summary>
    internal PageRankException(InputException fault)
        : base(
            Options.Aggregate(fault.Message, (message, option) =>
                message.Replace(option.Flag, option.Name, StringComparison.Ordinal)
            )
        ) { }
}
