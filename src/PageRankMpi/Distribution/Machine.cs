namespace PageRankMpi.Distribution;

/// <summary>What a job runs on: its ranks, and this rank's threads.</summary>
internal sealed record Machine(ICommunicator World, Team Team)
{
    /// <summary>The cores that this rank may use, divided among the ranks of its host that may use the same ones.</summary>
    public static int FairThreads(ICommunicator world)
    {
        if (world.Size == 1)
            return Environment.ProcessorCount;
        const string Status = "/proc/self/status";
        string? cores = File.Exists(Status)
            ? File.ReadLines(Status).FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal))
            : null;
        string place = $"{Environment.MachineName} {cores}";
        string[] places = new string(world.Concatenate<char>(place + "\n")).Split('\n');
        return Math.Max(1, Environment.ProcessorCount / places.Count(other => other == place));
    }
}
