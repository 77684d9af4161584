using System.Globalization;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs.Names;

/// <param name="Pages">
/// Null if the ends of links are now page numbers. If those are too wide, ends are places in this.
/// </param>
internal sealed record Numbering(Labels Labels, NativeArray<PageId>? Pages = null);

/// <summary>Replaces the labels in links by page numbers, in <see cref="NameOrder"/>.</summary>
internal static class PageNumbering
{
    /// <summary>So many links stay in the cache from one look at them to the next.</summary>
    private const int Stretch = 1 << 13;

    private delegate void EndsAction(Span<int> ends);

    /// <param name="origin">The number of the first page.</param>
    public static Numbering Number(ICommunicator world, LabelledLinks[] parts, Team team, PageId origin)
    {
        bool hasNames = world.Any(parts.Any(part => part.Table.Names.Count > 0));
        Labels? dense = hasNames || origin != default ? null : IfDense(world, parts, team);
        Numbering numbering = dense is null ? ByName(world, parts, origin) : new Numbering(dense);
        foreach (LabelledLinks part in parts)
            part.ReleaseNames();
        return numbering;
    }

    /// <summary>
    /// Integers that are not too thinly spread are numbered through a bitmap, in one pass over the links.
    /// </summary>
    private static Labels? IfDense(ICommunicator world, LabelledLinks[] parts, Team team)
    {
        long ends = world.Sum(parts.Sum(part => 2 * part.List.Count + part.Lone.Length + part.Named.Length));
        long mostDense = 16 * ends + (1 << 20);
        using var arena = new Arena();
        NativeArray<long>[] marks = Array.ConvertAll(parts, _ => arena.New<long>(0));
        long[] largest = new long[parts.Length];
        team.Run(thread => largest[thread] = Mark(parts[thread], marks[thread], mostDense));
        long limit = world.Reduce(largest.Max(), Reduction.Max) + 1;
        if (limit > mostDense)
            return null;

        using var used = new RankedSet(limit);
        foreach (NativeArray<long> words in marks)
        {
            for (long word = 0; word < words.Length; word++)
                used.Words[word] |= words[word];
            words.Dispose();
        }
        return ByBitmap(world, parts, team, used, limit);
    }

    /// <summary>Sets the bit of each end, unless they are too thinly spread. Returns the largest.</summary>
    private static long Mark(LabelledLinks part, NativeArray<long> marks, long mostDense)
    {
        long largest = -1;
        ForEnds(part, span =>
        {
            largest = Math.Max(largest, Largest(span));
            if (largest >= mostDense)
                return;
            marks.Resize((largest + 64) / 64);
            Span<long> words = marks.Span;
            foreach (int end in span)
            {
                // Testing first spares the chain of stores to one word.
                if ((words[end >> 6] & (1L << end)) == 0)
                    words[end >> 6] |= 1L << end;
            }
        });
        return largest;
    }

    private static Labels ByBitmap(ICommunicator world, LabelledLinks[] parts, Team team, RankedSet used, long limit)
    {
        world.AllReduce(used.Words.Span, Reduction.BitwiseOr);
        int pages = used.Seal();
        if (pages == limit)
            return new NumberedLabels(pages, 0);

        int first = (int)limit - pages;
        bool isRange = used.PlaceOf(first) == 0;
        team.Run(thread => ForEnds(parts[thread], span =>
            {
                foreach (ref int end in span)
                    end = isRange ? end - first : used.PlaceOf(end);
            }));
        if (isRange)
            return new NumberedLabels(pages, first);

        var partition = Partition.EqualRows(pages, world.Size);
        var names = new NameList();
        long place = -partition.First(world.Rank).Number;
        for (long word = 0; word < used.Words.Length; word++)
        {
            for (long bits = used.Words[word]; bits != 0; bits &= bits - 1, place++)
            {
                if (place >= 0 && place < partition.Counts[world.Rank])
                    names.Add(64 * word + long.TrailingZeroCount(bits));
            }
        }
        return new TextLabels(partition, names);
    }

    private static Numbering ByName(ICommunicator world, LabelledLinks[] parts, PageId origin)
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

        (NativeArray<PageId> pages, Labels labels) = NameDirectory.Number(world, all.Names, origin);
        if (origin.Number + labels.Pages > RowBlock.MaxPages)
            return new Numbering(labels, pages);
        foreach (LabelledLinks part in parts)
        {
            ForEnds(part, span =>
            {
                foreach (ref int end in span)
                    end = (int)pages[end].Number;
            });
        }

        pages.Dispose();
        return new Numbering(labels);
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
