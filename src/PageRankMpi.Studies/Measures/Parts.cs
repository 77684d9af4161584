using System.Diagnostics;
using System.Text.Json.Nodes;
using PageRankMpi.Distribution;
using PageRankMpi.Graphs;
using PageRankMpi.Kernels;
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
        _places = new NativeArray<int>(graph.Pages);
        int[] starts = new int[count + 1];
        for (int place = 0; place < graph.Pages; place++)
        {
            _places[Order[place]] = place;
            starts[assigned[Order[place]] + 1] = place + 1;
        }
        for (int part = 1; part <= count; part++)
            starts[part] = Math.Max(starts[part], starts[part - 1]);
        Cut = new Partition(starts);
    }

    /// <summary>The pages, part after part.</summary>
    public NativeArray<int> Order { get; }

    public Partition Cut { get; }

    /// <summary>
    /// One part's problem, cut off from the others: its ghosts have slots, and nothing arrives in them.
    /// </summary>
    /// <param name="received">Gets the ghosts that each part owns.</param>
    public Chain Alone(int part, Arena arena, long[] received)
    {
        RowBlock whole = _graph.Block;
        int first = Cut.Starts[part];
        int rows = Cut.Counts[part];
        NativeArray<long> offsets = arena.New<long>(rows + 1L);
        NativeArray<int> sources = arena.New<int>(0);
        NativeArray<double> scale = arena.New<double>(rows);
        NativeArray<double>? weights = whole.Weights is null ? null : arena.New<double>(0);
        using var ghosts = new RankedSet(_graph.Pages);
        for (int row = 0; row < rows; offsets[++row] = sources.Length)
        {
            int page = Order[first + row];
            scale[row] = _graph.OutWeights[page] == 0 ? 0 : 1 / _graph.OutWeights[page];
            weights?.AddRange(whole.Weights!.Slice(whole.Offsets[page], whole.Row(page).Length));
            foreach (int source in whole.Row(page))
            {
                sources.Add(_places[source]);
                if ((uint)(_places[source] - first) >= (uint)rows)
                    ghosts.Add(_places[source]);
            }
        }

        var own = new Partition([0, rows]);
        Halo halo = arena.Own(new Halo(ghosts.Seal()));
        for (long link = 0; link < sources.Length; link++)
        {
            sources[link] =
                (uint)(sources[link] - first) < (uint)rows
                    ? sources[link] - first
                    : rows + ghosts.PlaceOf(sources[link]);
        }
        foreach (int ghost in arena.Own(ghosts.Members()).Span)
            received[Cut.Owner(ghost)]++;

        var machine = new Machine(new SingleProcess(), arena.Own(new Team(1)));
        return new Chain(
            machine,
            Simd.For(SimdLevel.Auto),
            new RowBlock(own, 0, offsets, sources, weights),
            halo,
            arena.Own(new HaloExchange(machine.World, own, halo)),
            scale,
            0.85,
            arena.Own(new Jump(rows, _graph.Pages))
        );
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
        using var arena = new Arena();
        Chain chain = Alone(part, arena, received);
        if (chain.Rows == 0)
            return default;
        double power = Time(chain, work => new Power(work));
        return (
            chain.Links,
            power,
            Time(chain, work => new Arnoldi(work, Arnoldi.DefaultRestart)),
            Cut.Parts == 1 ? power : Time(chain with { Overlap = true }, work => new Power(work))
        );

        // The fastest of several cycles, since all noise adds time.
        double Time(Chain laid, Func<Workspace, ISolver> method)
        {
            using var work = new Workspace(laid, RowLayout.Sliced, new Tally(0));
            ISolver solver = method(work);
            NativeArray<double> x = work.NewVector();
            double fastest = double.PositiveInfinity;
            double enough = LeastSeconds * Math.Max(0.1, 4.0 / Cut.Parts);
            for (
                (int timings, Stopwatch clock) = (0, Stopwatch.StartNew());
                timings < FewestTimings || clock.Elapsed.TotalSeconds < enough;
                timings++
            )
            {
                chain.Teleport.CopyTo(x);
                work.Tally.Limit += Arnoldi.DefaultRestart;
                TimeSpan began = clock.Elapsed;
                long products = work.Operator.Products;
                solver.Improve(x, target: -1);
                fastest = Math.Min(fastest, (clock.Elapsed - began).TotalSeconds / (work.Operator.Products - products));
            }

            return fastest;
        }
    }
}
