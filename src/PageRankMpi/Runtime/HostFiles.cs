namespace PageRankMpi.Runtime;

/// <summary>What Linux tells of this process and its host. Elsewhere, only what .NET knows of memory.</summary>
internal static class HostFiles
{
    public static string[] Lines(string path)
    {
        try
        {
            return OperatingSystem.IsLinux() && File.Exists(path) ? File.ReadAllLines(path) : [];
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return [];
        }
    }

    /// <summary>The value on the first <c>name: value</c> line of a file.</summary>
    public static string? Field(string path, string name) =>
        Array
            .Find(Lines(path), line =>
                line.Contains(':') && line.AsSpan(0, line.IndexOf(':')).TrimEnd().SequenceEqual(name)
            )
            ?.Split(':', 2)[1]
            .Trim();

    /// <summary>
    /// The bytes that the processes here may share: what is free, or the tightest control group's limit.
    /// </summary>
    public static double SharedMemory()
    {
        if (!OperatingSystem.IsLinux())
            return GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        double bytes = 1024 * Number("/proc/meminfo", "MemAvailable:");
        foreach (
            string[] group in Lines("/proc/self/cgroup")
                .Select(line => line.Split(':', 3))
                .Where(group => group is [_, "" or "memory", _])
        )
        {
            for (string? path = group[2]; path is not null; path = Path.GetDirectoryName(path))
            {
                bytes = Math.Min(
                    bytes,
                    Number(
                        $"/sys/fs/cgroup/{group[1]}{path}/{(group[1] == "" ? "memory.max" : "memory.limit_in_bytes")}",
                        ""
                    )
                );
            }
        }

        return bytes;
    }

    /// <summary>The bytes of this process that are in memory now.</summary>
    public static double ResidentMemory() =>
        Lines("/proc/self/statm") is [string sizes]
            ? (double)long.Parse(sizes.Split(' ')[1], null) * Environment.SystemPageSize
            : Environment.WorkingSet;

    /// <summary>The bytes that ulimit allows this process.</summary>
    public static double OwnMemory() =>
        Math.Min(Number("/proc/self/limits", "Max data size"), Number("/proc/self/limits", "Max address space"));

    /// <summary>The number after a line's heading, or infinity.</summary>
    private static double Number(string path, string heading) =>
        Array.Find(Lines(path), line => line.StartsWith(heading, StringComparison.Ordinal)) is { } found
        && long.TryParse(found[heading.Length..].Trim().Split(' ')[0], out long value)
            ? value
            : double.PositiveInfinity;
}
