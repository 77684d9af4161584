using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs.Names;

/// <summary>Replaces the labels in links by page numbers, in <see cref="NameOrder"/>.</summary>
internal static class PageNumbering
{
    private const int Stretch = 1 << 28;

    private delegate void EndsAction(Span<int> ends);

    public static Labels Number(ICommunicator world, LabelledLinks[] parts)
    {
        long largest = -1;
        long ends = 0;
        foreach (LabelledLinks part in parts)
        {
            ends += 2 * part.List.Count + part.Lone.Length + part.Named.Length;
            ForEnds(part, span => largest = Math.Max(largest, Largest(span)));
        }

        largest = world.Reduce(largest, Reduction.Max);
        bool dense = largest <= 16 * world.Sum(ends) + (1 << 20);
        Labels labels =
            !world.Any(parts.Any(part => part.Table.Names.Count > 0)) && dense
                ? ByBitmap(world, parts, largest + 1)
                : ByName(world, parts);
        foreach (LabelledLinks part in parts)
            part.ReleaseNames();
        return labels;
    }

    private static Labels ByBitmap(ICommunicator world, LabelledLinks[] parts, long limit)
    {
        using var used = new RankedSet(limit);
        foreach (LabelledLinks part in parts)
        {
            ForEnds(part, span =>
            {
                Span<long> words = used.Words.Span;
                foreach (int end in span)
                {
                    // Testing first spares the chain of stores to one word.
                    if ((words[end >> 6] & (1L << end)) == 0)
                        words[end >> 6] |= 1L << end;
                }
            });
        }

        world.AllReduce(used.Words.Span, Reduction.BitwiseOr);
        int pages = used.Seal();
        if (pages == limit)
            return new NumberedLabels(pages, 0);
        foreach (LabelledLinks part in parts)
        {
            ForEnds(part, span =>
            {
                foreach (ref int end in span)
                    end = used.PlaceOf(end);
            });
        }

        if (used.PlaceOf((int)limit - pages) == 0)
            return new NumberedLabels(pages, limit - pages);
        var partition = Partition.EqualRows(pages, world.Size);
        using NativeArray<int> members = used.Members();
        var names = new NameList();
        foreach (int member in members.Slice(partition.First(world.Rank).Number, partition.Counts[world.Rank]))
            names.Add(member);
        return new TextLabels(partition, names);
    }

    private static Labels ByName(ICommunicator world, LabelledLinks[] parts)
    {
        NameTable all = parts[0].Table;
        foreach (LabelledLinks part in parts)
        {
            using var merged = new NativeArray<int>(part.Table.Names.Count);
            for (int name = 0; name < merged.Length; name++)
                merged[name] = part.Table == all ? name : all.Intern(part.Table.Names[name]);
            ForEnds(part, span =>
            {
                Span<byte> digits = stackalloc byte[10];
                foreach (ref int end in span)
                {
                    if (end < 0)
                    {
                        end = merged[~end];
                        continue;
                    }

                    end.TryFormat(digits, out int length, provider: CultureInfo.InvariantCulture);
                    end = all.Intern(digits[..length]);
                }
            });
        }

        (NativeArray<int> pages, Labels labels) = NameDirectory.Number(world, all.Names);
        foreach (LabelledLinks part in parts)
        {
            ForEnds(part, span =>
            {
                foreach (ref int end in span)
                    end = pages[end];
            });
        }

        pages.Dispose();
        return labels;
    }

    private static void ForEnds(LabelledLinks part, EndsAction action)
    {
        for (long start = 0; start < part.List.Count; start += Stretch)
        {
            action(
                MemoryMarshal.Cast<Link, int>(part.List.Links.Slice(start, Math.Min(Stretch, part.List.Count - start)))
            );
        }
        action(part.Lone.Span);
        action(part.Named.Span);
    }

    private static int Largest(ReadOnlySpan<int> ends)
    {
        ReadOnlySpan<Vector128<int>> groups = MemoryMarshal.Cast<int, Vector128<int>>(ends);
        var lanes = Vector128.Create(-1);
        foreach (Vector128<int> group in groups)
            lanes = Vector128.Max(lanes, group);
        int largest = Math.Max(Math.Max(lanes[0], lanes[1]), Math.Max(lanes[2], lanes[3]));
        foreach (int end in ends[(4 * groups.Length)..])
            largest = Math.Max(largest, end);
        return largest;
    }
}
