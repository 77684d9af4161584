using System.Runtime.InteropServices;
using PageRankMpi.Distribution;

namespace PageRankMpi.Graphs.Names;

/// <summary>Names that wait in a temporary file until one is asked for, and so take no memory during a solve.</summary>
/// <param name="records">One for each own row, in any order. They are taken over.</param>
internal sealed class SpilledLabels(Partition partition, int rank, SpillFile records)
    : TextLabels(partition, new NameList())
{
    private const int HeaderBytes = 2 * sizeof(int);
    private const int ChunkBytes = 1 << 20;

    private readonly int _rows = partition.Counts[rank];
    private readonly Lock _loading = new();
    private volatile NameList? _loaded;

    public override NameList Names => _loaded ?? Load();

    public override long Bytes => records.Bytes - (long)HeaderBytes * _rows;

    /// <summary>Moves some labels out of memory. They are used up, and every rank calls it.</summary>
    public static SpilledLabels From(ICommunicator world, Partition partition, Labels labels)
    {
        var records = new SpillFile();
        using (labels)
            world.Together(() => Spill(labels, Enumerable.Range(0, partition.Counts[world.Rank]), records));
        return new SpilledLabels(partition, world.Rank, records);
    }

    /// <summary>Adds a record for the label of each of some rows. Returns how many there were.</summary>
    public static long Spill(Labels labels, IEnumerable<int> rows, SpillFile records)
    {
        long count = 0;
        using var chunk = new NativeArray<byte>(0);
        Span<byte> scratch = stackalloc byte[ScratchBytes];
        foreach (int row in rows)
        {
            AddRecord(chunk, row, labels.Of(row, scratch));
            count++;
            if (chunk.Length < ChunkBytes)
                continue;
            records.Add(chunk.Span);
            chunk.Resize(0);
        }
        records.Add(chunk.Span);
        return count;
    }

    /// <summary>Appends a record: the row, the length of the name, and the name.</summary>
    public static void AddRecord(NativeArray<byte> chunk, int row, ReadOnlySpan<byte> name)
    {
        long start = chunk.Length;
        chunk.Resize(start + HeaderBytes + name.Length);
        Span<byte> record = chunk.Slice(start, HeaderBytes + name.Length);
        MemoryMarshal.Write(record, row);
        MemoryMarshal.Write(record[sizeof(int)..], name.Length);
        name.CopyTo(record[HeaderBytes..]);
    }

    public static void ForEachRecord(ReadOnlySpan<byte> chunk, LabelAction action)
    {
        while (!chunk.IsEmpty)
        {
            int length = MemoryMarshal.Read<int>(chunk[sizeof(int)..]);
            action(MemoryMarshal.Read<int>(chunk), chunk.Slice(HeaderBytes, length));
            chunk = chunk[(HeaderBytes + length)..];
        }
    }

    public override void ForEach(int rows, LabelAction action) =>
        records.ForEach(chunk => ForEachRecord(chunk, action));

    public override void Evict()
    {
        _loaded?.Dispose();
        _loaded = null;
    }

    public override void Dispose()
    {
        Evict();
        records.Dispose();
        base.Dispose();
    }

    private NameList Load()
    {
        lock (_loading)
        {
            if (_loaded is { } loaded)
                return loaded;
            var offsets = new NativeArray<long>(_rows + 1L);
            ForEach(_rows, (row, name) => offsets[row + 1L] = name.Length);
            for (long row = 1; row <= _rows; row++)
                offsets[row] += offsets[row - 1];
            var bytes = new NativeArray<byte>(offsets[_rows]);
            ForEach(_rows, (row, name) => name.CopyTo(bytes.Slice(offsets[row], name.Length)));
            return _loaded = new NameList(offsets, bytes);
        }
    }
}
