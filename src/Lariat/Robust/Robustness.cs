namespace Lariat;

/// <summary>An estimate, such as a mean or a median, from a sample.</summary>
public delegate double SampleEstimator(ReadOnlySpan<double> sample);

/// <summary>A line from predictors and a response.</summary>
public delegate LinearModel RegressionEstimator(MatrixView x, ReadOnlySpan<double> y);

/// <summary>Measures of how much say a few bad rows have in an estimator.</summary>
public static class Robustness
{
    /// <summary>Tukey's sensitivity curve, (n + 1)·(T(sample and v) − T(sample)), at each added value v.</summary>
    public static double[] SensitivityCurve(SampleEstimator estimator, ReadOnlySpan<double> sample, ReadOnlySpan<double> added)
    {
        ArgumentNullException.ThrowIfNull(estimator);
        double[] curve = new double[added.Length], enlarged = [.. sample, 0];
        double before = estimator(sample);
        for (int k = 0; k < curve.Length; k++)
        {
            enlarged[^1] = added[k];
            curve[k] = enlarged.Length * (estimator(enlarged) - before);
        }

        return curve;
    }

    /// <summary>The sensitivity curve of a regression: n + 1 times the change in its coefficients when one row joins the data.</summary>
    /// <param name="estimator">Any fit.</param>
    /// <param name="x">The predictors.</param>
    /// <param name="y">The response.</param>
    /// <param name="addedX">The predictors of the rows to add, one at a time.</param>
    /// <param name="addedY">Their responses.</param>
    /// <returns>A row for each added row, holding the intercept's change and then each coefficient's.</returns>
    /// <exception cref="ArgumentException">The sizes do not match.</exception>
    public static Matrix SensitivityCurve(RegressionEstimator estimator, MatrixView x, ReadOnlySpan<double> y, MatrixView addedX, ReadOnlySpan<double> addedY)
    {
        ArgumentNullException.ThrowIfNull(estimator);
        Check.PerRow(y, x.Rows);
        Check.PerRow(addedY, addedX.Rows);
        Check.That(addedX.Columns == x.Columns, nameof(addedX), $"addedX has {addedX.Columns} columns, but x has {x.Columns}.");
        double[] before = Parameters(estimator(x, y)), responses = [.. y, 0];
        Matrix enlarged = new(x.Rows + 1, x.Columns), curve = new(addedX.Rows, before.Length);
        x.CopyTo(enlarged.Span.Slice(0, 0, x.Rows, x.Columns));
        for (int k = 0; k < addedX.Rows; k++)
        {
            addedX.Slice(k, 0, 1, x.Columns).CopyTo(enlarged.Span.Slice(x.Rows, 0, 1, x.Columns));
            responses[^1] = addedY[k];
            double[] after = Parameters(estimator(enlarged, responses));
            for (int j = 0; j < before.Length; j++) curve[k, j] = responses.Length * (after[j] - before[j]);
        }

        return curve;
    }

    /// <summary>
    /// The finite-sample breakdown point: the least share of rows in general position whose replacement can move the fit without bound.
    /// It is min(n − h + 1, h − p + 1) / n for a trimmed fit that keeps h rows, and ⌈(n − p)/2⌉ / n for MM.
    /// For an M-estimator it is 1/n, as for least squares and quantile regression, since one row with outlying predictors is
    /// enough; a trimmed start helps in practice, but guarantees no more.
    /// </summary>
    /// <param name="options">The estimator.</param>
    /// <param name="rows">n.</param>
    /// <param name="columns">The number of predictors, which with any intercept makes p.</param>
    /// <exception cref="ArgumentException">The options are not valid, or there are no more rows than coefficients.</exception>
    public static double BreakdownPoint(RobustOptions options, int rows, int columns)
    {
        ArgumentNullException.ThrowIfNull(options);
        options.Validate();
        int p = columns + (options.Intercept ? 1 : 0);
        Check.That(columns >= 0 && p > 0 && rows > p, nameof(rows), $"There must be at least one coefficient and more rows, not {p} and {rows}.");
        if (options.Method == RobustMethod.MM) return Math.Ceiling((rows - p) / 2.0) / rows;
        int kept = options.KeptRows(rows, p);
        return (options.IsTrimmed ? Math.Min(rows - kept, kept - p) + 1.0 : 1) / rows;
    }

    /// <summary>
    /// Measures any estimator's breakdown point on a sample: the least share of its values whose replacement by one far value carries the
    /// estimate along. Other replacements might do so sooner, so this is an upper bound. It is 1 if nothing less moves the estimate.
    /// </summary>
    /// <exception cref="ArgumentException">The sample is empty or not finite.</exception>
    public static double BreakdownPoint(SampleEstimator estimator, ReadOnlySpan<double> sample)
    {
        ArgumentNullException.ThrowIfNull(estimator);
        Check.That(!sample.IsEmpty, nameof(sample), $"The sample is empty.");
        Check.Finite(sample);
        double[] spoilt = sample.ToArray();
        double clean = estimator(sample), near = 1e6 * (1 + Vectors.MaxAbs(sample));
        for (int count = 1; count < spoilt.Length; count++)
        {
            // A bounded estimate stops moving once the values are far; one that has broken down follows them a million times further.
            if (!(Shift(count, 1e6 * near) <= 1e3 * Shift(count, near)) || !(Shift(count, -1e6 * near) <= 1e3 * Shift(count, -near)))
                return (double)count / spoilt.Length;
        }

        return 1;

        double Shift(int count, double value)
        {
            spoilt.AsSpan(0, count).Fill(value);
            return Math.Abs(estimator(spoilt) - clean) + (1e-9 * near);
        }
    }

    private static double[] Parameters(LinearModel model) => [model.Intercept, .. model.Coefficients];
}
