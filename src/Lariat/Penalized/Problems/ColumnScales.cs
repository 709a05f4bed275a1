using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Maps between the data's units and the internal scale, where each column is centred (if there is an intercept) and has a mean
/// square of 1. The solvers always work on that scale; whether the caller standardises only changes each column's penalty.
/// </summary>
internal sealed class ColumnScales(PathSettings settings)
{
    private double[] _centres = [];
    private double[] _inverseScales = [];
    private double[] _units = [];
    private int _columns;

    // What has no penalty of its own is held to the accuracy of the column with the lightest one.
    private double _unpenalizedStrictness;

    public ReadOnlySpan<double> Centres => _centres.AsSpan(0, _columns);

    /// <summary>Zero for a column that is left out, because it is constant or its penalty factor is infinite.</summary>
    public ReadOnlySpan<double> InverseScales => _inverseScales.AsSpan(0, _columns);

    /// <summary>s, which divides the ridge penalty.</summary>
    public double ResponseScale { get; private set; }

    public void Reset(int columns, double responseDeviation)
    {
        _columns = columns;
        _unpenalizedStrictness = 1 / settings.SmallestFactor;
        ResponseScale = settings.Options is { Family: Family.Gaussian, ScaleResponse: true } && responseDeviation > 0 ? responseDeviation : 1;
        Buffers.Sized(ref _centres, columns);
        Buffers.Sized(ref _inverseScales, columns);
        Buffers.Sized(ref _units, columns);
    }

    [MethodImpl(Simd.Inline)]
    public void Set(int column, double mean, double deviation)
    {
        ElasticNetOptions options = settings.Options;
        double scale = options.Intercept ? deviation : double.Hypot(mean, deviation), penaltyScale = options.Standardize ? deviation : 1;
        double factor = settings.Factor(column);
        bool usable = scale > 0 && penaltyScale > 0 && factor < double.PositiveInfinity;
        _centres[column] = options.Intercept ? mean : 0;
        _inverseScales[column] = usable ? 1 / scale : 0;
        _units[column] = usable ? scale / penaltyScale : 1;
        if (usable && factor > 0) _unpenalizedStrictness = double.MaxNative(_unpenalizedStrictness, _units[column] / double.MinNative(1, factor));
    }

    [MethodImpl(Simd.Inline)]
    public double Lasso(int column) => settings.Factor(column) / _units[column];

    /// <summary>Every column must have been set first.</summary>
    public Coordinate CoordinateOf(int column)
    {
        double inverse = _inverseScales[column], unit = _units[column], lasso = Lasso(column);
        if (inverse == 0) return new(1, 0, 0, 0, 1, 1);
        double strictness = lasso > 0 ? unit / Math.Min(1, settings.Factor(column)) : Math.Max(unit / settings.SmallestFactor, _unpenalizedStrictness);
        return new(lasso, lasso / (unit * ResponseScale), settings.Lower(column) / inverse, settings.Upper(column) / inverse, unit, strictness);
    }

    /// <summary>Without an intercept, one that is pinned at zero.</summary>
    public Coordinate InterceptCoordinate()
    {
        double limit = settings.Options.Intercept ? double.PositiveInfinity : 0;
        return new(0, 0, -limit, limit, 1, _unpenalizedStrictness);
    }

    /// <summary>A coefficient in the data's units. One at a bound gets the caller's own number, not one that has been scaled twice.</summary>
    [MethodImpl(Simd.Inline)]
    public double InDataUnits(int column, WorkingSet set, int slot)
    {
        double value = set.Value[slot];
        if (!settings.HasBounds) return value * _inverseScales[column];
        double lower = settings.Lower(column), upper = settings.Upper(column);
        return value == set.Lower[slot] ? lower : value == set.Upper[slot] ? upper : Math.Clamp(value * _inverseScales[column], lower, upper);
    }
}
