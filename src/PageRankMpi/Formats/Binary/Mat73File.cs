using System.Runtime.InteropServices;
using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using PageRankMpi.Graphs;
using PureHDF;
using PureHDF.VOL.Native;

namespace PageRankMpi.Formats.Binary;

/// <summary>
/// Finds the variables of a MAT file of version 7.3, which is HDF5. A structure or a sparse matrix is a group, any
/// other array is a dataset with its dimensions reversed, and a cell holds a reference. Numbers are read as unsigned
/// words of their size, the types for which the native executable has PureHDF's generic code.
/// </summary>
internal sealed class Mat73File(NativeFile file)
{
    private const int MostVariables = 100_000;

    private readonly MatVariables _found = new();
    private int _visited;

    /// <summary>The variables can be read only within <paramref name="use"/>, while the file is open.</summary>
    public static void Read(InputFile input, Action<MatVariables> use)
    {
        using Stream stream = input.OpenSeekable();
        try
        {
            using NativeFile file = H5File.Open(stream, leaveOpen: true);
            var reader = new Mat73File(file);
            reader.ReadGroup(file, 0);
            use(reader._found);
        }
        catch (Exception fault) when (fault is not (InputException or OperationCanceledException))
        {
            // PureHDF reports damage with exceptions of many types.
            throw fault.GetBaseException() as InputException ?? FileNames.Damaged(input.Name, fault);
        }
    }

    private static string ClassOf(IH5Object variable) =>
        variable.AttributeExists("MATLAB_class") ? variable.Attribute("MATLAB_class").Read<string>() : "";

    private static void ReadAs<T>(IH5Dataset dataset, Span<byte> data)
        where T : unmanaged => ((NativeDataset)dataset).Read(MemoryMarshal.Cast<byte, T>(data));

    private static bool IsReal(IH5Dataset dataset) =>
        dataset.Type.Class is H5DataTypeClass.FixedPoint or H5DataTypeClass.FloatingPoint;

    private static double CountOf(IH5Dataset dataset) =>
        dataset.Space.Dimensions.Aggregate(1.0, (count, length) => count * length);

    private static NumberArray Numbers(IH5Dataset dataset)
    {
        double bytes = CountOf(dataset) * dataset.Type.Size;
        if (bytes > Array.MaxLength)
            throw new InvalidDataException("a part of it is over the limit of 2 GB");
        MemoryWatch.Current?.Require(bytes);
        byte[] data = new byte[(int)bytes];
        switch (bytes > 0 ? dataset.Type.Size : 0)
        {
            case 1:
                ReadAs<byte>(dataset, data);
                break;
            case 2:
                ReadAs<ushort>(dataset, data);
                break;
            case 4:
                ReadAs<uint>(dataset, data);
                break;
            case > 0:
                ReadAs<ulong>(dataset, data);
                break;
        }

        char kind = dataset.Type.Class switch
        {
            H5DataTypeClass.FloatingPoint => 'f',
            H5DataTypeClass.FixedPoint when dataset.Type.FixedPoint.IsSigned => 'i',
            _ => 'u',
        };
        return new NumberArray(data, kind, dataset.Type.Size);
    }

    private static string TextOf(IH5Object variable) =>
        variable is IH5Dataset text && ClassOf(text) == "char" && !text.AttributeExists("MATLAB_empty")
            ? Numbers(text).AsText()
            : "";

    private void ReadGroup(IH5Group group, int depth)
    {
        MatVariables.CheckDepth(depth);
        foreach (IH5Object variable in group.Children())
        {
            if (++_visited > MostVariables)
                throw new InvalidDataException($"it has over {MostVariables:N0} variables");

            // The groups #refs# and #subsystem# hold what cells and objects refer to.
            if (variable.Name.StartsWith('#') || variable.AttributeExists("MATLAB_empty"))
                continue;
            if (variable is IH5Dataset dataset)
                ReadArray(dataset);
            else if (variable is IH5Group sparse && sparse.AttributeExists("MATLAB_sparse"))
                ReadSparse(sparse);
            else if (variable is IH5Group structure)
                ReadGroup(structure, depth + 1);
        }
    }

    /// <summary>A matrix of zeros has its column pointers and nothing else.</summary>
    private void ReadSparse(IH5Group matrix)
    {
        int pages = checked((int)matrix.Attribute("MATLAB_sparse").Read<ulong[]>()[0]);
        bool hasEntries = matrix.LinkExists("data");
        if (CountOf(matrix.Dataset("jc")) == pages + 1.0 && (!hasEntries || IsReal(matrix.Dataset("data"))))
            _found.Matrices.Add(new MatMatrix(matrix.Name, pages, IsSparse: true, AddLinks));

        void AddLinks(SerialReading graph, bool columnIsSource)
        {
            if (!hasEntries)
                return;
            NumberArray pointers = Numbers(matrix.Dataset("jc"));
            NumberArray rows = Numbers(matrix.Dataset("ir"));
            NumberArray.AddCompressed(graph, pointers, rows, Numbers(matrix.Dataset("data")), columnIsSource);
        }
    }

    private void ReadArray(IH5Dataset array)
    {
        if (array.Space.Dimensions is not [<= int.MaxValue and var columns, <= int.MaxValue and var rows])
            return;
        if (array.Type.Class == H5DataTypeClass.Reference && CountOf(array) <= RowBlock.MaxPages)
        {
            _found.Texts.Add(new MatTexts(array.Name, (int)CountOf(array), () => Cells(array)));
        }
        else if (ClassOf(array) == "char")
        {
            _found.Texts.Add(new MatTexts(array.Name, (int)rows, Rows));
        }
        else if (IsReal(array) && rows == columns && rows > 1)
        {
            _found.Matrices.Add(new MatMatrix(array.Name, (int)rows, IsSparse: false, AddLinks));
        }

        IEnumerable<string> Rows() => MatVariables.RowsOf(TextOf(array), (int)rows, (long)columns);

        void AddLinks(SerialReading graph, bool columnIsSource) => Numbers(array).AddDense(graph, columnIsSource);
    }

    private IEnumerable<string> Cells(IH5Dataset cells) =>
        MemoryMarshal
            .Cast<byte, NativeObjectReference1>(Numbers(cells).Bytes.Span)
            .ToArray()
            .Select(reference => TextOf(file.Get(reference)));
}
