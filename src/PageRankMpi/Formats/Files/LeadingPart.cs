using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats.Files;

/// <summary>The part from which an input's format and columns are told.</summary>
/// <param name="FirstLineRepeats">Whether the next part that is not empty starts with the same line.</param>
internal readonly record struct LeadingPart(int Number, bool FirstLineRepeats)
{
    /// <summary>
    /// Of text it is the first part that has more than a header, since the others may have none. Binary parts all name
    /// their columns, and the largest has the best sample.
    /// </summary>
    public static LeadingPart Of(Part[] parts, Func<Part, InputFile> open)
    {
        LeadingPart lead = default;
        byte[] head = [];
        for (int number = 0; number < parts.Length; number++)
        {
            using InputFile part = open(parts[number]);
            if (part.Head.Contains((byte)0))
                return new LeadingPart(Array.IndexOf(parts, parts.MaxBy(other => other.Bytes)), false);
            if (!HasData(part))
                continue;

            bool repeats = head.Length > 0 && FirstLine(part.Head).SequenceEqual(FirstLine(head));
            bool isOnlyHeader = repeats && head.AsSpan().Trim("\r\n"u8).Length == FirstLine(head).Length;
            if (head.Length > 0 && !isOnlyHeader)
                return lead with { FirstLineRepeats = lead.FirstLineRepeats || repeats };
            lead = new LeadingPart(number, repeats);
            head = part.Head;
        }
        return lead;
    }

    private static bool HasData(InputFile part) =>
        !part.HeadIsAll || new TextSample(part) is not { Lines: [], MarkedLines: [] };

    private static ReadOnlySpan<byte> FirstLine(ReadOnlySpan<byte> head) =>
        head.IndexOfAny("\r\n"u8) is >= 0 and int end ? head[..end] : head;
}
