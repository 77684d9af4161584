namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>Matches sends with receives, in order as MPI does, and times the messages.</summary>
/// <param name="resume">Called for a waiting rank once the times of all its messages are known.</param>
internal sealed class Post(Agenda agenda, Cluster cluster, int hosts, Action<Player> resume)
{
    /// <summary>A message up to this size sets out at once. A longer one waits until its receiver is ready.</summary>
    private const long EagerBytes = 64 << 10;

    private readonly Network _remote = cluster.BetweenHosts;
    private readonly Wire[] _outgoing = [.. Enumerable.Range(0, hosts).Select(_ => new Wire(cluster.BetweenHosts))];
    private readonly Wire[] _incoming = [.. Enumerable.Range(0, hosts).Select(_ => new Wire(cluster.BetweenHosts))];

    /// <summary>The messages of which only one end has been begun.</summary>
    private readonly Dictionary<(Player From, Player To, bool Collective), Queue<Letter>> _unmatched = [];

    /// <summary>The processor time that either end spends on a message between hosts.</summary>
    public double Overhead(Player from, Player to, long bytes) =>
        from.Host == to.Host ? 0 : (_remote.OverheadSeconds + bytes * _remote.OverheadSecondsPerByte) / 2;

    public void Send(Player from, Player to, bool collective, long bytes)
    {
        Letter letter = Match(from, to, collective, sending: true);
        letter.Bytes = bytes;
        if (bytes <= EagerBytes)
            Launch(letter);
        else
            from.Unmatched++;
        if (!letter.BegunBySender)
            Deliver(letter);
    }

    public void Receive(Player from, Player to, bool collective)
    {
        Letter letter = Match(from, to, collective, sending: false);
        to.Unmatched++;
        if (letter.BegunBySender)
            Deliver(letter);
    }

    private Letter Match(Player from, Player to, bool collective, bool sending)
    {
        if (!_unmatched.TryGetValue((from, to, collective), out Queue<Letter>? letters))
            _unmatched[(from, to, collective)] = letters = [];
        if (letters.TryPeek(out Letter? first) && first.BegunBySender != sending)
            return letters.Dequeue();
        var letter = new Letter(from, to, sending);
        letters.Enqueue(letter);
        return letter;
    }

    private void Launch(Letter letter)
    {
        letter.Start = agenda.Now;
        if (letter.From.Host == letter.To.Host)
        {
            letter.Departure = agenda.Now;
            letter.Arrival = agenda.Now + cluster.WithinHost.LatencySeconds;
            return;
        }

        double turn = TurnSeconds(letter);
        letter.Departure = _outgoing[letter.From.Host].Carry(agenda.Now + turn, letter.Bytes);
        double crossed = Math.Max(letter.Departure, _incoming[letter.To.Host].Carry(agenda.Now + turn, letter.Bytes));
        letter.Arrival = crossed + _remote.LatencySeconds - _remote.OverheadSeconds;
    }

    /// <summary>How long a long message waits for its turn. One that crosses it is taken to be no longer.</summary>
    private double TurnSeconds(Letter letter)
    {
        double crossing = Math.Min(
            _outgoing[letter.To.Host].Backlog(agenda.Now),
            letter.Bytes / _remote.BytesPerSecond
        );
        return letter.Bytes > EagerBytes ? _remote.TurnTaking * crossing : 0;
    }

    private void Deliver(Letter letter)
    {
        letter.To.ReceivingSeconds +=
            letter.From.Host == letter.To.Host
                ? letter.Bytes / cluster.WithinHost.BytesPerSecond
                : Overhead(letter.From, letter.To, letter.Bytes);
        if (letter.Bytes > EagerBytes)
        {
            Launch(letter);
            Settle(letter.From, letter.Start, letter.Departure);
        }

        Settle(letter.To, letter.Start, letter.Arrival);
    }

    private void Settle(Player player, double start, double end)
    {
        player.LastStart = Math.Max(player.LastStart, start);
        player.LastArrival = Math.Max(player.LastArrival, end);
        if (--player.Unmatched == 0 && player.Waiting)
            resume(player);
    }

    private sealed record Letter(Player From, Player To, bool BegunBySender)
    {
        public long Bytes { get; set; }

        public double Start { get; set; }

        public double Departure { get; set; }

        public double Arrival { get; set; }
    }
}
