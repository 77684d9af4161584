using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
using PageRankMpi.Kernels.Products;
using PageRankMpi.Partitioning;
using PageRankMpi.Solvers;

namespace PageRankMpi.Studies.Measures;

/// <summary>
/// What each rank of a partition would hold, send and compute, found with no launch. Each part is laid out as its rank
/// would lay it out, and its steps are timed alone on one core, so the times do not depend on how many cores there are.
/// </summary>
internal sealed class Parts : IDisposable
{
    private const int FewestTimings = 3;
    private const double LeastSeconds = 0.02;

    private readonly Graph _graph;
    private readonly NativeArray<int> _places;

    /// <param name="graph">A graph that one rank holds whole.</param>
    /// <param name="assigned">Each page's part.</param>
    public Parts(Graph graph, NativeArray<int> assigned, int count)
    {
        _graph = graph;
        Order = Migration.RowsByPart(assigned);
        _places = new NativeArray<int>(graph.Rows);
        int[] starts = new int[count + 1];
        for (int place = 0; place < graph.Rows; place++)
        {
            _places[Order[place]] = place;
            starts[assigned[Order[place]] + 1] = place + 1;
        }
        for (int part = 1; part <= count; part++)
            starts[part] = Math.Max(starts[part], starts[part - 1]);
        Cut = new Ranges(starts);
    }

    /// <summary>The pages, part after part.</summary>
    public NativeArray<int> Order { get; }

    public Ranges Cut { get; }

    /// <summary>
    /// One part's problem, cut off from the others: its ghosts have slots, and nothing arrives in them.
    /// </summary>
    /// <param name="received">Gets the ghosts that each part owns.</param>
    public TransitionMatrix Alone(int part, long[] received)
    {
        CsrMatrix whole = _graph.InLinks.Csr;
        int first = Cut.Starts[part];
        int rows = Cut.Counts[part];
        var csr = new CsrMatrix(whole.Weights is not null);
        var scale = new NativeArray<double>(rows);
        using var ghosts = new RankedSet(_graph.Rows);
        for (int row = 0; row < rows; row++)
        {
            int page = Order[first + row];
            scale[row] = _graph.Transitions.Scale[page];
            for (long link = whole.Offsets[page]; link < whole.Offsets[page + 1]; link++)
            {
                int place = _places[whole.Columns[link]];
                csr.Add(place, whole.WeightOf(link));
                if (!IsOwn(place))
                    ghosts.Add(place);
            }

            csr.EndRow();
        }

        var halo = Halo.Isolated(rows, ghosts.Seal());
        for (long link = 0; link < csr.Links; link++)
        {
            int place = csr.Columns[link];
            csr.Columns[link] = IsOwn(place) ? place - first : rows + ghosts.PlaceOf(place);
        }

        using NativeArray<int> members = ghosts.Members();
        foreach (int ghost in members.Span)
            received[Cut.Owner(ghost)]++;
        return new TransitionMatrix(new LinkMatrix(csr, halo), scale);

        bool IsOwn(int place) => (uint)(place - first) < (uint)rows;
    }

    /// <summary>Each part's load under the halo exchange, and the bytes from each part to each other.</summary>
    public JsonObject Measure()
    {
        long[][] received = [.. Cut.Counts.Select(_ => new long[Cut.Parts])];
        (long Links, double Power, double Arnoldi, double Overlapped)[] steps =
        [
            .. received.Select((ghosts, part) => TimeSteps(part, ghosts)),
        ];
        return new JsonObject
        {
            ["per_rank"] = new JsonArray([
                .. steps.Select(
                    (step, part) =>
                        new JsonObject
                        {
                            ["rows"] = Cut.Counts[part],
                            ["links"] = step.Links,
                            ["step_seconds"] = step.Power,
                            ["arnoldi_step_seconds"] = step.Arnoldi,
                            ["overlapped_step_seconds"] = step.Overlapped,
                            ["bytes_sent_per_step"] = sizeof(double) * received.Sum(ghosts => ghosts[part]),
                            ["bytes_received_per_step"] = sizeof(double) * received[part].Sum(),
                            ["messages"] = received.Count(ghosts => ghosts[part] > 0),
                            ["bytes_from"] = new JsonArray([
                                .. received[part].Select(ghosts => (JsonNode)(sizeof(double) * ghosts)),
                            ]),
                        }
                ),
            ]),
        };
    }

    public void Dispose()
    {
        Order.Dispose();
        _places.Dispose();
    }

    /// <summary>
    /// The seconds for a product of Power; of Arnoldi, whose basis may fit the cache in a part and not in the whole;
    /// and of Power in the two passes that hide a halo between hosts.
    /// </summary>
    private (long Links, double Power, double Arnoldi, double Overlapped) TimeSteps(int part, long[] received)
    {
        using TransitionMatrix matrix = Alone(part, received);
        if (matrix.Rows == 0)
            return default;
        double power = Time(matrix, Methods.Power, overlap: false);
        double arnoldi = Time(matrix, Methods.Arnoldi, overlap: false);
        double overlapped = Cut.Parts == 1 ? power : Time(matrix, Methods.Power, overlap: true);
        return (matrix.Links.Links, power, arnoldi, overlapped);
    }

    /// <summary>The seconds for a product in the fastest of several cycles, since all noise adds time.</summary>
    private double Time(TransitionMatrix matrix, Method method, bool overlap)
    {
        using var team = new Team(1);
        using var backend = new Backend(new Machine(new SingleProcess(), team))
        {
            ExchangeKind = ExchangeKind.Halo,
            Overlap = overlap,
        };
        using var teleport = ProbabilityVector.Uniform(matrix.Rows, _graph.Pages);
        var g = new GoogleOperator(backend, new PageRankProblem(matrix, Alpha: 0.85, teleport), MatrixFormat.Sliced);
        var monitor = new ConvergenceMonitor(limit: 0);
        ISolver solver = method.Create(new SolverParts(backend, g, monitor, new MethodSettings()));
        NativeArray<double> x = g.Space.NewVector();

        double fastest = double.PositiveInfinity;
        double enough = LeastSeconds * Math.Max(0.1, 4.0 / Cut.Parts);
        double end = ProcessorClock.Seconds + enough;
        for (int timings = 0; timings < FewestTimings || ProcessorClock.Seconds < end; timings++)
        {
            teleport.CopyTo(x);
            monitor.Limit += Arnoldi.DefaultRestart;
            double began = ProcessorClock.Seconds;
            long products = backend.Work.Products;
            solver.Improve(x, target: -1);
            fastest = Math.Min(fastest, (ProcessorClock.Seconds - began) / (backend.Work.Products - products));
        }

        return fastest;
    }
}
