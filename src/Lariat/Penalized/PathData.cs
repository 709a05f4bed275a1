namespace Lariat;

/// <summary>The data of one call, checked and prepared once, which every training set and every thread then only reads.</summary>
internal sealed class PathData(PathSettings settings)
{
    // Below this the cross-products are too small to matter; above it they cost more than a working set's passes over the rows.
    private const int AlwaysCovariance = 64;
    private const int MostCovarianceColumns = 4000;
    private const int MostKernelRows = 2000;

    // A sketch that only screens few columns, or that comes beside a packed copy, is not worth more memory than this many floats.
    private const int MostSketchedBesides = 1 << 24;

    // With fewer columns or entries, a pass is not bound by reading them.
    private const int FewestSteeredColumns = 32;
    private const int FewestSteeredEntries = 1 << 16;

    // A column with a far smaller penalty than the others would swamp their part in the products of rows.
    private const double SmallestKernelFactor = 1e-4;

    private readonly PackedColumns _packed = new();
    private readonly Pool<HeldOutTimes>? _scorers = settings.Likelihood.IsSurvival ? new(() => new()) : null;
    private readonly ColumnMatrix _withResponses = new();
    private readonly DenseBlock<double> _earlierResponses = new();
    private bool _hasRows;
    private double[] _response = [];
    private double[] _weights = [];
    private double[] _rootWeights = [];
    private double[] _offset = [];
    private int _weightCount;
    private int _offsetCount;

    public PathSettings Settings { get; } = settings;

    public ElasticNetOptions Options { get; } = settings.Options;

    public Likelihood Likelihood { get; } = settings.Likelihood;

    public PathForm Form { get; private set; }

    /// <summary>The predictors; packed for many passes, unless the form reads them once.</summary>
    public ColumnMatrix X { get; private set; } = new();

    /// <summary>Whether passes cost so much beside the columns' cross-products that it pays to admit columns in a few large batches.</summary>
    public bool IsTall { get; private set; }

    /// <summary>Whether the passes that cannot be a solver's last are made over the <see cref="Sketch"/>.</summary>
    public bool IsSteeredBySketch { get; private set; }

    public int Rows { get; private set; }

    public int Columns { get; private set; }

    /// <summary>The number of linear predictors.</summary>
    public int Classes { get; private set; }

    /// <summary>The number of columns of <see cref="Response"/>.</summary>
    public int Responses { get; private set; } = 1;

    /// <summary>The number of rows of positive weight, or of such events, and the sum of the weights.</summary>
    public (double Count, double Weight) SampleSize { get; private set; }

    public ColumnGroups Groups { get; } = new(settings.Options.Groups, settings.JoinsClasses);

    public FoldPlan Plan { get; } = new();

    public SplitMoments Moments { get; } = new();

    public Sketch Sketch { get; } = new();

    public WarmStart WarmStart { get; } = new();

    /// <summary>For a Cox model.</summary>
    public EventTimes Times { get; } = new();

    public Scoring Scoring => new(Likelihood) { Times = Times, Scorers = _scorers };

    /// <summary>Column after column. A least-squares response has had its offset taken off.</summary>
    public ReadOnlySpan<double> Response => _response.AsSpan(0, Rows * Responses);

    public ReadOnlySpan<double> Weights => _weights.AsSpan(0, _weightCount);

    public ReadOnlySpan<double> Offset => _offset.AsSpan(0, _offsetCount);

    /// <summary>For the covariance form.</summary>
    public MomentValidation Validation => _hasRows ? new(WeightedRows, Weights, Plan, Moments) { Responses = Response } : new(default, [], null, Moments);

    public int Splits => _hasRows ? Plan.Splits : Moments.Splits;

    /// <summary>Moments have one response, so any others come last among the predictors.</summary>
    private WeightedRows WeightedRows => new(Responses > 1 ? _withResponses : X, Response[^Rows..], _rootWeights.AsSpan(0, _weightCount));

    /// <summary>Ridge has no zeros for a working set to leave out, so on wide data it is solved over the rows if it is unconstrained.</summary>
    public PathForm FormAt(double alpha) =>
        alpha == 0 && Form == PathForm.Rows && X.IsDense && Likelihood.IsQuadratic && !Likelihood.HasSeveralLinks && !Groups.Exist
        && Options is { Standardize: true, Relax: null, Adaptive: false, Criterion: null }
        && Settings is { HasBounds: false, HasUnpenalized: false, SmallestFactor: >= SmallestKernelFactor }
        && Rows <= Math.Min(Columns / 3, MostKernelRows) ? PathForm.Kernel : Form;

    public void Load(Observations data, Folds? folds, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (X, _hasRows) = (data.X, true);
        Check.That(data.Survival is not null == Likelihood.IsSurvival, "y", $"The Cox family and a response of SurvivalTimes go together.");
        Check.That(data.Responses == 1 || Likelihood is { IsQuadratic: true, HasSeveralLinks: true }, "y", $"Several responses need the MultiGaussian family.");
        data.Validate();
        Responses = data.Responses;
        if (data.Survival is not null) Times.Load(data.Survival, X.Rows, workspace);
        LoadRows(X.Rows, X.Columns, data.Y, data.Weights, data.Offset, folds, workspace);
        ReadOnlySpan<int> all = ChosenColumns.All(Columns, [], workspace).Columns;
        double squares = (double)Columns * Columns;
        bool isNarrow = Columns <= AlwaysCovariance || (Columns <= Math.Min(Rows, MostCovarianceColumns) && squares <= 4 * X.Entries(all));
        Form = Likelihood.IsQuadratic && isNarrow && Check.HasRoomFor(squares, copies: folds is null ? 6 : 20) ? PathForm.Covariance : PathForm.Rows;
        if (Form == PathForm.Covariance)
        {
            Vectors.SquareRoot(data.Weights, Buffers.Sized(ref _rootWeights, data.Weights.Length));
            _withResponses.Clear(Rows);
            foreach (ColumnBlock block in X.Blocks) _withResponses.Add(block);
            Response[..^Rows].CopyTo(_earlierResponses.Own(Rows, Responses - 1));
            _withResponses.Add(_earlierResponses);
            Moments.Load(WeightedRows, folds is null ? null : Plan, workspace);
            return;
        }

        // The memory to spare for large data is one more X: a packed copy if the caller's is by rows or holds small integers, and otherwise a sketch.
        IsTall = X.IsDense ? Rows >= 8.0 * Columns : X.PassCost(all) >= 2 * squares;
        X = _packed.Pack(X, workspace);
        double entries = (double)Rows * Columns;
        bool isUncopied = X.Doubles is not null && X.Doubles == data.X.Doubles, isSmall = entries <= MostSketchedBesides;
        bool screens = isUncopied && (!isNarrow || (Columns > AlwaysCovariance && isSmall)) && Settings.Alphas is not [0];
        IsSteeredBySketch = IsTall && X.IsDense && !Likelihood.IsQuadratic && !Likelihood.IsSurvival && (isUncopied || isSmall)
            && Columns >= FewestSteeredColumns && entries >= FewestSteeredEntries && X.PassCost(all) > 0.9 * entries && Settings.MostPoints > 1;
        Sketch.Prepare(screens || IsSteeredBySketch ? X : null, workspace);
        IsSteeredBySketch &= Sketch.IsOn;
    }

    public void Load(FoldMoments moments, Workspace workspace)
    {
        Moments.Load(moments, workspace);
        LoadMoments();
    }

    public void Load(RollingWindow window)
    {
        Moments.Total.CopyFrom(window.Moments);
        LoadMoments();
    }

    private void LoadMoments()
    {
        Check.That(Likelihood is { IsQuadratic: true, HasSeveralLinks: false }, "options",
            $"Moments are enough for a Gaussian path with the identity link, but not for a {Options.Family} one with the {Likelihood.Link.Word()} link.");
        (Form, _hasRows) = (PathForm.Covariance, false);
        (Rows, Columns, Classes) = ((int)Math.Min(Moments.Total.Rows, int.MaxValue), Moments.Total.Predictors, 1);
        SampleSize = (Moments.Total.Rows, Moments.Total.Weight);
        LoadColumns();
        Check.That(Moments.Total.StandardDeviation(Columns) > 0, "moments", $"The response is constant, so there is nothing to fit.");
    }

    private void LoadRows(int rows, int columns, ReadOnlySpan<double> y, ReadOnlySpan<double> weights,
        ReadOnlySpan<double> offset, Folds? folds, Workspace workspace)
    {
        (Rows, Columns, Classes) = (rows, columns, Likelihood.IsQuadratic ? Responses : Check.Response(Likelihood, y));
        LoadColumns();
        int count = 0;
        for (int i = 0; i < rows && Options.Criterion is not null; i++)
            count += (weights.IsEmpty || weights[i] > 0) && (!Likelihood.IsSurvival || y[i] > 0) ? 1 : 0;
        SampleSize = (count, weights.IsEmpty ? rows : Vectors.Sum(weights));
        Check.That((long)Math.Max(rows + 8, columns) * Classes < Array.MaxLength, nameof(y), $"{Classes} classes are too many for data of this size.");
        Check.That(offset.IsEmpty || !Likelihood.HasSeveralLinks || Likelihood.IsQuadratic, nameof(offset),
            $"An offset that all classes share has no effect on a multinomial model.");

        bool subtract = Likelihood.IsQuadratic && !offset.IsEmpty;
        (_weightCount, _offsetCount) = (weights.Length, subtract ? 0 : offset.Length);
        y.CopyTo(Buffers.Sized(ref _response, y.Length));
        weights.CopyTo(Buffers.Sized(ref _weights, _weightCount));
        for (int top = 0; top < y.Length && subtract; top += rows) Vectors.AddScaled(-1, offset, _response.AsSpan(top, rows));
        if (!subtract) offset.CopyTo(Buffers.Sized(ref _offset, _offsetCount));

        int first = Math.Max(0, weights.IndexOfAnyExcept(0.0));
        bool varies = Likelihood.IsSurvival || (_offsetCount > 0 && Likelihood.Escape(_response[first]) == 0);
        for (int top = 0; top < y.Length; top += rows)
        {
            for (int i = first; i < rows && !varies; i++) varies = _response[top + i] != _response[top + first] && (weights.IsEmpty || weights[i] > 0);
        }

        Check.That(varies, nameof(y), $"The response {(Likelihood.HasClasses ? "has a single class" : "is constant")}, so there is nothing to fit.");
        if (folds is not null) Plan.Arrange(folds, y[..rows], Likelihood, workspace);
    }

    private void LoadColumns()
    {
        Settings.CheckColumns(Columns);
        Groups.Load(Columns, Classes);
        for (int j = 0; j < Columns && Groups.Exist; j++)
        {
            if (Settings.Factor(j) != Settings.Factor(Groups.Around(j)[0]))
                throw new ColumnsException([Groups.Around(j)[0], j], names => $"One group has one penalty factor, but those of {names} differ.");
        }
    }
}
