using PageRankMpi.Distribution;
using PageRankMpi.Studies.Reports;

namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>
/// Plays a job's record on a cluster, as SimGrid's SMPI does: each rank computes for as long as it was seen to, and all
/// its waiting follows from the other ranks and the cluster.
/// </summary>
internal sealed class Replay
{
    private readonly Agenda _agenda = new();
    private readonly JobRecord _record;
    private readonly IReadOnlyList<double>? _demands;
    private readonly double _sharingSeconds;
    private readonly Player[] _players;
    private readonly MemoryBus[] _buses;
    private readonly Post _post;
    private readonly Dictionary<(int Host, int Segment), Barrier> _barriers = [];

    /// <param name="demands">The bytes a second that each rank streams from memory while it solves.</param>
    public Replay(JobRecord record, Cluster cluster, IReadOnlyList<double>? demands = null)
    {
        _record = record;
        _demands = demands;
        _sharingSeconds = cluster.WithinHost.SharingSeconds;
        var script = new Script(record);
        int[] hosts = [.. Enumerable.Range(0, record.Ranks).Select(record.Hosts.HostOf)];
        _players = [.. hosts.Select((host, rank) => new Player(rank, host, script.Of(rank).GetEnumerator()))];
        _buses = [.. record.Hosts.Ranks.Select(_ => new MemoryBus(_agenda, cluster.MemoryBytesPerSecond))];
        _post = new Post(_agenda, cluster, record.Hosts.Count, TakeMessages);
        Timeline = new Timeline(hosts);

        Array.ForEach(_players, GoOn);
        _agenda.Run();
        if (Array.Find(_players, player => !player.Finished) is { } stuck)
            throw new InputException($"found a record in which rank {stuck.Rank} waits for ever, expected a whole job");
    }

    public Timeline Timeline { get; }

    /// <summary>The whole job's time.</summary>
    public double TotalSeconds => _players.Max(player => player.Clock);

    /// <summary>The slowest rank's time in a phase, as a real run reports it.</summary>
    public double Seconds(Phase phase) => _players.Max(player => player.Seconds[(int)phase]);

    private void GoOn(Player player)
    {
        player.Steps.MoveNext();
        Step step = player.Steps.Current;
        double demand = player.Phase == Phase.Solve ? _demands?[player.Rank] ?? 0 : 0;
        _buses[player.Host]
            .Work(step.Seconds, demand, () =>
            {
                Account(player, Activity.Compute, _agenda.Now);
                Perform(player, step);
            });
    }

    private void Perform(Player player, Step step)
    {
        switch (step.Act)
        {
            case Act.Send:
                Send(player, step);
                return;
            case Act.Wait:
                player.Waiting = true;
                if (player.Unmatched == 0)
                    TakeMessages(player);
                return;
            case Act.Await when !BarrierOf(player, step).LetsPass(player):
                return;
            case Act.Arrive when player.Segments.Add(step.Subject):
                OpenSegment(player, step);
                return;
            case Act.Finish:
                player.Finished = true;
                return;
            case Act.Enter:
                player.Phase = (Phase)step.Subject;
                break;
            case Act.Receive:
                _post.Receive(PeerOf(step), player, IsCollective(step));
                break;
            case Act.Arrive:
                Arrive(player, BarrierOf(player, step));
                break;
        }

        GoOn(player);
    }

    private Player PeerOf(Step step) => _players[step.Subject % _players.Length];

    private bool IsCollective(Step step) => step.Subject >= _players.Length;

    private void Send(Player player, Step step)
    {
        Account(player, Activity.Communication, _agenda.Now + _post.Overhead(player, PeerOf(step), step.Bytes));
        _agenda.At(player.Clock, () =>
        {
            _post.Send(player, PeerOf(step), IsCollective(step), step.Bytes);
            GoOn(player);
        });
    }

    private void TakeMessages(Player player)
    {
        Account(player, Activity.Wait, player.LastStart);
        Account(player, Activity.Communication, Math.Max(player.Clock, player.LastArrival) + player.ReceivingSeconds);
        player.ReceivingSeconds = 0;
        player.Waiting = false;
        _agenda.At(player.Clock, () => GoOn(player));
    }

    /// <summary>A record does not mark the opening of a segment, so it is paid for at the first arrival.</summary>
    private void OpenSegment(Player player, Step arrival)
    {
        Account(player, Activity.Communication, _agenda.Now + _sharingSeconds);
        _agenda.At(player.Clock, () => Perform(player, arrival));
    }

    private Barrier BarrierOf(Player player, Step step)
    {
        if (!_barriers.TryGetValue((player.Host, step.Subject), out Barrier? barrier))
            _barriers[(player.Host, step.Subject)] = barrier = new Barrier(_record.Hosts.Ranks[player.Host].Length);
        return barrier;
    }

    private void Arrive(Player player, Barrier barrier)
    {
        foreach (Player released in barrier.Arrive(player))
        {
            Account(released, Activity.Wait, _agenda.Now);
            GoOn(released);
        }
    }

    /// <summary>Books a rank's time from its clock to a later one.</summary>
    private void Account(Player player, Activity activity, double until)
    {
        if (until <= player.Clock)
            return;
        Timeline.Add(player.Rank, activity, player.Clock, until);
        player.Seconds[(int)player.Phase] += until - player.Clock;
        player.Clock = until;
    }

    /// <summary>A shared segment's barrier, which lets a rank pass once all have arrived as often as it has.</summary>
    private sealed class Barrier(int ranks)
    {
        private readonly Dictionary<Player, long> _arrivalsOf = [];
        private readonly List<Player> _held = [];
        private long _arrivals;

        /// <summary>Holds the rank if it may not pass yet.</summary>
        public bool LetsPass(Player player)
        {
            bool passes = _arrivals >= ranks * _arrivalsOf.GetValueOrDefault(player);
            if (!passes)
                _held.Add(player);
            return passes;
        }

        /// <summary>Returns the ranks that this arrival lets pass.</summary>
        public Player[] Arrive(Player player)
        {
            _arrivalsOf[player] = _arrivalsOf.GetValueOrDefault(player) + 1;
            if (++_arrivals % ranks != 0)
                return [];
            Player[] released = [.. _held];
            _held.Clear();
            return released;
        }
    }
}
