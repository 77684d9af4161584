using PageRankMpi.Formats;

namespace PageRankMpi;

/// <summary>
/// A graph, a file or an option is not valid. The message says where, what was found and what was expected. Under MPI
/// every rank throws it.
/// </summary>
public sealed class PageRankException : Exception
{
    internal PageRankException(InputException fault)
        : base(Setting.Word(fault.Text, NameOf)) { }

    /// <summary>What the library calls a setting. Weights are asked for by a method of their own.</summary>
    private static string NameOf(Setting setting) =>
        setting == ReadSetting.Weighted ? nameof(PageRank.OfWeightedFile) : setting.Name;
}
