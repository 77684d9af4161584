namespace PageRankMpi.Formats;

/// <summary>The settings that the readers' errors and notes refer to.</summary>
internal static class ReadSetting
{
    public static readonly Setting AsTyped = new(nameof(AsTyped));
    public static readonly Setting Comments = new(nameof(Comments));
    public static readonly Setting Encoding = new(nameof(Encoding));
    public static readonly Setting Format = new(nameof(Format));
    public static readonly Setting Header = new(nameof(Header));
    public static readonly Setting IndexBase = new(nameof(IndexBase));
    public static readonly Setting Names = new(nameof(Names));
    public static readonly Setting Separator = new(nameof(Separator));
    public static readonly Setting Sheet = new(nameof(Sheet));
    public static readonly Setting SourceColumn = new(nameof(SourceColumn));
    public static readonly Setting TargetColumn = new(nameof(TargetColumn));
    public static readonly Setting Transpose = new(nameof(Transpose));
    public static readonly Setting Variable = new(nameof(Variable));
    public static readonly Setting Vertices = new(nameof(Vertices));
    public static readonly Setting WeightColumn = new(nameof(WeightColumn));
    public static readonly Setting Weighted = new(nameof(Weighted));
    public static readonly Setting Where = new(nameof(Where));
}
