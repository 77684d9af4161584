using PageRankMpi.Distribution;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies;

internal enum StudyKind
{
    Speedup,
    Balance,
    Convergence,
    Alpha,
    Restart,
    Ordering,
    Replay,
    All,
}

/// <param name="Folder">Where the results go. Every host must see it at the same path.</param>
internal sealed record StudyOptions(StudyKind Kind, string Folder, Launcher Launcher)
{
    public const int MostRanks = 1024;

    /// <summary>Rising from 1. The last is the number of parts in the study of balance.</summary>
    public required int[] Ranks { get; init; }

    /// <summary>The fewest runs for a median.</summary>
    public required int Repeats { get; init; }

    /// <summary>The time for further runs of the trials whose intervals are wide.</summary>
    public TimeSpan Budget { get; init; }

    /// <summary>Whether what the journal holds of this study is set aside.</summary>
    public bool Again { get; init; }

    public required double Alpha { get; init; }

    public required double Tolerance { get; init; }

    public required ExchangeKind Exchange { get; init; }

    /// <summary>Each rank's pages in weak scaling.</summary>
    public required int WeakPages { get; init; }

    public required TimeSpan Timeout { get; init; }

    /// <summary>Those of the study of balance, if the user chose them.</summary>
    public PartitionKind[]? Partitioners { get; init; }

    /// <summary>Those whose speedup is studied or whose replay is checked, if the user chose them.</summary>
    public string[]? Methods { get; init; }

    public ClusterDescription Cluster { get; init; } = new();

    /// <summary>Whether the graph holds repeated links that each count.</summary>
    public bool CountsDuplicates { get; init; }

    public CancellationToken Stop { get; init; }

    /// <summary>
    /// Reads a list such as 1,2,4,...,25. The dots go on multiplying if the three numbers before them do, and else go
    /// on adding.
    /// </summary>
    public static int[] ParseRanks(string text)
    {
        string[] words = text.Split(',', StringSplitOptions.TrimEntries);
        List<int> ranks = [];
        foreach ((int i, string word) in words.Index())
        {
            if (word is not ("..." or "…"))
            {
                ranks.Add(Count(word));
                continue;
            }

            if (ranks.Count == 0 || i == words.Length - 1 || (ranks is [.., int before, int last] && before >= last))
                throw Malformed();
            Func<int, int> next = ranks switch
            {
                [.., int a, int b, int c] when b * b == a * c && c % b == 0 => count => count * (c / b),
                [.., int a, int b] => count => count + b - a,
                _ => count => count + 1,
            };
            while (next(ranks[^1]) < Count(words[i + 1]))
                ranks.Add(next(ranks[^1]));
        }

        return [.. ranks.Append(1).Distinct().Order()];

        int Count(string word) =>
            int.TryParse(word, out int count) && count is >= 1 and <= MostRanks ? count : throw Malformed();

        InputException Malformed() =>
            new($"--ranks: found '{text}', expected numbers from 1 to {MostRanks} such as 1,2,3 or 1,2,4,...,25");
    }
}
