namespace PageRankMpi.Distribution;

/// <summary>The settings that say how a job is run, as errors and notes refer to them.</summary>
internal static class JobSetting
{
    public static readonly Setting Exchange = new(nameof(Exchange));
    public static readonly Setting Layout = new(nameof(Layout));
    public static readonly Setting Memory = new(nameof(Memory));
    public static readonly Setting Method = new(nameof(Method));
    public static readonly Setting Partition = new(nameof(Partition));
}
