using PageRankMpi.Graphs;
using PageRankMpi.Kernels.Sweeping;

namespace PageRankMpi.Orderings;

/// <summary>The layout that holds every thread's schedule.</summary>
internal sealed class Schedules(Schedule[] ofThreads) : IDisposable
{
    /// <summary>The rows that the threads must sweep as a whole: each one's core or largest block.</summary>
    public long LargestSweeps { get; } = ofThreads.Sum(schedule => (long)schedule.LargestSweep);

    public Schedule this[int thread] => ofThreads[thread];

    public static Schedules Of(TransitionMatrix matrix, Team team, Blocking blocking, bool reverse) =>
        matrix.Layouts.Get((matrix, team.Size, blocking, reverse), () =>
        {
            var shares = ThreadShares.Of(matrix.Links, team);
            var schedules = new Schedule[shares.Rows.Parts];
            shares.Run(team, thread => schedules[thread] = new Schedule(matrix, shares, thread, blocking, reverse));
            return new Schedules(schedules);
        });

    public void Dispose() => Array.ForEach(ofThreads, schedule => schedule.Dispose());
}
