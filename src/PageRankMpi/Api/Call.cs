using System.IO.Hashing;
using System.Text;
using PageRankMpi.Distribution;
using PageRankMpi.Ranking;

namespace PageRankMpi;

/// <summary>What every entry point of the library does around its work. Every rank makes the call.</summary>
internal sealed record Call(ICommunicator World, int? Threads, CancellationToken Cancellation)
{
    /// <summary>
    /// Does the work on threads of its own. However it ends, all native memory that it took is freed, apart from what
    /// it has handed to a graph.
    /// </summary>
    public T Run<T>(Func<Machine, T> work)
    {
        using var scope = new AllocationScope();
        try
        {
            CheckThreads();
            StopIfCancelled();
            int fair = Machine.FairThreads(World);
            using var team = new Team(Threads ?? fair);
            return work(new Machine(World, team));
        }
        catch (InputException fault)
        {
            throw new PageRankException(fault);
        }
    }

    public void CheckThreads() =>
        World.Together(() =>
        {
            if (Threads is < 1 or > Team.Largest)
                throw new InputException($"Threads: found {Threads}, expected 1 to {Team.Largest}");
        });

    /// <summary>Throws on all ranks if any rank's token is cancelled.</summary>
    public void StopIfCancelled()
    {
        if (World.Any(Cancellation.IsCancellationRequested))
            throw new OperationCanceledException(Cancellation);
    }

    /// <summary>Gives a solve this call's threads, listener and token.</summary>
    public RankOptions Attach(RankOptions options, Machine machine, IProgress<PageRankProgress>? progress) =>
        options with
        {
            Team = machine.Team,
            Progress = progress is null ? null : (step, error) => progress.Report(new PageRankProgress(step, error)),
            Cancellation = World.Any(Cancellation.CanBeCanceled) ? Cancellation : null,
        };

    /// <summary>Ranks with different options would hang, or solve no one problem.</summary>
    /// <param name="settings">In any order. A single rank does not go through them.</param>
    public void RequireAgreement(IEnumerable<FormattableString> settings)
    {
        if (World.Size == 1)
            return;
        ulong own = 0;
        foreach (FormattableString setting in settings)
            own += XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(FormattableString.Invariant(setting)));
        if (World.Any(own != World.Broadcast(own)))
        {
            throw new InputException(
                "found options that differ between ranks, expected the same on all, Threads aside"
            );
        }
    }
}
