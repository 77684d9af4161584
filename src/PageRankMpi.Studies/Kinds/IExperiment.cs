using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>One kind of study: what to measure, and what to say of it. Any trial may have failed.</summary>
internal interface IExperiment
{
    IEnumerable<Trial> Trials { get; }

    /// <summary>The trials that are chosen by the results of all the others.</summary>
    IEnumerable<Trial> FollowUps => [];

    void Describe(Report report);
}
