using System.Buffers;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Tables;

/// <summary>
/// Looks over what was read for the signs that a file was misunderstood, and notes them. The checks go over the
/// distinct names, but for one vectorised search of the links; a graph of integers needs none of them.
/// </summary>
internal static class MisreadMarks
{
    private const int Stretch = 1 << 20;
    private const int LongestExample = 300;

    private static readonly SearchValues<byte> Punctuation = SearchValues.Create("{}\""u8);

    private static readonly string[] MissingValues =
    [
        "NaN",
        "nan",
        "NA",
        "N/A",
        "#N/A",
        "<NA>",
        "NULL",
        "null",
        "None",
        "\\N",
    ];

    /// <summary>
    /// A first row whose two names occur nowhere else may be a header, and so may one that counts the columns.
    /// </summary>
    public static void CheckFirstRow(Reading reading, LabelledLinks[] parts, SampleRow first, LinkPlan plan)
    {
        if (reading.File.Extension is ".csv" or ".xlsx" && HeaderRow.NumbersTheColumns(first.Cells))
        {
            reading.Notes.Add(
                "the first row is read as a link, but pandas writes the same above columns with no names; "
                    + $"{ReadSetting.Header} yes makes it a header"
            );
        }
        string source = first[plan.Source];
        string target = first[plan.Target];
        bool areWords = ColumnProfile.KindOf(source) == CellKind.Text && ColumnProfile.KindOf(target) == CellKind.Text;
        if (areWords && reading.World.Sum(Uses(parts, source)) == 1 && reading.World.Sum(Uses(parts, target)) == 1)
        {
            reading.Notes.Add(
                $"the first row is read as a link, but {Printable.Quote(source)} and "
                    + $"{Printable.Quote(target)} occur nowhere else; {ReadSetting.Header} yes makes it a header"
            );
        }
    }

    /// <summary>Many lists start with the numbers of their pages and of their links.</summary>
    public static void CheckCounts(Reading reading, LabelledLinks[] parts, TableSample sample)
    {
        if (sample.Rows[0].Cells is not [string first, string second] || !long.TryParse(first, out long pages))
            return;
        bool boundsThePages = sample
            .Rows.Skip(1)
            .SelectMany(row => row.Cells.Take(2))
            .All(cell => long.TryParse(cell, out long page) && page <= pages);
        long below = reading.World.Sum(parts.Sum(part => part.List.Count)) - 1;
        if (boundsThePages && second == $"{below}")
        {
            reading.Notes.Add(
                $"the first row is read as a link, but may say that there are {first} pages and {second} links; "
                    + $"{ReadSetting.Header} yes makes it a header"
            );
        }
    }

    /// <summary>Markdown and the shells of databases draw a line under the header, which would become a page.</summary>
    public static void RefuseRule(TableSample sample)
    {
        if (sample is not { HeaderNumber: > 0, Rows: [SampleRow first, ..] })
            return;
        string[] cells = Array.FindAll(first.Cells, cell => cell.Length > 0);
        if (cells.Length > 1 && cells.All(cell => cell.Length > 1 && !cell.AsSpan().ContainsAnyExcept("-=:")))
        {
            throw InputException.AtLine(
                sample.File,
                first.Number,
                "found a line of dashes under the header, expected a link; remove it"
            );
        }
    }

    /// <summary>Checks the names before they are numbered, for the words that tools write in an empty cell.</summary>
    public static void CheckMissingValues(Reading reading, LabelledLinks[] parts)
    {
        long found = 0;
        foreach ((int bit, string word) in MissingValues.Index())
            found |= parts.Any(part => part.Table.Find(Encoding.UTF8.GetBytes(word)) >= 0) ? 1L << bit : 0;
        found = reading.World.Reduce(found, Reduction.BitwiseOr);
        if (found != 0)
        {
            reading.Notes.Add(
                $"{Printable.Quote(MissingValues[BitOperations.TrailingZeroCount(found)])} is read as the "
                    + "name of a page, but may stand for a missing value"
            );
        }
    }

    /// <param name="names">This rank's share of all the distinct names.</param>
    public static void CheckNames(Reading reading, NameList names)
    {
        CheckPunctuation(reading, names);
        CheckSpellings(reading, names);
    }

    /// <summary>How often this rank's links name a page, counted only as far as 2.</summary>
    private static long Uses(LabelledLinks[] parts, string name)
    {
        long uses = 0;
        foreach (LabelledLinks part in parts)
        {
            int known = part.Table.Find(Encoding.UTF8.GetBytes(name));
            for (long start = 0; known >= 0 && uses < 2 && start < part.List.Count; start += Stretch)
            {
                Span<Link> links = part.List.Links.Slice(start, Math.Min(Stretch, part.List.Count - start));
                uses += MemoryMarshal.Cast<Link, int>(links).Count(~known);
            }
        }

        return uses;
    }

    private static void CheckPunctuation(Reading reading, NameList names)
    {
        long count = 0;
        string? example = null;
        for (int name = 0; name < names.Count; name++)
        {
            if (!LooksCut(names[name]))
                continue;
            count++;
            example ??= Printable.Quote(names[name]);
        }

        if (reading.World.Sum(count) is > 0 and long total)
        {
            int first = (int)reading.World.Reduce(example is null ? long.MaxValue : reading.World.Rank, Reduction.Min);
            reading.Notes.Add(
                "names that hold braces, brackets or quotes, such as "
                    + $"{reading.World.Broadcast(example, first)}: {total:N0}; if the lines were split wrongly, "
                    + $"see {ReadSetting.Separator} and {ReadSetting.Format}"
            );
        }
    }

    /// <summary>Whether a name looks like a piece of a dictionary, a list, a tuple or a quoted string.</summary>
    private static bool LooksCut(ReadOnlySpan<byte> name) =>
        name.ContainsAny(Punctuation)
        || name is [(byte)'\'', .., (byte)'\''] or [(byte)'[', .., not (byte)']']
        || (name is [(byte)'(', ..] && !name.Contains((byte)')'));

    /// <summary>Names with the same <see cref="Spelling"/> hash meet on the rank that the hash picks.</summary>
    private static void CheckSpellings(Reading reading, NameList names)
    {
        ICommunicator world = reading.World;
        using var hashes = new NativeArray<long>(names.Count);
        reading.Machine.Team.Run(thread =>
        {
            var spelling = new Spelling();
            (long start, long end) = reading.Machine.Team.Share(names.Count, thread);
            for (int name = (int)start; name < end; name++)
                hashes[name] = (long)(spelling.Hash(names[name]) >> 1) | 1;
        });

        using NativeArray<long>? arrived = world.Size == 1 ? null : SendByHash(world, hashes);
        (long repeats, long least) = Repeats(arrived ?? hashes);
        if (world.Sum(repeats) is not (> 0 and long total))
            return;

        long shown = world.Reduce(least, Reduction.Min);
        IEnumerable<int> own = Enumerable.Range(0, names.Count).Where(name => hashes[name] == shown).Take(2);
        byte[] lines = Encoding.UTF8.GetBytes(string.Concat(own.Select(name => QuoteWhole(names[name]) + '\n')));
        string[] examples = Encoding.UTF8.GetString(world.Concatenate<byte>(lines)).Split('\n');
        reading.Notes.Add(
            "names that differ from another only in case, Unicode form, spaces, zeros or a final slash, "
                + $"and are separate pages: {total:N0}, such as {examples[0]} and {examples[1]}"
        );
    }

    /// <summary>Two URLs may differ only at their ends, which a short quote would cut off.</summary>
    private static string QuoteWhole(ReadOnlySpan<byte> name) =>
        name.Length > LongestExample ? Printable.Quote(name) : $"'{Printable.Of(Encoding.UTF8.GetString(name))}'";

    private static NativeArray<long> SendByHash(ICommunicator world, NativeArray<long> hashes)
    {
        long[] counts = new long[world.Size];
        foreach (long hash in hashes.Span)
            counts[RankOf(hash)]++;
        long[] next = new long[world.Size];
        for (int peer = 1; peer < world.Size; peer++)
            next[peer] = next[peer - 1] + counts[peer - 1];
        using var grouped = new NativeArray<long>(hashes.Length);
        foreach (long hash in hashes.Span)
            grouped[next[RankOf(hash)]++] = hash;
        return world.AllToAll(grouped, counts);

        long RankOf(long hash) => ((hash >> 31) * world.Size) >> 32;
    }

    /// <summary>How many hashes repeat an earlier one, and the least of those. No hash is 0.</summary>
    private static (long Count, long Least) Repeats(NativeArray<long> hashes)
    {
        using var slots = new NativeArray<long>(hashes.Length + hashes.Length / 2 + 1);
        long count = 0;
        long least = long.MaxValue;
        for (long i = 0; i < hashes.Length; i++)
        {
            if (i + Prefetch.Lead < hashes.Length)
                Prefetch.Entry(slots, Home(hashes[i + Prefetch.Lead]));
            long slot = Home(hashes[i]);
            while (slots[slot] != 0 && slots[slot] != hashes[i])
                slot = slot + 1 == slots.Length ? 0 : slot + 1;
            if (slots[slot] != 0)
            {
                count++;
                least = Math.Min(least, hashes[i]);
            }

            slots[slot] = hashes[i];
        }

        return (count, least);

        // The high bits picked the rank, so the low ones pick the slot.
        long Home(long hash) => (long)(((ulong)(uint)hash * (ulong)slots.Length) >> 32);
    }
}
