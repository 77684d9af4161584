using PageRankMpi.Distribution;

namespace PageRankMpi.Studies.Measures.Replays;

/// <summary>One rank's state in a replay.</summary>
internal sealed class Player(int rank, int host, IEnumerator<Step> steps)
{
    public int Rank => rank;

    public int Host => host;

    public IEnumerator<Step> Steps => steps;

    public Phase Phase { get; set; }

    /// <summary>The time that it has spent in each phase.</summary>
    public double[] Seconds { get; } = new double[Enum.GetValues<Phase>().Length];

    /// <summary>Up to when its time is accounted for.</summary>
    public double Clock { get; set; }

    /// <summary>The shared segments that it has opened.</summary>
    public HashSet<int> Segments { get; } = [];

    public bool Finished { get; set; }

    /// <summary>Its messages whose other end has not been begun.</summary>
    public int Unmatched { get; set; }

    /// <summary>Whether it stands still until there are none.</summary>
    public bool Waiting { get; set; }

    /// <summary>
    /// When the last of its messages set out. Until then it waits for a rank, and not for the network.
    /// </summary>
    public double LastStart { get; set; }

    public double LastArrival { get; set; }

    /// <summary>The processor time that taking in its messages will cost.</summary>
    public double ReceivingSeconds { get; set; }
}
