namespace PageRankMpi;

/// <summary>How far a solve has come.</summary>
public readonly record struct PageRankProgress
{
    internal PageRankProgress(long iteration, double estimatedError)
    {
        Iteration = iteration;
        EstimatedError = estimatedError;
    }

    /// <summary>The iteration just taken. A method that solves block by block counts each block's afresh.</summary>
    public long Iteration { get; }

    /// <summary>The L1 error that the method expects. Only the result's bound is proven.</summary>
    public double EstimatedError { get; }
}
