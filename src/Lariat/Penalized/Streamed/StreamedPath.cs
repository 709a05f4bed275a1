namespace Lariat;

/// <summary>Fits and cross-validates a path on rows that are not held in memory. Every α, λ and fold shares each pass.</summary>
internal sealed class StreamedPath
{
    private const int MostPasses = 60;
    private const int UsualAnchors = 21;
    private const double MostHessianCells = 8e6;

    private readonly Dictionary<int, QuadraticModel> _models = [];
    private readonly Workspace _workspace;
    private readonly InterceptFit _intercept;

    private StreamedPath(StreamedRows rows, RowSample sample, ElasticNetOptions options, int[] folds)
    {
        (Rows, Sample, Folds) = (rows, sample, folds);
        _workspace = options.NewWorkspace();
        _intercept = new(sample, options.Intercept);
        Shifts = rows.Shifts(options.Intercept);
        RareColumns = rows.RareColumns();
        Data = new(new(options with { LambdaRatio = PathDriver.LambdaRatio(options, rows.Total.Rows, rows.Columns) }));
        Data.Load(new Observations(sample.X, sample.Y, sample.Weights, sample.Offset), null, _workspace);
        double cellsPerAnchor = Math.Pow(rows.Columns + 1, 2) * FoldSlots * Data.Settings.Alphas.Length;
        MostAnchors = (int)Math.Clamp(MostHessianCells / cellsPerAnchor, 4, UsualAnchors);
        double cellsPerPass = cellsPerAnchor * (MostAnchors + 1) * (1 + ((double)PathFits.StragglersPerAnchor / FoldSlots * Math.Min(folds.Length, 1)));
        Check.That(cellsPerPass < Array.MaxLength && Check.HasRoomFor(cellsPerPass, copies: 4), nameof(rows),
            $"The Hessians of {rows.Columns:N0} columns take more memory than there is here; a path on rows that are held in memory needs none.");
    }

    public StreamedRows Rows { get; }

    public RowSample Sample { get; }

    /// <summary>The settings and the groups of columns. Its rows are the sample's.</summary>
    public PathData Data { get; }

    /// <summary>Those that are left out in turn; none for a path alone.</summary>
    public int[] Folds { get; }

    public double[] Shifts { get; }

    public int[] RareColumns { get; }

    public int MostAnchors { get; }

    /// <summary>For weights that sum to 1.</summary>
    public double NullDeviance => _intercept.Deviance / Rows.Total.Weight;

    private int FoldSlots => Folds.Length == 0 ? 1 : Rows.Folds.FoldCount;

    public static ElasticNetPath Fit(StreamedRows rows, ElasticNetOptions options)
    {
        new PathSettings(options).CheckNothingToChoose();
        RowSample sample = Draw(rows, options);
        return sample.IsComplete ? ElasticNet.FitPath(sample.X, sample.Y, options, sample.Weights, sample.Offset)
            : new(new StreamedPath(rows, sample, options, []).Run()[0].Path);
    }

    public static CrossValidatedPath CrossValidate(StreamedRows rows, ElasticNetOptions options)
    {
        int[] folds = [.. Enumerable.Range(0, rows.Folds.FoldCount).Where(fold => rows.Folds[fold].Weight > 0)];
        Check.That(folds.Length >= 2, nameof(rows), $"Cross-validation needs rows in at least 2 folds.");
        Check.That(options.Measure != Measure.AreaUnderCurve, nameof(options),
            $"The AUC ranks all of a fold's rows together, which needs them in memory; use another measure.");
        RowSample sample = Draw(rows, options);
        if (sample.IsComplete) return ElasticNet.CrossValidate(sample.X, sample.Y, sample.Folds, options, sample.Weights, sample.Offset);

        (PathStore Path, FoldScores Scores)[] all = Array.ConvertAll(new StreamedPath(rows, sample, options, folds).Run(), fits => (fits.Path, fits.Score()));
        (PathStore path, FoldScores scores) = all.MinBy(result => result.Scores.BestLoss);
        scores.RequireChoice();
        scores.Note(all.All(result => result.Path.Converged && result.Scores.Converged));
        return new(new(path), new(scores));
    }

    /// <summary>A start for a fit without a penalty. A slight one keeps it finite where the sample is separated and the rows are not.</summary>
    public static LinearModel? StartOf(RowSample sample, GlmOptions options)
    {
        if (sample.X.Columns == 0) return null;
        var slight = new ElasticNetOptions
        {
            Family = options.Family,
            Link = options.Link,
            Power = options.Power,
            Theta = options.Theta,
            Intercept = options.Intercept,
            Threads = options.Threads,
            Cancellation = options.Cancellation,
        };
        return SlightlyPenalized(sample, slight);
    }

    /// <summary>The same for a path's fit without a penalty, on all the columns or only those that never have one.</summary>
    public LinearModel StartWithoutPenalty(bool hasAllColumns)
    {
        double FactorOf(int column) =>
            Data.Settings.Factor(column) is var own && (own == 0 || (hasAllColumns && double.IsFinite(own))) ? 1 : double.PositiveInfinity;
        return SlightlyPenalized(Sample, Data.Options with
        {
            PenaltyFactors = [.. Enumerable.Range(0, Rows.Columns).Select(FactorOf)],
            Alpha = 1,
            AlphaGrid = null,
            Lambdas = null,
            LambdaRatio = null,
            MaxNonzero = null,
            Progress = null,
        });
    }

    public double MeanDeviance(Evaluation ofAllRows) => Sample.Deviance(ofAllRows.Without().Loss) / Rows.Total.Weight;

    public QuadraticModel ModelWithout(int leftOut) => _models.TryGetValue(leftOut, out QuadraticModel? model) ? model
        : _models[leftOut] = new(Data, Rows.Training(leftOut, _workspace), leftOut, Shifts);

    private static LinearModel SlightlyPenalized(RowSample sample, ElasticNetOptions options)
    {
        ElasticNetPath path = ElasticNet.FitPath(sample.X, sample.Y, options with { LambdaCount = 20 }, sample.Weights, sample.Offset);
        return path.At(path.Points.Length - 1);
    }

    private static RowSample Draw(StreamedRows rows, ElasticNetOptions options)
    {
        var settings = new PathSettings(options);
        settings.CheckColumns(rows.Columns);
        Check.That(!settings.Likelihood.IsQuadratic, nameof(options), $"A Gaussian path with the identity link needs only one pass; fit it to moments.");
        string? unsuited = settings.Relaxes[^1] < 1 ? "A relaxed path"
            : options.Adaptive ? "An adaptive path"
            : options.Criterion is null ? null : "A criterion";
        Check.That(unsuited is null, nameof(options), $"{unsuited} of this family needs the rows read into memory.");
        return new(rows, settings.Likelihood);
    }

    private PathFits[] Run()
    {
        ElasticNetOptions options = Data.Options;
        PathFits[] paths = Array.ConvertAll(Data.Settings.Alphas, alpha =>
        {
            ElasticNetOptions rough = options with { Alpha = alpha, AlphaGrid = null, MaxNonzero = null, Tolerance = 1e-3, Progress = null };
            return new PathFits(this, alpha, ElasticNet.FitPath(Sample.X, Sample.Y, rough, Sample.Weights, Sample.Offset));
        });
        for (int pass = 0; pass < MostPasses && Pass(paths); pass++) options.Progress?.Report(1 - Math.Pow(0.7, pass + 1));
        options.Progress?.Report(1);
        return paths;
    }

    /// <summary>False if no fit needs one.</summary>
    private bool Pass(PathFits[] paths)
    {
        PathFit[][] open = Array.ConvertAll(paths, fits => fits.Open().ToArray());
        List<Probe> probes = [.. open.SelectMany(fits => fits).Select(fit => fit.Iterate.Trial!)];
        Probe? ofIntercept = _intercept.Iterate.Trial;
        if (ofIntercept is not null) probes.Add(ofIntercept);
        if (probes.Count == 0) return false;

        Evaluation[] found = new GradientPass(Data.Likelihood, Data.Options.Measure, FoldSlots, Shifts, RareColumns, [.. probes]).Evaluate(Rows);
        if (ofIntercept is not null) _intercept.Advance(found[^1]);
        for (int a = 0, first = 0; a < paths.Length; first += open[a++].Length) paths[a].Advance(open[a].Zip(found.Skip(first)), _workspace);
        return true;
    }
}
