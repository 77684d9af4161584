using PageRankMpi.Distribution;

namespace PageRankMpi.Formats.Files;

/// <summary>One of the equal slices of a part. Most parts are a single slice.</summary>
/// <param name="Number">The part's place among the parts.</param>
internal sealed record Piece(Part Part, int Number, int Slice, int Slices)
{
    public long Bytes => Part.Bytes / Slices;
}

/// <summary>Shares the parts of an input among ranks and threads by size, in the same way on every run.</summary>
internal static class PartSharing
{
    private const int PiecesPerWorker = 16;
    private const long SmallestSlice = 1 << 20;

    /// <summary>Consecutive pieces keep sorted links sorted, which is worth this much imbalance.</summary>
    private const double Tolerance = 1.05;

    /// <summary>Opens each piece on some thread of some rank. Every rank calls it, and all fail together.</summary>
    /// <param name="divisible">Whether a part that is not compressed may be read in slices.</param>
    public static void Read(Machine machine, InputFile whole, bool divisible, Action<int, InputFile, Piece> read)
    {
        ICommunicator world = machine.World;
        List<Piece> own = Divide(Pieces(machine, whole, divisible), world.Size)[world.Rank];
        List<Piece>[] shares = Divide(own, machine.Team.Size);
        ReadProgress.Current?.Start(whole.Title, own.Sum(piece => piece.Bytes));
        world.Together(() =>
            machine.Team.Run(thread =>
            {
                foreach (Piece piece in shares[thread])
                {
                    try
                    {
                        using InputFile part = whole.OpenPart(piece.Part);
                        if (part.Head.Length > 0)
                            read(thread, part, piece);
                    }
                    catch (InputException fault)
                    {
                        long place = (long)piece.Number << 20;
                        throw new InputException(fault.Text) { Position = place + piece.Slice };
                    }
                }
            })
        );
    }

    /// <summary>
    /// Consecutive pieces where that is about as even, and else the largest first to the least loaded.
    /// </summary>
    public static List<Piece>[] Divide(List<Piece> pieces, int workers)
    {
        long[] before = new long[pieces.Count + 1];
        for (int piece = 0; piece < pieces.Count; piece++)
            before[piece + 1] = before[piece] + pieces[piece].Bytes;
        int[] starts = ContiguousCut.Balance(pieces.Count, workers, piece => before[piece]).Starts;
        List<Piece>[] runs = [.. Enumerable.Range(0, workers).Select(one => pieces[starts[one]..starts[one + 1]])];

        List<Piece>[] dealt = [.. runs.Select(_ => new List<Piece>())];
        long[] loads = new long[workers];
        foreach (Piece piece in pieces.OrderByDescending(piece => piece.Bytes))
        {
            int least = Array.IndexOf(loads, loads.Min());
            dealt[least].Add(piece);
            loads[least] += piece.Bytes;
        }
        if (runs.Max(run => run.Sum(piece => piece.Bytes)) <= Tolerance * loads.Max())
            return runs;
        return [.. dealt.Select(share => share.OrderBy(piece => piece.Number).ThenBy(piece => piece.Slice).ToList())];
    }

    private static List<Piece> Pieces(Machine machine, InputFile whole, bool divisible)
    {
        ICommunicator world = machine.World;
        Part[] parts = whole.Parts;
        long workers = world.Sum((long)machine.Team.Size);
        long sliceBytes = Math.Max(SmallestSlice, parts.Sum(part => part.Bytes) / (PiecesPerWorker * workers));
        int[] slices = [];
        world.OnRoot(() => slices = Array.ConvertAll(parts, SlicesOf));
        slices = world.Concatenate<int>(slices);
        return
        [
            .. parts.SelectMany(
                (part, number) =>
                    Enumerable.Range(0, slices[number]).Select(slice => new Piece(part, number, slice, slices[number]))
            ),
        ];

        int SlicesOf(Part part)
        {
            if (!divisible || workers == 1 || part.Bytes < 2 * sliceBytes)
                return 1;
            using InputFile file = whole.OpenPart(part);
            return file.Length < 0 ? 1 : (int)(part.Bytes / sliceBytes);
        }
    }
}
