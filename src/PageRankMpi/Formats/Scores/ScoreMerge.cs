using System.Globalization;
using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

/// <summary>Writes a page's record. The digits are those of its score that round-trip.</summary>
internal delegate void RecordFormat(TextOutput text, ReadOnlySpan<byte> label, ReadOnlySpan<byte> digits, int row);

internal delegate void RecordSink(double score, ReadOnlySpan<byte> record);

/// <summary>
/// Brings the pages to rank 0, best first. Each rank sorts and formats its own; rank 0 merges them
/// holding one chunk of each, so it never has all the labels.
/// </summary>
internal sealed class ScoreMerge : IDisposable
{
    private const int ChunkRows = 16_384;
    private const int Prefix = sizeof(double) + sizeof(int);

    private readonly Graph _graph;
    private readonly Vector _scores;
    private readonly RecordFormat _format;
    private readonly long _count;
    private readonly NativeArray<int> _order;
    private readonly TextOutput[] _texts;
    private readonly NativeArray<byte>[] _chunks;
    private readonly bool[] _ended;
    private long _formatted;

    public ScoreMerge(Graph graph, Vector scores, long count, RecordFormat format)
    {
        _graph = graph;
        _scores = scores;
        _count = count;
        _format = format;
        _order = BestFirst.Rows(scores, count);
        _texts = [.. Enumerable.Range(0, graph.Machine.Team.Size).Select(_ => new TextOutput())];
        _chunks = [.. Enumerable.Range(0, World.Size).Select(_ => new NativeArray<byte>(0))];
        _ended = new bool[World.Size];
    }

    private ICommunicator World => _graph.Machine.World;

    /// <summary>Every rank calls this. Rank 0 runs <paramref name="onRoot"/>, which calls <see cref="Into"/>.</summary>
    public void Run(Action onRoot) =>
        World.Together(() =>
        {
            for (bool more = World.Rank > 0; more; more = _chunks[0].Length > 0)
            {
                FormatChunk();
                World.Send(0, _chunks[0]);
            }

            try
            {
                if (World.Rank == 0)
                    onRoot();
            }
            finally
            {
                // Whatever happened, no rank is left waiting to send.
                for (int peer = 1; World.Rank == 0 && peer < World.Size; peer++)
                {
                    while (!_ended[peer])
                        Fetch(peer);
                }
            }
        });

    public void Into(RecordSink sink)
    {
        // A binary heap would do fewer comparisons, but runs from one rank are long and the ranks are few.
        int[] at = new int[World.Size];
        double[] heads = new double[World.Size];
        for (int peer = 0; peer < World.Size; peer++)
            heads[peer] = Head(peer, ref at[peer]);
        for (long written = 0; written < _count; written++)
        {
            int best = 0;
            for (int peer = 1; peer < heads.Length; peer++)
                best = heads[peer] > heads[best] ? peer : best;
            if (heads[best] < 0)
                return;
            int length = MemoryMarshal.Read<int>(_chunks[best].Slice(at[best] + sizeof(double), sizeof(int)));
            sink(heads[best], _chunks[best].Slice(at[best] + Prefix, length));
            at[best] += Prefix + length;
            heads[best] = Head(best, ref at[best]);
        }
    }

    public void Dispose()
    {
        _order.Dispose();
        Array.ForEach(_chunks, chunk => chunk.Dispose());
    }

    /// <summary>The score of a rank's next record, or -1 after its last.</summary>
    private double Head(int peer, ref int at)
    {
        if (at == _chunks[peer].Length)
        {
            Fetch(peer);
            at = 0;
        }

        return _ended[peer] ? -1 : MemoryMarshal.Read<double>(_chunks[peer].Slice(at, sizeof(double)));
    }

    private void Fetch(int peer)
    {
        if (peer == 0)
            FormatChunk();
        else
            World.Receive(peer, _chunks[peer]);
        _ended[peer] = _chunks[peer].Length == 0;
    }

    private void FormatChunk()
    {
        Team team = _graph.Machine.Team;
        long rows = Math.Min(ChunkRows, _order.Length - _formatted);
        team.Run(thread =>
        {
            (long start, long end) = team.Share(rows, thread);
            Format(_order.Slice(_formatted + start, end - start), _texts[thread]);
        });
        _formatted += rows;
        _chunks[0].Resize(0);
        foreach (TextOutput text in _texts)
            _chunks[0].AddRange(text.Written);
    }

    private void Format(ReadOnlySpan<int> rows, TextOutput text)
    {
        Span<byte> label = stackalloc byte[Labels.ScratchBytes];
        Span<byte> prefix = stackalloc byte[Prefix];
        Span<byte> digits = stackalloc byte[32];
        double previous = -1;
        int digitCount = 0;
        text.Length = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            int row = rows[i];
            Prefetch.Entry(_scores, rows[Math.Min(i + 8, rows.Length - 1)]);

            // Ties are common in web graphs, and finding the digits is the slow part.
            double score = _scores[row];
            if (score != previous)
                (previous = score).TryFormat(digits, out digitCount, provider: CultureInfo.InvariantCulture);
            MemoryMarshal.Write(prefix, score);
            int start = text.Add(prefix).Length;
            _format(text, _graph.Labels.Of(row, label), digits[..digitCount], row);
            MemoryMarshal.Write(text.Written[(start - sizeof(int))..], text.Length - start);
        }
    }
}
