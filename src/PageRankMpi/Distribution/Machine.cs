namespace PageRankMpi.Distribution;

/// <summary>What a job runs on: its ranks, and this rank's threads.</summary>
internal sealed record Machine(ICommunicator World, Team Team)
{
    /// <summary>
    /// The cores that this rank may use, divided among the ranks of its host that may use the same ones.
    /// </summary>
    public static int FairThreads(ICommunicator world)
    {
        if (world.Size == 1)
            return Environment.ProcessorCount;
        string? cores = HostFiles.Field("/proc/self/status", "Cpus_allowed");
        return Math.Max(1, Environment.ProcessorCount / RanksAt(world, $"{Environment.MachineName} {cores}"));
    }

    public static int RanksOnThisHost(ICommunicator world) =>
        world.Size == 1 ? 1 : RanksAt(world, Environment.MachineName);

    private static int RanksAt(ICommunicator world, string place) =>
        new string(world.Concatenate<char>(place + "\n")).Split('\n').Count(other => other == place);
}
