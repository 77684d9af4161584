using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PageRankMpi.Graphs.Names;

namespace PageRankMpi.Formats.Text;

/// <summary>
/// Reads lines of <c>row column value</c>, in parallel, and subtracts 1 from the indices. An entry of 0 is no link.
/// </summary>
/// <param name="first">The smallest index allowed.</param>
/// <param name="size">The largest.</param>
internal sealed class MatrixEntries(Reading reading, int first, long size, bool values, bool weighted)
{
    private readonly long[] _largest = new long[reading.Machine.Team.Size];
    private readonly long[] _entries = new long[reading.Machine.Team.Size];

    /// <summary>Whether this rank has met an index of 0.</summary>
    public bool SawZero { get; private set; }

    public LinkList[] Lists { get; } =
    [.. Enumerable.Range(0, reading.Machine.Team.Size).Select(_ => new LinkList(weighted))];

    /// <summary>Returns the largest index and the number of entries in the whole file.</summary>
    public (long Largest, long Entries) Read(int skip, byte separator = Fields.Blanks)
    {
        new ParallelText(reading.Machine, reading.File, skip).Parse(
            (thread, block) => Parse(thread, block, new Fields(separator))
        );
        return (reading.World.Reduce(_largest.Max(), Reduction.Max), reading.World.Sum(_entries.Sum()));
    }

    private void Parse(int thread, ReadOnlySpan<byte> block, Fields fields)
    {
        long largest = _largest[thread];
        long entries = 0;
        foreach (Range range in block.Split((byte)'\n'))
        {
            ReadOnlySpan<byte> line = block[range];
            int at = range.Start.Value;
            if (fields.Split(line) == 0 || (line[0] <= '%' && Fields.Trim(line)[0] is (byte)'#' or (byte)'%'))
                continue;
            if (fields.Count != (values ? 3 : 2))
            {
                throw new BlockException(
                    at,
                    $"found {Printable.Quote(Fields.Trim(line))}, "
                        + $"expected a row{(values ? ", a column and a value" : " and a column")}"
                );
            }
            int row = Index(fields.Get(line, 0), at);
            int column = Index(fields.Get(line, 1), at);
            double value = 1;
            if (
                values
                && (
                    !Fields.TryNumber(fields.Get(line, 2), out value)
                    || !(weighted ? Reading.IsWeight(value) : double.IsFinite(value))
                )
            )
            {
                throw new BlockException(
                    at,
                    $"found {Printable.Quote(fields.Get(line, 2))}, "
                        + $"{(weighted ? Reading.ExpectedWeight : "expected a finite number")}"
                );
            }
            if (value != 0)
                Lists[thread].Add(row - 1, column - 1, value);
            largest = Math.Max(largest, Math.Max(row, column));
            entries++;
            if (row == 0 || column == 0)
                SawZero = true;
        }

        _largest[thread] = largest;
        _entries[thread] += entries;
    }

    private int Index(ReadOnlySpan<byte> text, int at)
    {
        // MATLAB's save -ascii writes indices as 1.0000000e+00.
        double index = NameOrder.AsInteger(text);
        if (
            (index >= 0 || Fields.TryNumber(text, out index))
            && index >= first
            && index <= size
            && double.IsInteger(index)
        )
        {
            return (int)index;
        }
        throw new BlockException(at, $"found {Printable.Quote(text)}, expected an index from {first} to {size}");
    }
}
