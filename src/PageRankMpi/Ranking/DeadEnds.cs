using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Ranking;

/// <summary>Where the surfer goes from a page with no links out.</summary>
internal enum DanglingModel
{
    Teleport,
    Uniform,

    /// <summary>Nowhere: the page gets a link to itself.</summary>
    Self,

    /// <summary>Such pages are taken out, and so are those that this leaves dangling. They score 0.</summary>
    Remove,
}

/// <summary>The two dangling models that need links of their own.</summary>
internal static class DeadEnds
{
    /// <summary>The matrix for a model: the graph's own, or a layout of it. Every rank calls it.</summary>
    public static TransitionMatrix Under(DanglingModel model, ICommunicator world, TransitionMatrix matrix) =>
        model switch
        {
            DanglingModel.Self => matrix.Layouts.Get(model, () => Rewritten(world, matrix, _ => true, matrix.Dangles)),
            DanglingModel.Remove => matrix.Layouts.Get(model, () => WithoutDeadEnds(world, matrix)),
            _ => matrix,
        };

    /// <summary>A removed page links only to removed pages, so emptying its row takes out every trace of it.</summary>
    private static TransitionMatrix WithoutDeadEnds(ICommunicator world, TransitionMatrix matrix)
    {
        using NativeArray<bool> removed = Find(world, matrix.Links);
        return Rewritten(world, matrix, keepsRow: row => !removed[row], addsSelfLink: _ => false);
    }

    /// <summary>
    /// Peels pages whose count of links out has fallen to 0, in rounds between which the ranks pass on the counts.
    /// </summary>
    private static NativeArray<bool> Find(ICommunicator world, LinkMatrix links)
    {
        CsrMatrix csr = links.Csr;
        using var exchange = new HaloExchange(world, links.Halo);
        using var linksOut = new Vector(links.Halo.Columns);
        for (long link = 0; link < csr.Links; link++)
            linksOut[csr.Columns[link]]++;

        var removed = new NativeArray<bool>(csr.Rows);
        Stack<int> pending = [];
        do
        {
            while (pending.TryPop(out int row))
            {
                foreach (int column in csr.Row(row))
                {
                    linksOut[column]--;
                    Check(column);
                }
            }

            exchange.AddToOwners(linksOut);
            linksOut.Span[csr.Rows..].Clear();
            for (int row = 0; row < csr.Rows; row++)
                Check(row);
        } while (world.Any(pending.Count > 0));
        return removed;

        void Check(int column)
        {
            if (column < csr.Rows && linksOut[column] == 0 && !removed[column])
            {
                removed[column] = true;
                pending.Push(column);
            }
        }
    }

    private static TransitionMatrix Rewritten(
        ICommunicator world,
        TransitionMatrix matrix,
        Func<int, bool> keepsRow,
        Func<int, bool> addsSelfLink
    )
    {
        CsrMatrix old = matrix.Csr;
        var csr = new CsrMatrix(old.Weights is not null);
        for (int row = 0; row < old.Rows; row++)
        {
            for (long link = old.Offsets[row]; keepsRow(row) && link < old.Offsets[row + 1]; link++)
                csr.Add(old.Columns[link], old.WeightOf(link));
            if (addsSelfLink(row))
                csr.Add(row, 1);
            csr.EndRow();
        }

        return TransitionMatrix.Of(world, matrix.Links.Successor(world, csr));
    }
}
