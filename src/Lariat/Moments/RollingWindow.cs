using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The latest rows of a stream with their moments, for <see cref="ElasticNetSolver"/> and <see cref="LeastSquaresSolver"/> to refit. Adding or
/// dropping a row takes O(columns²) time and allocates nothing. A call made while another is running throws <see cref="InvalidOperationException"/>.
/// </summary>
/// <remarks>
/// Taking a row away leaves its rounding error behind. So a second set of moments only ever gains rows, and takes over whenever it holds all of
/// them: no error outlives two windows. If a row leaves that held nearly all of a variable's spread or of the weight, as an outlier does, the
/// moments are made again from the rows at once.
/// </remarks>
public sealed class RollingWindow
{
    // A sum of squares that falls below this share of its peak has lost too many digits.
    private const double SafeShare = 1e-3;

    // Products of three such numbers do not overflow.
    private const double Largest = 1e90;

    private readonly SolverGate _gate = new();
    private readonly Workspace _workspace = new();
    private readonly ColumnMatrix _x;

    // A ring. An empty place holds zeros and has no weight.
    private readonly double[] _rows;
    private readonly double[] _responses;
    private readonly double[] _weights;

    private readonly double[] _row;
    private readonly double[] _gap;

    // The greatest sum of squares of each variable, and last the greatest weight, since the moments last had no row taken away.
    private readonly double[] _peaks;

    private Moments _all = new();
    private Moments _latest = new();
    private int _oldest;
    private int _weightedRows;

    /// <summary>An empty window.</summary>
    /// <param name="columns">The number of predictors.</param>
    /// <param name="capacity">The most rows that it holds.</param>
    /// <exception cref="ArgumentException">A size is not positive, or the rows would not fit in an array.</exception>
    public RollingWindow(int columns, int capacity)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(columns);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(capacity);
        Check.That((long)columns * capacity <= Array.MaxLength, nameof(capacity), $"{capacity} rows of {columns} columns are too many for a window.");
        _all.Clear(columns);
        _latest.Clear(columns);
        (_rows, _responses, _weights) = (new double[columns * capacity], new double[capacity], new double[capacity]);
        (_row, _gap, _peaks) = (new double[columns + 1], new double[columns + 1], new double[columns + 2]);
        _x = new(ColumnBlock.Dense(_rows, capacity, columns, rowMajor: true));

        // This sizes the scratch memory, so that the first outlier does not have to.
        _weights[0] = 1;
        Recompute();
        _weights[0] = 0;
        _all.Clear(columns);
    }

    /// <summary>The number of predictors.</summary>
    public int Columns => _all.Predictors;

    /// <summary>The most rows that it holds.</summary>
    public int Capacity => _weights.Length;

    /// <summary>The number of rows that it holds.</summary>
    public int Count { get; private set; }

    internal Moments Moments => _all;

    /// <summary>Whether some row has a weight other than 1.</summary>
    internal bool IsWeighted => _weightedRows > 0;

    internal Observations Rows => new(_x, _responses, _weights, []);

    /// <summary>Adds a row, and drops the oldest if the window is full. A row that is refused changes nothing.</summary>
    /// <exception cref="ArgumentException">The row has the wrong length, a number is not finite or is beyond 1e90, or the weight is not positive.</exception>
    [MethodImpl(Simd.Hot)]
    public void Add(ReadOnlySpan<double> row, double y, double weight = 1)
    {
        Check.That(row.Length == Columns, nameof(row), $"The row has {row.Length} values, but the window takes {Columns}.");
        Check.Finite(row);
        Check.That(Vectors.MaxAbs(row) <= Largest && Math.Abs(y) <= Largest, nameof(row),
            $"The row and its response, {y}, must be finite and within ±{Largest}.");
        Check.That(weight is >= 1 / Largest and <= Largest, nameof(weight), $"The weight is {weight}, but must be from {1 / Largest} to {Largest}.");
        using SolverGate.Visit visit = _gate.Enter();
        if (Count == Capacity) Drop();

        int place = (int)(((long)_oldest + Count++) % Capacity);
        row.CopyTo(_rows.AsSpan(place * Columns));
        (_responses[place], _weights[place]) = (y, weight);
        if (weight != 1) _weightedRows++;
        ReadRow(place);
        _all.Update(_row, weight, _gap);
        _latest.Update(_row, weight, _gap);
        RenewIfDue();
    }

    /// <summary>Drops the oldest row, as a window of a fixed duration must.</summary>
    /// <exception cref="InvalidOperationException">The window is empty.</exception>
    public void RemoveOldest()
    {
        using SolverGate.Visit visit = _gate.Enter();
        if (Count == 0) throw new InvalidOperationException("The window is empty.");
        Drop();
    }

    /// <summary>Keeps changes out while a solver reads it.</summary>
    internal SolverGate.Visit Hold()
    {
        Check.That(Count > 0, "window", $"The window holds no rows.");
        return _gate.Enter();
    }

    [MethodImpl(Simd.Hot)]
    private void Drop()
    {
        double weight = _weights[_oldest];
        if (weight != 1) _weightedRows--;
        ReadRow(_oldest);
        _rows.AsSpan(_oldest * Columns, Columns).Clear();
        (_responses[_oldest], _weights[_oldest]) = (0, 0);
        (_oldest, Count) = ((_oldest + 1) % Capacity, Count - 1);
        if (RenewIfDue()) return;

        MatrixSpan cross = _all.Cross;
        for (int j = 0; j <= Columns; j++) _peaks[j] = Math.Max(_peaks[j], cross.At(j, j));
        _peaks[^1] = Math.Max(_peaks[^1], _all.Weight);
        bool isSafe = _all.Weight - weight >= SafeShare * _peaks[^1];
        if (isSafe) _all.Update(_row, -weight, _gap);
        for (int j = 0; j <= Columns; j++) isSafe &= cross.At(j, j) >= SafeShare * _peaks[j];
        if (!isSafe) Recompute();
    }

    /// <summary>Lets the moments of the latest rows take over if those are all the rows.</summary>
    private bool RenewIfDue()
    {
        if (_latest.Rows < Count) return false;
        (_all, _latest) = (_latest, _all);
        _latest.Clear(Columns);
        Array.Clear(_peaks);
        return true;
    }

    private void Recompute()
    {
        using Workspace.Frame frame = _workspace.Enter();
        _all.Set(WeightedRows.From(Rows, _workspace), [], _workspace);
        Array.Clear(_peaks);
    }

    private void ReadRow(int place)
    {
        _rows.AsSpan(place * Columns, Columns).CopyTo(_row);
        _row[^1] = _responses[place];
    }
}
