using PageRankMpi.Formats.Text;

namespace PageRankMpi.Formats;

/// <summary>The attributes of one edge that could be its weight. One that is no number is NaN.</summary>
internal readonly record struct WeightCandidates(double? Weight, double? Value);

/// <summary>
/// Chooses the weight among the attributes of edges: the one that the user names, else <c>weight</c>, else
/// <c>value</c>. The last two are never mixed in one graph.
/// </summary>
internal sealed class WeightAttributes(Reading reading)
{
    private readonly string? _chosen = reading.Options.Columns.Weight;
    private bool _usedWeight;
    private bool _usedValue;
    private bool _sawBoth;

    /// <summary>What an edge has if it says nothing.</summary>
    public WeightCandidates Defaults { get; set; }

    public WeightCandidates With(WeightCandidates known, string attribute, ReadOnlySpan<byte> text)
    {
        if (attribute.Equals(_chosen ?? "weight", StringComparison.OrdinalIgnoreCase))
            return known with { Weight = Number(text) };
        if (_chosen is null && attribute.Equals("value", StringComparison.OrdinalIgnoreCase))
            return known with { Value = Number(text) };
        return known;
    }

    public double? Of(WeightCandidates edge, long line)
    {
        double? weight = edge.Weight ?? Defaults.Weight;
        double? value = edge.Value ?? Defaults.Value;
        if (reading.Options.Weights == WeightUse.Ignore)
            return weight ?? value;
        _usedWeight |= weight is not null;
        _usedValue |= weight is null && value is not null;
        if (_usedWeight && _usedValue)
        {
            throw InputException.AtLine(
                reading.File.Name,
                line,
                "found edges with a 'weight' and edges with only a 'value', expected one attribute for all; "
                    + $"{ReadSetting.WeightColumn} chooses"
            );
        }

        if (weight is not null && value is not null && !_sawBoth)
        {
            _sawBoth = true;
            reading.Notes.Add($"edges are weighted by 'weight'; {ReadSetting.WeightColumn} value takes their 'value'");
        }

        return weight ?? value;
    }

    private static double Number(ReadOnlySpan<byte> text) =>
        Fields.TryNumber(text, out double number) ? number : double.NaN;
}
