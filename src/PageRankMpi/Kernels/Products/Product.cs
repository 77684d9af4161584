using PageRankMpi.Distribution;
using PageRankMpi.Graphs;

namespace PageRankMpi.Kernels.Products;

/// <summary>How a product holds its matrix.</summary>
internal enum MatrixFormat
{
    /// <summary>As it is, for a few products.</summary>
    Csr,

    /// <summary>A sliced copy beside the rows.</summary>
    Sliced,

    /// <summary>
    /// A sliced copy, for a method that needs no rows. It replaces those of a graph that was given away.
    /// </summary>
    SlicedOnly,
}

/// <summary>What one product costs this rank.</summary>
internal readonly record struct ProductCost(long Links, ExchangeKind Exchange, Traffic Traffic);

/// <summary>
/// The parallel product of a link matrix with a vector z. The caller writes its own entries of z, every rank calls
/// <see cref="Prepare"/>, which does all the communication, and the sums then come a window at a time.
/// </summary>
internal abstract unsafe class Product
{
    public abstract ProductCost Cost { get; }

    /// <summary>Where the own entries of z go, in whole groups of eight.</summary>
    public abstract double* Operand { get; }

    /// <summary>Where those of the next z may go while this one is read, or null if there is no such room.</summary>
    public virtual double* NextOperand => null;

    /// <summary>No row reads the entries of z from this window on, so they need not be written.</summary>
    public virtual int OperandWindows => int.MaxValue;

    /// <summary>Builds the layouts that it needs and the matrix does not yet have. Every rank calls it.</summary>
    public static Product Of(Backend backend, LinkMatrix matrix, MatrixFormat format)
    {
        bool replace = format == MatrixFormat.SlicedOnly;
        if (backend.Decomposition != Decomposition.Rows)
            return new TiledProduct(backend, Tile.Of(backend.Machine, matrix, backend.Decomposition), replace);

        Exchange exchange = backend.ExchangeFor(matrix.Halo);
        return exchange switch
        {
            _ when format == MatrixFormat.Csr => new RowProduct(backend, matrix, new CsrRows(matrix.Csr)),
            HaloExchange halo when backend.Overlap => new OverlappedProduct(backend, matrix, halo, replace),
            AllgatherExchange all when backend.World.Size > 1 => new GatheredProduct(backend, matrix, all, replace),
            _ => new RowProduct(backend, matrix, SlicedRows.Of(matrix, backend.Team, replace)),
        };
    }

    public abstract void Prepare();

    /// <inheritdoc cref="IRowSums.Sum"/>
    public abstract void Sum(int window, double* sums);

    /// <summary>Makes <see cref="NextOperand"/> the operand.</summary>
    public virtual void Swap() => throw new NotSupportedException();
}

/// <summary>A product whose z is a local vector: the own entries, then the ghosts.</summary>
internal abstract unsafe class LocalProduct : Product
{
    /// <summary>
    /// With more columns a row than this, a second z costs more memory than its saving of a pass is worth.
    /// </summary>
    private const double FewGhosts = 1.35;

    private readonly bool _hasNext;
    private Vector _next;

    protected LocalProduct(Backend backend, Halo halo)
    {
        long length = ColumnMap.Local(halo).Length;
        Z = backend.New<double>(length);
        _hasNext = halo.Columns <= FewGhosts * halo.Rows;
        _next = backend.New<double>(_hasNext ? length : 0);
    }

    public override double* Operand => Z.Pointer;

    public override double* NextOperand => _hasNext ? _next.Pointer : null;

    protected Vector Z { get; private set; }

    public override void Swap() => (Z, _next) = (_next, Z);
}
