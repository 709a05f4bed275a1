using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Numerics;

/// <summary>
/// The partial sums of <see cref="Vectors.PortableDot"/> for a run of rows, filled column by column. Zeros add nothing, so every storage
/// gives the bits that the dense row would.
/// </summary>
internal readonly ref struct DotLanes
{
    public const int Lanes = 4;

    // So many columns of a lane are added in one pass over it.
    public const int Depth = 4;

    private const int MostRowsTogether = 1 << 13;

    private readonly ReadOnlySpan<double> _coefficients;
    private readonly int _whole;

    // One column for each lane, then one for each column of the matrix beyond the last whole group.
    private readonly MatrixSpan _sums;

    public DotLanes(ReadOnlySpan<double> coefficients, int rows, Workspace workspace)
        : this(coefficients, workspace.SpacedMatrix(rows, Count(coefficients.Length))) => _sums.Clear();

    /// <summary>Goes on with some sums, of which there must be <see cref="Count"/>.</summary>
    public DotLanes(ReadOnlySpan<double> coefficients, MatrixSpan sums)
    {
        _coefficients = coefficients;
        _whole = coefficients.Length / Lanes * Lanes;
        _sums = sums;
    }

    public int Rows => _sums.Rows;

    /// <summary>
    /// Whether the lanes together are too large for the second cache, so that scattered columns are better taken a lane at a time. That changes no sum.
    /// </summary>
    public bool AreLong => Rows > MostRowsTogether;

    /// <summary>The lanes that the columns in whole groups take in turn.</summary>
    public MatrixSpan SharedLanes => _sums.Slice(0, 0, Rows, Lanes);

    /// <summary>The number of sums a row.</summary>
    public static int Count(int columns) => Lanes + (columns % Lanes);

    public bool IsGrouped(int column) => column < _whole;

    public double Coefficient(int column) => _coefficients[column];

    /// <summary>The sums that a column's products are added to, unfused.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> Lane(int column) => _sums.Column(LaneOf(column));

    [MethodImpl(Simd.Inline)]
    public void AddEntry(int row, int column, double value) => _sums[row, LaneOf(column)] += _coefficients[column] * value;

    public void AddColumn(int column, ReadOnlySpan<double> values)
    {
        Span<double> lane = Lane(column);
        Loops.Map(new Unfused(_coefficients[column]), values, lane, lane);
    }

    /// <summary>Adds neighbouring columns, which have this run's rows.</summary>
    public void AddColumns(int first, MatrixView x, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        bool isContiguous = x.RowStride == 1;
        int j = 0;
        for (; isContiguous && j + (Depth * Lanes) <= Math.Min(x.Columns, _whole - first); j += Depth * Lanes)
        {
            for (int lane = 0; lane < Lanes; lane++) AddToLane(first + j + lane, x.Slice(0, j + lane, Rows, x.Columns - j - lane));
        }

        Span<double> copy = workspace.Doubles(isContiguous ? 0 : Rows);
        for (; j < x.Columns; j++)
        {
            if (!isContiguous) x.Slice(0, j, Rows, 1).CopyTo(MatrixSpan.ColumnMajor(copy, Rows, 1));
            AddColumn(first + j, isContiguous ? x.Column(j) : copy);
        }
    }

    /// <summary>Adds a sparse column, and fetches the one whose entries lie so far <paramref name="ahead"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public void AddEntries(int column, ReadOnlySpan<int> rows, ReadOnlySpan<double> values, nint ahead)
    {
        Guard.Size(values.Length, rows.Length);
        Span<double> lane = Lane(column);
        double coefficient = _coefficients[column];
        ref int row = ref MemoryMarshal.GetReference(rows);
        ref double value = ref Simd.Start(values);

        // A column's rows differ, so four can be read before any is stored.
        nint k = 0;
        for (; k <= rows.Length - 4; k += 4)
        {
            Simd.Prefetch(ref value, k + ahead);
            Simd.Prefetch(ref row, k + ahead);
            ref double a = ref lane[Unsafe.Add(ref row, k)], b = ref lane[Unsafe.Add(ref row, k + 1)];
            ref double c = ref lane[Unsafe.Add(ref row, k + 2)], d = ref lane[Unsafe.Add(ref row, k + 3)];
            (a, b, c, d) = (a + (coefficient * Simd.At(ref value, k)), b + (coefficient * Simd.At(ref value, k + 1)),
                c + (coefficient * Simd.At(ref value, k + 2)), d + (coefficient * Simd.At(ref value, k + 3)));
        }

        for (; k < rows.Length; k++) lane[Unsafe.Add(ref row, k)] += coefficient * Simd.At(ref value, k);
    }

    public void Total(Span<double> products)
    {
        Vectors.AddScaled(1, _sums.Column(2), _sums.Column(0));
        Vectors.AddScaled(1, _sums.Column(3), _sums.Column(1));
        Vectors.AddScaled(1, _sums.Column(0), _sums.Column(1), products);
        for (int lane = Lanes; lane < _sums.Columns; lane++) Vectors.AddScaled(1, _sums.Column(lane), products);
    }

    /// <summary>Adds a column, which is the first of x, and the next three of its lane. It fetches the one so many columns <paramref name="ahead"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddToLane(int column, MatrixView x, int ahead = 0)
    {
        Span<double> lane = Lane(column);
        ReadOnlySpan<double> a = x.Column(0), b = x.Column(Lanes), c = x.Column(2 * Lanes), d = x.Column(3 * Lanes);
        double ofA = _coefficients[column], ofB = _coefficients[column + Lanes], ofC = _coefficients[column + (2 * Lanes)],
            ofD = _coefficients[column + (3 * Lanes)];
        int i = 0;
        for (nint distance = (nint)ahead * x.ColumnStride; i <= lane.Length - Simd.Width; i += Simd.Width)
        {
            Simd.Prefetch(ref Simd.Start(a), distance + i);
            Vector<double> sum = Simd.Load(ref Simd.Start(lane), i) + (Simd.Load(ref Simd.Start(a), i) * ofA) + (Simd.Load(ref Simd.Start(b), i) * ofB);
            Simd.Store(sum + (Simd.Load(ref Simd.Start(c), i) * ofC) + (Simd.Load(ref Simd.Start(d), i) * ofD), ref Simd.Start(lane), i);
        }

        for (; i < lane.Length; i++) lane[i] = lane[i] + (a[i] * ofA) + (b[i] * ofB) + (c[i] * ofC) + (d[i] * ofD);
    }

    [MethodImpl(Simd.Inline)]
    private int LaneOf(int column) => column < _whole ? column % Lanes : Lanes + column - _whole;

    private readonly struct Unfused(double factor) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => y + (x * factor);
    }
}
