using PageRankMpi.Studies.Reports;
using PageRankMpi.Studies.Runs;

namespace PageRankMpi.Studies.Kinds;

/// <summary>One kind of study: what to measure, and what to say of it. Any trial may have failed.</summary>
internal interface IExperiment
{
    IEnumerable<Trial> Trials { get; }

    void Describe(Report report);
}
