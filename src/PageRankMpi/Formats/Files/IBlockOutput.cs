namespace PageRankMpi.Formats.Files;

/// <summary>
/// An output that all ranks write together, and fail to write together. Disposing of it before
/// <see cref="Commit"/> leaves what was there before.
/// </summary>
internal interface IBlockOutput : IDisposable
{
    /// <summary>Whether each rank has a file of its own.</summary>
    bool IsInParts { get; }

    /// <summary>Adds a block from every rank: to its own part, or else to the one file, in rank order.</summary>
    void Append(ReadOnlySpan<byte> block);

    /// <summary>Puts the output in its place.</summary>
    void Commit();
}
