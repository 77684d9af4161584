using PageRankMpi.Distribution;

namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>
/// A record's steps with each collective spelt out as messages, by the algorithms that MPI libraries commonly choose.
/// The subject of such a message is the peer plus the number of ranks, so that it never matches one of the job's own.
/// </summary>
internal sealed class Script(JobRecord record)
{
    /// <summary>From this size on, a reduction saves bandwidth rather than latency.</summary>
    private const long LongReduction = 64 << 10;

    private readonly int _ranks = record.Ranks;

    /// <summary>Each rank's block in each Allgather.</summary>
    private readonly long[][] _blocks = Array.ConvertAll(record.Steps, steps =>
        steps.Where(step => step.Act == Act.Gather).Select(step => step.Bytes).ToArray()
    );

    public IEnumerable<Step> Of(int rank)
    {
        int gathers = 0;
        foreach (Step step in record.Steps[rank])
        {
            if (step.Act is not (Act.Reduce or Act.Gather))
            {
                yield return step;
                continue;
            }

            yield return step with
            {
                Act = Act.Reduce,
            };
            foreach (Step part in step.Act == Act.Reduce ? Reduce(rank, step.Bytes) : Gather(rank, gathers++))
                yield return part;
        }
    }

    /// <summary>
    /// ⌈log₂ p⌉ rounds of the whole vector, or for a long one 2(p − 1) rounds of a p-th, round a ring.
    /// </summary>
    private IEnumerable<Step> Reduce(int rank, long bytes)
    {
        if (bytes >= LongReduction)
            return Enumerable.Range(0, 2 * (_ranks - 1)).SelectMany(_ => Shift(rank, 1, bytes / _ranks));
        int rounds = (int)Math.Ceiling(Math.Log2(_ranks));
        return Enumerable.Range(0, rounds).SelectMany(round => Shift(rank, 1 << round, bytes));
    }

    /// <summary>The blocks go round a ring.</summary>
    private IEnumerable<Step> Gather(int rank, int gather) =>
        Enumerable
            .Range(0, _ranks - 1)
            .SelectMany(round => Shift(rank, 1, _blocks[Behind(rank, round)].ElementAtOrDefault(gather)));

    private Step[] Shift(int rank, int distance, long bytes) =>
        [
            new(0, Act.Receive, _ranks + Behind(rank, distance)),
            new(0, Act.Send, _ranks + (rank + distance) % _ranks, bytes),
            new(0, Act.Wait),
        ];

    private int Behind(int rank, int distance) => (rank - distance + _ranks) % _ranks;
}
