using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Scores;

/// <summary>Sends sorted records to the ranks that write them, and merges those that arrive here.</summary>
internal sealed class ScoreMerge(ICommunicator world) : IDisposable
{
    private readonly Records _arrived = new();
    private readonly NativeArray<byte> _merged = new(0);
    private readonly PriorityQueue<Run, Head> _runs = new();

    /// <summary>Returns this rank's block of text, which lasts until the next call. Every rank calls it.</summary>
    /// <param name="counts">How many of the records go to each rank.</param>
    public NativeArray<byte> Exchange(Records records, long[] counts)
    {
        if (world.Size == 1)
            return records.Text;

        long[] bytes = records.BytesOf(counts);
        long[] arriving = world.SwapCounts(counts);
        long[] arrivingBytes = world.SwapCounts(bytes);
        _arrived.Resize(arriving.Sum(), arrivingBytes.Sum());
        world.Transfer(records.Messages(counts, bytes), _arrived.Messages(arriving, arrivingBytes));

        Run next = default;
        for (int peer = 0; peer < world.Size; peer++)
        {
            Run run = next with { End = next.Record + (int)arriving[peer] };
            if (run.Record < run.End)
                _runs.Enqueue(run, HeadOf(run));
            next = new Run(run.End, 0, run.Byte + arrivingBytes[peer]);
        }

        Merge();
        return _merged;
    }

    public void Dispose()
    {
        _arrived.Dispose();
        _merged.Dispose();
    }

    /// <summary>Takes from the best run all that comes before the next best's head, so ties move in one copy.</summary>
    private void Merge()
    {
        ReadOnlySpan<ulong> keys = _arrived.Keys.Span;
        ReadOnlySpan<int> lengths = _arrived.Lengths.Span;
        _merged.Resize(_arrived.Text.Length);
        long filled = 0;
        for (bool more = _runs.TryDequeue(out Run run, out _); more; )
        {
            if (!_runs.TryPeek(out _, out Head rival))
                rival = new Head(ulong.MaxValue, int.MaxValue);
            int record = run.Record;
            long bytes = 0;
            for (; record < run.End && new Head(keys[record], record).CompareTo(rival) < 0; record++)
                bytes += lengths[record];
            _arrived.Text.Slice(run.Byte, bytes).CopyTo(_merged.Slice(filled, bytes));
            filled += bytes;

            run = new Run(record, run.End, run.Byte + bytes);
            if (record < run.End)
                run = _runs.DequeueEnqueue(run, HeadOf(run));
            else
                more = _runs.TryDequeue(out run, out _);
        }
    }

    private Head HeadOf(Run run) => new(_arrived.Keys[run.Record], run.Record);

    /// <summary>What is left of one rank's records, and where their text starts.</summary>
    private readonly record struct Run(int Record, int End, long Byte);

    /// <summary>
    /// Records arrive in the order of the ranks, so of equal keys the earlier record is the lower page.
    /// </summary>
    private readonly record struct Head(ulong Key, int Record) : IComparable<Head>
    {
        public int CompareTo(Head other)
        {
            if (Key == other.Key)
                return Record - other.Record;
            return Key < other.Key ? -1 : 1;
        }
    }
}
