using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace PageRankMpi.Kernels;

/// <summary>
/// Eight doubles, whatever the width of the registers. No operation is fused or reordered,
/// so every instruction set gives the same bits.
/// </summary>
internal unsafe interface ILanes<T>
    where T : struct, ILanes<T>
{
    static abstract T operator +(T left, T right);

    static abstract T operator -(T left, T right);

    static abstract T operator *(T left, T right);

    static abstract T All(double value);

    static abstract T Load(double* from);

    static abstract T Load(float* from);

    static abstract T Gather(double* from, int* at);

    /// <summary>The value in the lanes where the test is 0, and 0 in the others.</summary>
    static abstract T WhereZero(T test, T value);

    T Abs();

    void Store(double* to);

    void Store(float* to);

    double Sum();
}

internal readonly unsafe struct Lanes512(Vector512<double> all) : ILanes<Lanes512>
{
    private readonly Vector512<double> _all = all;

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator +(Lanes512 left, Lanes512 right) => new(left._all + right._all);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator -(Lanes512 left, Lanes512 right) => new(left._all - right._all);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 operator *(Lanes512 left, Lanes512 right) => new(left._all * right._all);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 All(double value) => new(Vector512.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(double* from) => new(Vector512.Load(from));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Load(float* from) => new(Vector512.WidenLower(Vector256.Load(from).ToVector512Unsafe()));

    [MethodImpl(AggressiveInlining)]
    public void Store(float* to) => Vector512.Narrow(_all, _all).GetLower().Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 Gather(double* from, int* at) =>
        new(Vector512.Create(Gathers.Four(from, at), Gathers.Four(from, at + 4)));

    [MethodImpl(AggressiveInlining)]
    public static Lanes512 WhereZero(Lanes512 test, Lanes512 value) =>
        new(Vector512.Equals(test._all, default) & value._all);

    [MethodImpl(AggressiveInlining)]
    public Lanes512 Abs() => new(Vector512.Abs(_all));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* to) => _all.Store(to);

    [MethodImpl(AggressiveInlining)]
    public double Sum() => new Lanes256(_all.GetLower(), _all.GetUpper()).Sum();
}

internal readonly unsafe struct Lanes256(Vector256<double> low, Vector256<double> high) : ILanes<Lanes256>
{
    private readonly Vector256<double> _low = low;
    private readonly Vector256<double> _high = high;

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator +(Lanes256 left, Lanes256 right) =>
        new(left._low + right._low, left._high + right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator -(Lanes256 left, Lanes256 right) =>
        new(left._low - right._low, left._high - right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 operator *(Lanes256 left, Lanes256 right) =>
        new(left._low * right._low, left._high * right._high);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 All(double value) => new(Vector256.Create(value), Vector256.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(double* from) => new(Vector256.Load(from), Vector256.Load(from + 4));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Load(float* from) =>
        new(
            Vector256.WidenLower(Vector128.Load(from).ToVector256Unsafe()),
            Vector256.WidenLower(Vector128.Load(from + 4).ToVector256Unsafe())
        );

    [MethodImpl(AggressiveInlining)]
    public void Store(float* to) => Vector256.Narrow(_low, _high).Store(to);

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 Gather(double* from, int* at) => new(Gathers.Four(from, at), Gathers.Four(from, at + 4));

    [MethodImpl(AggressiveInlining)]
    public static Lanes256 WhereZero(Lanes256 test, Lanes256 value) =>
        new(Vector256.Equals(test._low, default) & value._low, Vector256.Equals(test._high, default) & value._high);

    [MethodImpl(AggressiveInlining)]
    public Lanes256 Abs() => new(Vector256.Abs(_low), Vector256.Abs(_high));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* to)
    {
        _low.Store(to);
        _high.Store(to + 4);
    }

    [MethodImpl(AggressiveInlining)]
    public double Sum()
    {
        Vector256<double> four = _low + _high;
        Vector128<double> two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }
}

/// <summary>SSE2 on x86 and NEON on Arm; plain arithmetic anywhere else.</summary>
internal readonly unsafe struct Lanes128(
    Vector128<double> a,
    Vector128<double> b,
    Vector128<double> c,
    Vector128<double> d
) : ILanes<Lanes128>
{
    private readonly Vector128<double> _a = a;
    private readonly Vector128<double> _b = b;
    private readonly Vector128<double> _c = c;
    private readonly Vector128<double> _d = d;

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator +(Lanes128 left, Lanes128 right) =>
        new(left._a + right._a, left._b + right._b, left._c + right._c, left._d + right._d);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator -(Lanes128 left, Lanes128 right) =>
        new(left._a - right._a, left._b - right._b, left._c - right._c, left._d - right._d);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 operator *(Lanes128 left, Lanes128 right) =>
        new(left._a * right._a, left._b * right._b, left._c * right._c, left._d * right._d);

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 All(double value) =>
        new(Vector128.Create(value), Vector128.Create(value), Vector128.Create(value), Vector128.Create(value));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(double* from) =>
        new(Vector128.Load(from), Vector128.Load(from + 2), Vector128.Load(from + 4), Vector128.Load(from + 6));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Load(float* from) =>
        new(
            Vector128.WidenLower(Vector128.Load(from)),
            Vector128.WidenUpper(Vector128.Load(from)),
            Vector128.WidenLower(Vector128.Load(from + 4)),
            Vector128.WidenUpper(Vector128.Load(from + 4))
        );

    [MethodImpl(AggressiveInlining)]
    public void Store(float* to)
    {
        Vector128.Narrow(_a, _b).Store(to);
        Vector128.Narrow(_c, _d).Store(to + 4);
    }

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 Gather(double* from, int* at) =>
        new(Gathers.Two(from, at), Gathers.Two(from, at + 2), Gathers.Two(from, at + 4), Gathers.Two(from, at + 6));

    [MethodImpl(AggressiveInlining)]
    public static Lanes128 WhereZero(Lanes128 test, Lanes128 value) =>
        new(
            Vector128.Equals(test._a, default) & value._a,
            Vector128.Equals(test._b, default) & value._b,
            Vector128.Equals(test._c, default) & value._c,
            Vector128.Equals(test._d, default) & value._d
        );

    [MethodImpl(AggressiveInlining)]
    public Lanes128 Abs() => new(Vector128.Abs(_a), Vector128.Abs(_b), Vector128.Abs(_c), Vector128.Abs(_d));

    [MethodImpl(AggressiveInlining)]
    public void Store(double* to)
    {
        _a.Store(to);
        _b.Store(to + 2);
        _c.Store(to + 4);
        _d.Store(to + 6);
    }

    [MethodImpl(AggressiveInlining)]
    public double Sum()
    {
        Vector128<double> two = _a + _c + (_b + _d);
        return two[0] + two[1];
    }
}
