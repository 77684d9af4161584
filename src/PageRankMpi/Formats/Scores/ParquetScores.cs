using PageRankMpi.Distribution;
using PageRankMpi.Formats.Files;
using Parquet;
using Parquet.Schema;

namespace PageRankMpi.Formats.Scores;

/// <summary>Takes blocks of <see cref="PackedScores"/>. A Parquet file has one writer, which is rank 0.</summary>
internal sealed class ParquetScores : IBlockOutput
{
    private const int RowsPerGroup = 1 << 18;

    private readonly ICommunicator _world;
    private readonly DataField _page = new DataField<string>("page");
    private readonly DataField _score = new DataField<double>("score");
    private readonly List<RankedPage> _group = [];
    private PartialFile? _file;
    private Stream? _stream;
    private ParquetWriter? _writer;

    /// <param name="file">Null on every rank but 0.</param>
    public ParquetScores(ICommunicator world, OutputFile? file)
    {
        _world = world;
        world.OnRoot(() =>
        {
            _file = file!.Begin();
            _stream = file.Compressed ? OutputFile.Gzip(_file.Stream) : _file.Stream;
        });
    }

    public bool IsInParts => false;

    public void Append(ReadOnlySpan<byte> block) =>
        _world.PassToRoot(block, records => _file!.Guard(() => Add(records)));

    public void Commit() =>
        _world.OnRoot(() =>
        {
            _file!.Guard(() =>
            {
                WriteGroup();
                _writer!.DisposeAsync().AsTask().GetAwaiter().GetResult();
                if (_stream != _file.Stream)
                    _stream!.Dispose();
            });
            _file.Commit();
        });

    public void Dispose() => _file?.Dispose();

    private void Add(NativeArray<byte> records)
    {
        foreach (RankedPage page in PackedScores.Unpack(records))
        {
            if (_group.Count == RowsPerGroup)
                WriteGroup();
            _group.Add(page);
        }
    }

    private void WriteGroup()
    {
        _writer ??= ParquetWriter.CreateAsync(new ParquetSchema(_page, _score), _stream!).GetAwaiter().GetResult();
        double[] scores = [.. _group.Select(page => page.Score)];
        using ParquetRowGroupWriter group = _writer.CreateRowGroup();
        group.WriteAsync(_page, _group.ConvertAll(page => page.Label)).GetAwaiter().GetResult();
        group.WriteAsync<double>(_score, scores.AsMemory()).GetAwaiter().GetResult();
        _group.Clear();
    }
}
