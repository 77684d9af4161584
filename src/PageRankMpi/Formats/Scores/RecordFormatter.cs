using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;

namespace PageRankMpi.Formats.Scores;

/// <summary>Turns stretches of a rank's sorted scores into records, on all its threads.</summary>
internal sealed class RecordFormatter(Graph graph, SortedScores sorted, ScoreFormat format) : IDisposable
{
    /// <summary>How many records ahead a name is asked for. Its offset is asked for twice as far ahead.</summary>
    private const int Lead = 16;

    private readonly Team _team = graph.Machine.Team;
    private readonly TextOutput?[] _texts = new TextOutput[graph.Machine.Team.Size];
    private readonly Records _records = new();
    private readonly NativeArray<int> _rows = new(0);

    /// <summary>The records last until the next call.</summary>
    public Records Format(Range[] stretches)
    {
        _records.Resize(0, 0);
        _rows.Resize(0);
        foreach (Range stretch in stretches)
        {
            _records.Keys.AddRange(sorted.Keys.Span[stretch]);
            _rows.AddRange(sorted.Rows.Span[stretch]);
        }

        _records.Lengths.Resize(_rows.Length);
        _team.Run(FormatShare);
        foreach (TextOutput? text in _texts)
            _records.Text.AddRange(text!.Written);
        return _records;
    }

    public void Dispose()
    {
        _records.Dispose();
        _rows.Dispose();
    }

    private void FormatShare(int thread)
    {
        (long start, long end) = _team.Share(_rows.Length, thread);
        ReadOnlySpan<int> rows = _rows.Slice(start, end - start);
        ReadOnlySpan<ulong> keys = _records.Keys.Slice(start, end - start);
        Span<int> lengths = _records.Lengths.Slice(start, end - start);
        Span<byte> scratch = stackalloc byte[Labels.ScratchBytes];
        Labels labels = graph.Labels;
        var numbers = labels as NumberedLabels;

        // Made by the thread that fills it, so that no two threads' lengths share a cache line.
        TextOutput text = _texts[thread] ??= new TextOutput();
        text.Length = 0;
        ScoreText score = default;
        for (int i = 0; i < rows.Length; i++)
        {
            // Ties are common in web graphs, and finding the digits is the slow part.
            if (i == 0 || keys[i] != keys[i - 1])
                score.Set(BestFirst.Score(keys[i]));
            int before = text.Length;
            if (numbers is not null)
            {
                format.Add(text, numbers.FirstOwn + rows[i], score, rows[i]);
            }
            else
            {
                if (i + 2 * Lead < rows.Length)
                    labels.Prefetch(soon: rows[i + Lead], later: rows[i + 2 * Lead]);
                format.Add(text, labels.Of(rows[i], scratch), score, rows[i]);
            }

            lengths[i] = text.Length - before;
        }
    }
}
