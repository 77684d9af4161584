using System.Text;
using System.Text.Unicode;

namespace PageRankMpi.Graphs.Names;

/// <summary>
/// The links that one thread has read, before pages have numbers. An end is a small integer label itself,
/// which needs no lookup, or the complement of a name's number in <see cref="Table"/>.
/// </summary>
internal sealed class LabelledLinks(bool weighted) : IDisposable
{
    private static readonly Lazy<Encoding> Legacy = new(() => CodePagesEncodingProvider.Instance.GetEncoding(1252)!);

    public LinkList List { get; } = new(weighted);

    /// <summary>Pages that were named outside any link.</summary>
    public NativeArray<int> Lone { get; } = new(0);

    /// <summary>The pages of a file of names, in its order. They outlast the numbering, as the list does.</summary>
    public NativeArray<int> Named { get; } = new(0);

    public NameTable Table { get; } = new();

    /// <summary>Whether a name was not UTF-8, and was read as Windows-1252.</summary>
    public bool SawLegacyText { get; private set; }

    public static byte[] FromLegacy(ReadOnlySpan<byte> text) => Encoding.UTF8.GetBytes(Legacy.Value.GetString(text));

    public int End(ReadOnlySpan<byte> label)
    {
        long number = NameOrder.AsInteger(label);
        if ((ulong)number < RowBlock.MaxPages)
            return (int)number;
        int known = Table.Find(label);
        if (known >= 0)
            return ~known;
        if (Utf8.IsValid(label))
            return ~Table.Intern(label);
        SawLegacyText = true;
        return ~Table.Intern(FromLegacy(label));
    }

    /// <summary>Frees what only the numbering needs.</summary>
    public void ReleaseNames()
    {
        Lone.Dispose();
        Table.Dispose();
    }

    public void Dispose()
    {
        List.Dispose();
        Named.Dispose();
        ReleaseNames();
    }
}
