using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Maps between the data's units and the internal scale, where each column is centred (if there is an intercept) and has a mean
/// square of 1. The solvers always work on that scale; whether the caller standardises only changes each column's penalty.
/// </summary>
internal sealed class ColumnScales(PathSettings settings, ColumnGroups groups)
{
    private double[] _centres = [];
    private double[] _shifts = [];
    private double[] _inverseScales = [];
    private double[] _units = [];
    private double[] _adaptive = [];
    private int _columns;

    // What has no penalty of its own is held to the accuracy of the column with the lightest one.
    private double _unpenalizedStrictness;

    public ReadOnlySpan<double> Centres => _centres.AsSpan(0, _columns);

    /// <summary>Whether some column's centre is not all taken off by <see cref="Chosen"/>.</summary>
    public bool HasRemainders { get; private set; }

    /// <summary>Zero for a column that is left out, because it is constant or its penalty factor is infinite.</summary>
    public ReadOnlySpan<double> InverseScales => _inverseScales.AsSpan(0, _columns);

    /// <summary>s, which divides the ridge penalty.</summary>
    public double ResponseScale { get; private set; }

    /// <summary>Whether the penalty factors are multiplied by <see cref="AdaptiveFactors"/>.</summary>
    public bool IsAdapted { get; set; }

    public Span<double> AdaptiveFactors => Buffers.Sized(ref _adaptive, _columns);

    public void Reset(int columns, double responseDeviation)
    {
        _columns = columns;
        _unpenalizedStrictness = 1 / settings.SmallestFactor;
        bool isScaled = settings.Likelihood is { IsQuadratic: true, HasSeveralLinks: false } && settings.Options.ScaleResponse;
        ResponseScale = isScaled && responseDeviation > 0 ? responseDeviation : 1;
        Buffers.Sized(ref _centres, columns);
        Buffers.Sized(ref _inverseScales, columns);
        Buffers.Sized(ref _units, columns);
    }

    /// <summary>Sets every column from its moments under weights that sum to 1.</summary>
    /// <exception cref="ArgumentException">An entry is not finite, or a column's squares are not ordinary numbers.</exception>
    [MethodImpl(Simd.Hot)]
    public void Describe(ColumnMatrix x, ReadOnlySpan<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> means = workspace.Doubles(_columns), variances = workspace.Doubles(_columns), shifts = Buffers.Sized(ref _shifts, _columns);
        ColumnMoments.Compute(x, weights, means, variances, workspace);
        int weightedRow = weights.IndexOfAnyExcept(0.0);
        HasRemainders = !x.IsDense && settings.IsCentred;
        for (int j = 0; j < means.Length; j++)
        {
            if (!double.IsFinite(variances[j])) Check.Overflow(x);
            if (variances[j] < Check.SmallestSquares && means[j] != 0) Check.Underflow(j, variances[j], variances[j] > 0 || means[j] != x.At(weightedRow, j));
            Set(j, means[j], Math.Sqrt(Math.Max(variances[j], 0)));
            shifts[j] = HasRemainders && ColumnMoments.StaysSparse(x, j, means[j], variances[j]) ? 0 : _centres[j];
        }
    }

    /// <summary>Columns less their centres, but for sparse ones, whose zeros that would fill in.</summary>
    public ChosenColumns Chosen(ReadOnlySpan<int> columns) => new(columns, _shifts.AsSpan(0, _columns));

    /// <summary>What <see cref="Chosen"/> leaves of a column's centre, for the caller to take off through the intercept.</summary>
    [MethodImpl(Simd.Inline)]
    public double Remainder(int column) => _centres[column] - _shifts[column];

    /// <summary>productsₖ ← (column k less its centre)ᵀrows, in the data's units.</summary>
    [MethodImpl(Simd.Hot)]
    public void Project(ColumnMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<double> rows, Span<double> products, Workspace workspace)
    {
        Passes.Project(x, Chosen(columns), rows, products, workspace);
        if (!HasRemainders) return;
        double sum = Vectors.Sum(rows);
        for (int k = 0; k < columns.Length; k++) products[k] -= Remainder(columns[k]) * sum;
    }

    [MethodImpl(Simd.Inline)]
    public void Set(int column, double mean, double deviation)
    {
        double scale = settings.IsCentred ? deviation : double.Hypot(mean, deviation), penaltyScale = settings.Options.Standardize ? deviation : 1;
        double factor = Factor(column);
        bool usable = scale > 0 && penaltyScale > 0 && factor < double.PositiveInfinity;
        _centres[column] = settings.IsCentred ? mean : 0;
        _inverseScales[column] = usable ? 1 / scale : 0;
        _units[column] = usable ? scale / penaltyScale : 1;
        if (usable && factor > 0) _unpenalizedStrictness = double.MaxNative(_unpenalizedStrictness, _units[column] / double.MinNative(1, factor));
    }

    [MethodImpl(Simd.Inline)]
    public double Lasso(int column) => Factor(column) * groups.Weight(column) / _units[column];

    /// <summary>For a coefficient, keyed as class × columns + column. Every column must have been set first.</summary>
    public Coordinate CoordinateOf(int key)
    {
        int column = key < _columns ? key : key % _columns;
        double inverse = _inverseScales[column], unit = _units[column], factor = Factor(column);
        if (inverse == 0) return new(groups.Exist ? 0 : 1, 0, 0, 0, 1, 1) { Group = groups.NormOf(key) };
        double strictness = factor > 0 ? unit / Math.Min(1, factor) : Math.Max(unit / settings.SmallestFactor, _unpenalizedStrictness);
        double ridge = factor / unit / (unit * ResponseScale);
        return new(Lasso(column), ridge, settings.Lower(column) / inverse, settings.Upper(column) / inverse, unit, strictness) { Group = groups.NormOf(key) };
    }

    /// <summary>That of a class. Without an intercept, one that is pinned at zero.</summary>
    public Coordinate InterceptCoordinate(int k)
    {
        double limit = settings.HasIntercept ? double.PositiveInfinity : 0;
        return new(0, 0, -limit, limit, 1, _unpenalizedStrictness) { Group = -1 - k };
    }

    /// <summary>A coefficient in the data's units. One at a bound gets the caller's own number, not one that has been scaled twice.</summary>
    [MethodImpl(Simd.Inline)]
    public double InDataUnits(int column, WorkingSet set, int slot)
    {
        double value = set.Value[slot];
        if (!settings.HasBounds) return value * _inverseScales[column];
        double lower = settings.Lower(column), upper = settings.Upper(column);
        return value == 0 ? 0 : value == set.Lower[slot] ? lower : value == set.Upper[slot] ? upper : Math.Clamp(value * _inverseScales[column], lower, upper);
    }

    [MethodImpl(Simd.Inline)]
    private double Factor(int column) => IsAdapted ? settings.Factor(column) * _adaptive[column] : settings.Factor(column);
}
