namespace Lariat;

/// <summary>What a least-squares or GLM solver found, in buffers that are reused from one fit to the next.</summary>
internal sealed class LinearEstimate
{
    private double[] _solution = [];
    private double[] _coefficients = [];
    private double[] _errors = [];

    public LinearFactor Factor { get; } = new();

    public Moments Moments { get; } = new();

    public Family Family { get; private set; }

    /// <summary>The number of rows of positive weight.</summary>
    public long Rows { get; private set; }

    public double Weight { get; set; }

    /// <summary>The coefficients of the factor's shifted columns.</summary>
    public Span<double> Solution => _solution.AsSpan(0, Factor.Rank);

    public double Intercept { get; set; }

    public double InterceptError { get; private set; }

    /// <summary>Zero for a dependent column.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients.AsSpan(0, Factor.Predictors);

    /// <summary>NaN for a dependent column.</summary>
    public ReadOnlySpan<double> StandardErrors => _errors.AsSpan(0, Factor.Predictors);

    public double Deviance { get; set; }

    public double NullDeviance { get; set; }

    public double LogLikelihood { get; set; }

    public double LeaveOneOut { get; set; }

    public int Iterations { get; set; }

    public bool Converged { get; set; }

    public bool Separated { get; set; }

    public List<int> SeparatingColumns { get; } = [];

    public long ResidualDegreesOfFreedom => Rows - Factor.Rank;

    public double Sigma => Family == Family.Gaussian && ResidualDegreesOfFreedom > 0 ? Math.Sqrt(Deviance / ResidualDegreesOfFreedom) : double.NaN;

    public static long CountRows(int rows, ReadOnlySpan<double> weights) => rows - weights.Count(0.0);

    /// <exception cref="ArgumentException">There are fewer rows than coefficients.</exception>
    public void Reset(Family family, long rows, int predictors, bool hasIntercept)
    {
        int coefficients = predictors + (hasIntercept ? 1 : 0);
        Check.That(rows >= coefficients, "x",
            $"There are fewer rows ({rows:N0}) than columns ({coefficients:N0}{(hasIntercept ? ", with the intercept" : "")}), "
            + $"so the coefficients are not determined; use fewer terms, or a penalised fit such as the lasso.");
        (Family, Rows, LeaveOneOut, Iterations, Converged, Separated) = (family, rows, double.NaN, 0, true, false);
        SeparatingColumns.Clear();
        Factor.Reset(predictors, hasIntercept);
        Buffers.Filled(ref _solution, predictors + 1, 0);
    }

    /// <summary>Lays the solution out by the columns of X, with standard errors.</summary>
    public void Finish()
    {
        ShiftedColumns z = Factor.Columns;
        MatrixView inverse = Factor.Inverse;
        if (z.Kept.IsEmpty) NullDeviance = Deviance;
        double scale = Family == Family.Gaussian ? Sigma : 1;
        Span<double> coefficients = Buffers.Filled(ref _coefficients, Factor.Predictors, 0),
            errors = Buffers.Filled(ref _errors, Factor.Predictors, double.NaN);
        InterceptError = z.Lead > 0 ? scale * z.Spread(inverse, []) : double.NaN;
        for (int i = z.Lead; i < z.Size; i++)
        {
            // Relative to the diagonal, so that no choice of units overflows the squares.
            double diagonal = inverse.At(i, i), reciprocal = 1 / diagonal, sum = 0;
            for (int j = i; j < z.Size; j++) sum += inverse.At(i, j) * reciprocal * (inverse.At(i, j) * reciprocal);
            (coefficients[z.Kept[i - z.Lead]], errors[z.Kept[i - z.Lead]]) = (_solution[i], scale * diagonal * Math.Sqrt(sum));
        }
    }

    /// <summary>The model, as an immutable copy.</summary>
    public EstimatedLinearModel ToModel() => new(new(Intercept, Coefficients, Family), Sigma,
        Family == Family.Gaussian ? ResidualDegreesOfFreedom : double.PositiveInfinity, Factor.Columns, Factor.Inverse);
}
