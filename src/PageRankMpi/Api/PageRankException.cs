namespace PageRankMpi;

/// <summary>
/// A graph, a file or an option is not valid. The message says where, what was found and what was expected. Under MPI
/// every rank throws it.
/// </summary>
public sealed class PageRankException : Exception
{
    internal PageRankException(InputException fault)
        : base(Wording.Of(fault.Text)) => Text = fault.Text;

    /// <summary>The message, with a placeholder for each <see cref="Setting"/>.</summary>
    internal string Text { get; }
}
