namespace Lariat;

/// <summary>The data of one call, checked and prepared once, which every training set and every thread then only reads.</summary>
internal sealed class PathData(PathSettings settings)
{
    // Below this the cross-products are too small to matter; above it they cost more than a working set's passes over the rows.
    private const int AlwaysCovariance = 64;
    private const int MostCovarianceColumns = 4000;
    private const int MostKernelRows = 2000;

    // A column with a far smaller penalty than the others would swamp their part in the products of rows.
    private const double SmallestKernelFactor = 1e-4;

    private PinnedMatrix _dense;
    private SparseMatrix? _sparse;
    private double[] _copy = [];
    private bool _isCopied;
    private double[] _response = [];
    private double[] _weights = [];
    private double[] _rootWeights = [];
    private double[] _offset = [];
    private int _weightCount;
    private int _offsetCount;

    public PathSettings Settings { get; } = settings;

    public ElasticNetOptions Options { get; } = settings.Options;

    public PathForm Form { get; private set; }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    /// <summary>The number of linear predictors.</summary>
    public int Classes { get; private set; }

    public int Splits => Form == PathForm.Covariance ? Moments.Splits : Plan.Splits;

    public int Repeats => Form == PathForm.Covariance ? Moments.Repeats : Plan.Repeats;

    public bool ScoresBySquaredError => Options.Measure is Measure.Deviance or Measure.MeanSquaredError;

    public FoldPlan Plan { get; } = new();

    public SplitMoments Moments { get; } = new();

    public Sketch Sketch { get; } = new();

    public MatrixView Dense => _isCopied ? MatrixView.ColumnMajor(_copy, Rows, Columns) : _dense.View;

    public SparseMatrix Sparse => _sparse!;

    /// <summary>A Gaussian response has had its offset taken off.</summary>
    public ReadOnlySpan<double> Response => _response.AsSpan(0, Rows);

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, _weightCount);

    public ReadOnlySpan<double> Offset => _offset.AsSpan(0, _offsetCount);

    public WeightedRows WeightedRows => _dense.View.Rows == 0 ? default : new(Dense, Response, _rootWeights.AsSpan(0, _weightCount));

    /// <summary>Ridge has no zeros for a working set to leave out, so on wide data it is solved over the rows if it is unconstrained.</summary>
    public PathForm FormAt(double alpha) =>
        alpha == 0 && Form == PathForm.Dense && Options is { Family: Family.Gaussian, Standardize: true }
            && Settings is { HasBounds: false, HasUnpenalized: false, SmallestFactor: >= SmallestKernelFactor }
        && Rows <= Math.Min(Columns / 3, MostKernelRows) ? PathForm.Kernel : Form;

    public void Load(PinnedMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Folds? folds, Workspace workspace)
    {
        (_dense, _sparse, _isCopied) = (x, null, false);
        LoadRows(x.View.Rows, x.View.Columns, y, weights, offset, folds, workspace);
        bool isTall = Columns <= AlwaysCovariance || Columns <= Math.Min(Rows, MostCovarianceColumns);
        Form = Options.Family == Family.Gaussian && isTall ? PathForm.Covariance : PathForm.Dense;
        if (Form == PathForm.Covariance)
        {
            Vectors.SquareRoot(weights, Buffers.Sized(ref _rootWeights, weights.Length));
            Moments.Load(WeightedRows, folds is null ? null : Plan, workspace);
            return;
        }

        // The memory to spare is one more X: a copy by columns if the caller's is by rows, and otherwise a sketch.
        _isCopied = !x.View.HasContiguousColumns;
        if (_isCopied) x.View.CopyTo(MatrixSpan.ColumnMajor(Buffers.Sized(ref _copy, checked(Rows * Columns)), Rows, Columns));
        Sketch.Prepare(_isCopied || isTall || Settings.Alphas is [0] ? default : Dense, workspace);
    }

    public void Load(SparseMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Folds? folds, Workspace workspace)
    {
        ArgumentNullException.ThrowIfNull(x);
        x.CheckIndices();
        (Form, _dense, _sparse) = (PathForm.Sparse, default, x);
        Sketch.Prepare(default, workspace);
        LoadRows(x.Rows, x.Columns, y, weights, offset, folds, workspace);
        int bad = Vectors.IndexOfNonFinite(x.Values), column = 0;
        while (bad >= 0 && x.ColumnStarts[column + 1] <= bad) column++;
        Check.That(bad < 0, nameof(x), $"x[{x.RowIndices[bad]}, {column}] is {x.Values[bad]}, but must be finite.");
    }

    public void Load(FoldMoments moments, Workspace workspace)
    {
        Check.That(Options.Family == Family.Gaussian, "options", $"Moments are enough for a Gaussian path, but not for a {Options.Family} one.");
        Moments.Load(moments, workspace);
        (Form, _dense, _sparse, _isCopied) = (PathForm.Covariance, default, null, false);
        (Rows, Columns, Classes) = ((int)Math.Min(Moments.Total.Rows, int.MaxValue), moments.Columns, 1);
        Settings.CheckColumns(Columns);
        Check.That(Moments.Total.StandardDeviation(Columns) > 0, nameof(moments), $"The response is constant, so there is nothing to fit.");
    }

    private void LoadRows(int rows, int columns, ReadOnlySpan<double> y, ReadOnlySpan<double> weights,
        ReadOnlySpan<double> offset, Folds? folds, Workspace workspace)
    {
        Check.Observations(rows, y, weights, offset);
        Settings.CheckColumns(columns);
        (Rows, Columns, Classes) = (rows, columns, Check.Response(Options.Family, y));
        Check.That((long)Math.Max(rows + 8, columns) * Classes < Array.MaxLength, nameof(y), $"{Classes} classes are too many for data of this size.");
        Check.That(offset.IsEmpty || Options.Family != Family.Multinomial, nameof(offset),
            $"An offset that all classes share has no effect on a multinomial model.");

        bool subtract = Options.Family == Family.Gaussian && !offset.IsEmpty;
        (_weightCount, _offsetCount) = (weights.Length, subtract ? 0 : offset.Length);
        y.CopyTo(Buffers.Sized(ref _response, rows));
        weights.CopyTo(Buffers.Sized(ref _weights, _weightCount));
        if (subtract) Vectors.AddScaled(-1, offset, _response.AsSpan(0, rows));
        else offset.CopyTo(Buffers.Sized(ref _offset, _offsetCount));

        int first = Math.Max(0, weights.IndexOfAnyExcept(0.0)), other = first;
        while (other < rows && (_response[other] == _response[first] || (!weights.IsEmpty && weights[other] == 0))) other++;
        bool isRate = Options.Family == Family.Poisson && !offset.IsEmpty && _response[first] > 0;
        Check.That(other < rows || isRate, nameof(y),
            $"The response {(Options.Family.HasClasses() ? "has a single class" : "is constant")}, so there is nothing to fit.");
        if (folds is not null) Plan.Arrange(folds, y, Options.Family, workspace);
    }
}
