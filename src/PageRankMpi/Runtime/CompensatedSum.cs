namespace PageRankMpi.Runtime;

/// <summary>A sum whose rounding error does not grow with the number of terms (Knuth's two-sum).</summary>
internal struct CompensatedSum
{
    private double _sum;
    private double _lost;

    public readonly double Value => _sum + _lost;

    public static double Of(ReadOnlySpan<double> terms)
    {
        CompensatedSum sum = default;
        foreach (double term in terms)
            sum.Add(term);
        return sum.Value;
    }

    /// <summary>The same sum with a correction that is small again, for one that runs without end.</summary>
    public readonly CompensatedSum Renewed()
    {
        CompensatedSum renewed = default;
        renewed.Add(_sum);
        renewed.Add(_lost);
        return renewed;
    }

    public void Add(double term)
    {
        double next = _sum + term;
        double taken = next - _sum;
        _lost += _sum - (next - taken) + (term - taken);
        _sum = next;
    }
}
