using System.Text.Json.Nodes;

namespace PageRankMpi.Studies.Runs;

/// <summary>Something to measure.</summary>
/// <param name="Name">Says all that the result depends on, the graph aside. Trials of one name are one trial.</param>
internal sealed record Trial(string Name, Func<JsonObject> Measure)
{
    public int Ranks { get; init; } = 1;

    public int Repeats { get; init; } = 1;

    /// <summary>Whether its time is a result, so that it is repeated further while its interval is wide.</summary>
    public bool IsTimed { get; init; }

    /// <summary>Finds a result's time, if that is not the time of a solve.</summary>
    public Func<JsonObject, double>? SecondsOf { get; init; }

    /// <summary>Whether it is pointless once its ranks are known to be more than the cores.</summary>
    public bool NeedsCores { get; init; }

    /// <summary>A guess at its time in Power solves, for telling the time left.</summary>
    public double Weight { get; init; } = 1;
}

/// <summary>A trial that failed. The study records the message and goes on.</summary>
internal sealed class TrialException(string message) : Exception(message);
