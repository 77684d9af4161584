namespace PageRankMpi.Distribution;

/// <summary>A model of what a job needs, so that one too large is refused before it takes down a node.</summary>
/// <param name="Vectors">The vectors that the method keeps over a rank's own pages.</param>
/// <param name="WholeVectors">The vectors that every rank keeps over all pages.</param>
/// <param name="LinkCopies">How many times the links are in memory at once.</param>
internal sealed record MemoryBudget(double Vectors = 4.3, double WholeVectors = 0, double LinkCopies = 1.06)
{
    /// <summary>The bytes that a process takes before it has read anything.</summary>
    public const double Runtime = 30e6;

    /// <summary>The bytes that a rank may use, or null for its share of the host.</summary>
    public double? Limit { get; init; }

    public double BytesPerRank(double pages, double links, bool weighted, int ranks) =>
        Runtime + 8 * WholeVectors * pages + (8 * Vectors * pages + LinkCopies * (weighted ? 12 : 4) * links) / ranks;

    /// <summary>The bytes that every rank may use. Every rank calls it.</summary>
    /// <param name="held">Bytes of the job that this rank has already taken from what is free.</param>
    public double Room(ICommunicator world, double held = 0) =>
        world.Reduce(
            Limit ?? Math.Min(HostFiles.OwnMemory(), HostFiles.SharedMemory() / Machine.RanksOnThisHost(world) + held),
            Reduction.Min
        );

    /// <summary>Every rank calls it, and gets the same answer.</summary>
    /// <param name="held">Bytes of the job that this rank has already taken from what is free.</param>
    public bool Fits(ICommunicator world, double pages, double links, bool weighted, double held)
    {
        double needed = BytesPerRank(pages, links, weighted, world.Size);
        return (Limit is null && needed < 4 * Runtime) || needed <= Room(world, held);
    }

    /// <summary>Fails on all ranks if the job cannot fit.</summary>
    /// <param name="held">Bytes of the job that this rank has already taken from what is free.</param>
    public void Require(ICommunicator world, double pages, double links, bool weighted, double held = 0)
    {
        if (Fits(world, pages, links, weighted, held))
            return;

        double needed = BytesPerRank(pages, links, weighted, world.Size);
        double room = Room(world, held);
        double fixedPart = BytesPerRank(pages, links, weighted, int.MaxValue);
        double ranks = Math.Ceiling((needed - fixedPart) * world.Size / (room - fixedPart));
        string size = (pages > 0, links > 0) switch
        {
            (true, true) => $"{pages:N0} pages and {links:N0} links",
            (true, false) => $"{pages:N0} pages",
            _ => $"at a guess, {links:N0} links",
        };
        throw new InputException(
            $"the job is too large: {size} need about {needed / 1e6:N0} MB a process, "
                + $"and {room / 1e6:N0} MB are available to each. "
                + (
                    room > fixedPart
                        ? $"It would fit on {ranks:N0} processes with that much each"
                        : "No number of processes with that much each would fit it"
                )
                + $"; {JobSetting.Method} power with {JobSetting.Exchange} halo needs least, "
                + $"and {JobSetting.Memory} overrides the limit"
        );
    }
}
