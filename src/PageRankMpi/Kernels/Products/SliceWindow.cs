namespace PageRankMpi.Kernels.Products;

/// <summary>One window of a <see cref="SlicedMatrix"/>.</summary>
internal readonly unsafe struct SliceWindow
{
    /// <summary>The place of its first row in the matrix.</summary>
    public required int First { get; init; }

    public required int Rows { get; init; }

    /// <summary>In the last window, some of these may lie past <see cref="Rows"/>. They are all padding.</summary>
    public required int LongRows { get; init; }

    /// <summary>The groups of eight entries in each long row.</summary>
    public required int* Groups { get; init; }

    /// <summary>The number of slices of each length, from 0 to <see cref="SlicePlan.Depth"/>.</summary>
    public required ushort* Slices { get; init; }

    /// <summary>The long rows' columns, then those of the slices, longest first.</summary>
    public required int* Columns { get; init; }

    /// <summary>One for each column, or null.</summary>
    public required double* Weights { get; init; }

    /// <summary>The columns, padding included.</summary>
    public required long Entries { get; init; }

    public double* WeightsAt(long entry) => Weights == null ? null : Weights + entry;
}
