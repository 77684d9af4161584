using PageRankMpi.Kernels.Products;

namespace PageRankMpi.Kernels.Sweeping;

/// <summary>
/// Anderson acceleration of depth 1 for each of sixteen topics. Let z and f be a sweep's result and its change, and z′
/// and f′ those of one period earlier. Then z + γ(z − z′) has the change f + γ(f − f′), and γ makes its 2-norm least.
/// <para>
/// Only that norm is needed of f. So each window keeps a count sketch of it (Charikar, Chen and Farach-Colton), and z′
/// is the one whole vector that is stored.
/// </para>
/// </summary>
internal sealed unsafe class TopicHistory(Backend backend, ArrangedMatrix layout)
{
    /// <summary>The dot products that an extrapolation needs: two for each topic.</summary>
    public const int Products = 2 * TopicValues.Count;

    private const int Buckets = TopicSweep.SketchLength;

    private readonly NativeArray<TopicValues> _earlier = backend.New<TopicValues>(layout.LiveRows);
    private readonly NativeArray<TopicValues> _sketches = backend.New<TopicValues>((long)Buckets * layout.LiveWindows);

    /// <summary>Adds a window's share of f·(f − f′) and of (f − f′)·(f − f′), and keeps f as the next f′.</summary>
    public void AddProducts(int window, TopicValues* sketch, Span<double> products)
    {
        TopicValues* earlier = _sketches.Pointer + (long)Buckets * window;
        for (int bucket = 0; bucket < Buckets; bucket++)
        {
            TopicValues difference = sketch[bucket] - earlier[bucket];
            earlier[bucket] = sketch[bucket];
            for (int topic = 0; topic < TopicValues.Count; topic++)
            {
                products[2 * topic] += (double)sketch[bucket][topic] * difference[topic];
                products[2 * topic + 1] += (double)difference[topic] * difference[topic];
            }
        }
    }

    /// <summary>Keeps z as the first z′.</summary>
    public void Start(NativeArray<TopicValues> z) => z.Slice(0, layout.LiveRows).CopyTo(_earlier.Span);

    /// <summary>z ← z + γ(z − z′), and the old z becomes z′.</summary>
    /// <param name="products">The sums of <see cref="AddProducts"/> over all windows and ranks.</param>
    public void Extrapolate(NativeArray<TopicValues> z, ReadOnlySpan<double> products)
    {
        Span<float> factors = stackalloc float[TopicValues.Count];
        for (int topic = 0; topic < factors.Length; topic++)
        {
            float factor = (float)(-products[2 * topic] / products[2 * topic + 1]);
            factors[topic] = float.IsFinite(factor) ? factor : 0;
        }

        TopicValues gamma = TopicValues.Of(factors);
        layout.ForLiveWindows(backend.Team, (_, first, rows) =>
        {
            TopicValues* values = z.Pointer + first;
            TopicValues* earlier = _earlier.Pointer + first;
            for (int row = 0; row < rows; row++)
            {
                TopicValues value = values[row];
                values[row] = (value + (value - earlier[row]) * gamma).Flushed();
                earlier[row] = value;
            }
        });
    }
}
