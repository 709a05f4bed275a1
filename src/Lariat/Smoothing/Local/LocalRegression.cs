namespace Lariat;

/// <summary>
/// Local regression (loess) in one to four dimensions. With degree 0 it is the Nadaraya–Watson average, and with a boxcar kernel
/// too, the mean of the nearest neighbours. No n × n matrix is ever formed.
/// </summary>
public static class LocalRegression
{
    private const int MostDirectRows = 10_000;
    private const int CheckedRows = 64;

    // An outlier keeps a trace of weight, so that a neighbourhood of nothing else still has a fit.
    private const double LeastRobustness = 1e-100;

    /// <summary>Fits a local regression. A neighbourhood that cannot support the degree gets a lower one.</summary>
    /// <param name="x">Any <see cref="LocalOptions.VaryingColumns"/>, then one to four predictors; one row an observation.</param>
    /// <param name="y">The response.</param>
    /// <param name="options">The neighbourhood, the degree and the kernel; by default those of R's loess.</param>
    /// <param name="weights">Each row's weight; 1 if left out. A row of weight 0 plays no part.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid; the message gives the place or the allowed range.</exception>
    public static LocalModel Fit(MatrixView x, ReadOnlySpan<double> y, LocalOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        options ??= new();
        options.Validate();
        Check.Observations(x.Rows, y, weights);
        Check.Finite(x);
        var shape = new LocalShape(x.Columns - options.VaryingColumns, options.VaryingColumns, options.Degree, options.Kernel);
        Check.That(shape.Dimensions is >= 1 and <= LocalShape.MostDimensions, nameof(x),
            $"Local regression takes 1 to {LocalShape.MostDimensions} predictors, not {shape.Dimensions}.");
        Check.That(shape.Varying <= LocalShape.MostVarying, nameof(x), $"At most {LocalShape.MostVarying} coefficients can vary, not {shape.Varying}.");
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var rows = LocalRows.Sort(x, y, weights, shape.Varying, options.Standardize, workspace, out _);
        if (!double.IsFinite(Vectors.Dot(rows.X.Data, rows.X.Data) + Vectors.Dot(rows.Y, rows.Y))) Check.Overflow();

        (double Span, LocalShape Shape)[] candidates = options.Bandwidth is { } bandwidth ? [(double.NaN, shape with { Reach = bandwidth })]
            : options.Neighbours is { } neighbours ? [((double)neighbours / rows.Count, shape.WithNeighbours(neighbours, rows.Count))]
            : [.. (options.Spans ?? [options.Span ?? LocalOptions.DefaultSpan]).Select(span => (span, shape.WithSpan(span, rows.Count)))];
        var pass = new LocalPass(rows.Count);
        LocalModel[] fits = [.. candidates.Select((candidate, index) =>
            FitOne(rows, candidate.Shape, candidate.Span, options, pass, workspace, done => options.Progress?.Report((index + done) / candidates.Length)))];
        LocalModel best = fits.MinBy(fit => double.IsNaN(fit.Summary.LeaveOneOut) ? double.PositiveInfinity : fit.Summary.LeaveOneOut)!;
        return new(best.Shape, best.Scaling, best.Field, best.Summary, [.. fits.Select(fit => fit.Summary)]);
    }

    /// <summary>Fits every training set, choosing among any spans again, and scores its test rows by the options' measure.</summary>
    /// <exception cref="ArgumentException">The data, the folds or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, Folds folds, LocalOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        options ??= new();
        options.Validate();
        fixed (double* origin = x)
        {
            return SmootherFold.CrossValidate(new(ColumnMatrix.Over(origin, x), y, weights, []), folds, options, options.Measure, training =>
                (Fit(training.X.Doubles!.View, training.Y, options.InFold(), training.Weights), true));
        }
    }

    private static LocalModel FitOne(LocalRows given, LocalShape shape, double span, LocalOptions options, LocalPass pass, Workspace workspace,
        Action<double> progress)
    {
        bool interpolates = options.Surface == LocalSurface.Interpolated || (options.Surface == LocalSurface.Automatic && given.Count > MostDirectRows);
        LocalRows rows = given;
        for (int iteration = 0; ; iteration++)
        {
            var direct = new DirectField(rows, shape);
            LocalField field = interpolates ? Interpolate(direct, shape, workspace) : direct;
            pass.Run(field, rows, shape, workspace, done => progress((iteration + done) / (options.RobustIterations + 1.0)));
            if (iteration < options.RobustIterations)
            {
                rows = given with { Weights = RobustWeights(given, pass.Fitted, workspace) };
                continue;
            }

            double error = interpolates ? InterpolationError(direct, shape, pass.Fitted, workspace) : 0;
            return new(shape, rows.Scaling, field, Summarize(given, rows.Weights, pass) with { Span = span, InterpolationError = error }, []);
        }
    }

    /// <summary>A grid that serves every row needs none of them kept.</summary>
    private static LocalField Interpolate(DirectField direct, LocalShape shape, Workspace workspace)
    {
        (PatchedField field, int patches) = GridRefinement.Run(direct, shape, rowsPerNode: 1, workspace);
        return patches > 0 ? field : field.Grid;
    }

    private static double[] RobustWeights(LocalRows rows, double[] fitted, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sizes = workspace.Doubles(rows.Count);
        for (int i = 0; i < sizes.Length; i++) sizes[i] = Math.Abs(rows.Y[i] - fitted[i]);
        double limit = 6 * OrderStatistics.Median(sizes, workspace);

        // Where most rows are fitted exactly, their rounding errors must not count as outliers.
        for (int i = 0; i < sizes.Length; i++) sizes[i] = Math.Abs(rows.Y[i]);
        limit = Math.Max(limit, 1e-12 * OrderStatistics.Median(sizes, workspace));
        double[] weights = new double[rows.Count];
        for (int i = 0; i < weights.Length; i++)
        {
            double size = Math.Abs(rows.Y[i] - fitted[i]), rest = 1 - (size / limit * (size / limit));
            weights[i] = rows.Weights[i] * (size <= 0.001 * limit ? 1 : size > 0.999 * limit ? LeastRobustness : rest * rest);
        }

        return weights;
    }

    private static LocalSummary Summarize(LocalRows rows, double[] fitWeights, LocalPass pass)
    {
        double trace = 0, variances = 0, squares = 0, slopes = 0, errors = 0, largest = 0;
        for (int i = 0; i < rows.Count; i++)
        {
            double residual = rows.Y[i] - pass.Fitted[i], leverage = Math.Min(1, fitWeights[i] * pass.Leverages[i]), error = residual / (1 - leverage);
            (trace, variances, largest) = (trace + leverage, variances + (fitWeights[i] * pass.Variances[i]), Math.Max(largest, leverage));
            errors += rows.Weights[i] * error * error;

            // An M-estimate's variance is E ψ² / (E ψ′)². For the bisquare with weight b², ψ′ = b(5b − 4); both are plain when b = 1.
            double robustness = fitWeights[i] / rows.Weights[i], influence = robustness * residual;
            (squares, slopes) = (squares + (rows.Weights[i] * influence * influence), slopes + (5 * robustness) - (4 * Math.Sqrt(robustness)));
        }

        double left = Math.Max(0, rows.Count - (2 * trace) + variances);
        return new()
        {
            DegreesOfFreedom = trace,
            EquivalentParameters = variances,
            ResidualDegreesOfFreedom = left,
            Sigma = left > 1e-9 * rows.Count && slopes > 0 ? Math.Sqrt(squares / left) * rows.Count / slopes : double.NaN,
            LeaveOneOut = largest < 1 - 1e-9 ? errors / Vectors.Sum(rows.Weights) : double.NaN,
        };
    }

    private static double InterpolationError(DirectField direct, LocalShape shape, double[] fitted, Workspace workspace)
    {
        Span<double> row = stackalloc double[1 + shape.Columns], exact = stackalloc double[shape.Linear];
        double largest = 0;
        for (int k = 0; k < CheckedRows; k++)
        {
            int i = (int)((k + 0.5) / CheckedRows * fitted.Length);
            workspace.Cancellation.ThrowIfCancellationRequested();
            direct.Rows.Read(i, row);
            direct.At(row[shape.Linear..], exact, workspace);
            largest = Math.Max(largest, Math.Abs(shape.Fit(exact, row[..shape.Linear]) - fitted[i]));
        }

        return largest;
    }
}
