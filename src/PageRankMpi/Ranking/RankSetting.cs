namespace PageRankMpi.Ranking;

/// <summary>The settings of a ranking, as its errors and notes refer to them.</summary>
internal static class RankSetting
{
    public static readonly Setting Alpha = new(nameof(Alpha));
    public static readonly Setting Checkpoint = new(nameof(Checkpoint));
    public static readonly Setting Dangling = new(nameof(Dangling));
    public static readonly Setting Iterations = new(nameof(Iterations));
    public static readonly Setting Lump = new(nameof(Lump));
    public static readonly Setting MaxIterations = new(nameof(MaxIterations));
    public static readonly Setting Model = new(nameof(Model));
    public static readonly Setting Personalize = new(nameof(Personalize));
    public static readonly Setting Start = new(nameof(Start));
    public static readonly Setting Teleport = new(nameof(Teleport));
    public static readonly Setting Tolerance = new(nameof(Tolerance));
    public static readonly Setting Topics = new(nameof(Topics));
    public static readonly Setting UntilTop = new(nameof(UntilTop));
}
