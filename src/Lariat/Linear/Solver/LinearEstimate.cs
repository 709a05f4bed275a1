using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>What a least-squares or GLM solver found, in buffers that are reused from one fit to the next.</summary>
internal sealed class LinearEstimate
{
    private double[] _solution = [];
    private double[] _coefficients = [];
    private double[] _errors = [];

    public LinearFactor Factor { get; } = new();

    public Moments Moments { get; } = new();

    public Likelihood Likelihood { get; set; } = Likelihood.Gaussian;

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

    /// <summary>The sum of the squared Pearson residuals, which for least squares is the deviance.</summary>
    public double Pearson { get => Likelihood.IsQuadratic ? Deviance : field; set; }

    public double NullDeviance { get; set; }

    public double LogLikelihood { get; set; }

    public double LeaveOneOut { get; set; }

    public int Iterations { get; set; }

    public bool Converged { get; set; }

    public bool Separated { get; set; }

    public List<int> SeparatingColumns { get; } = [];

    public long ResidualDegreesOfFreedom => Rows - Factor.Rank;

    public double Sigma => Likelihood.Sigma(Pearson, ResidualDegreesOfFreedom);

    /// <summary>Refuses more coefficients than rows, unless the columns depend on each other so much that some rows are left over.</summary>
    public static void CheckDetermined(in WeightedRows data, long count, LinearOptions options, Workspace workspace)
    {
        int coefficients = data.X.Columns + (options.Intercept ? 1 : 0);
        CheckRows(count >= coefficients || !RowRank.IsFull(data, [], options.Intercept, options.RankTolerance, workspace),
            count, coefficients, options.Intercept);
    }

    public static void CheckRows(bool areEnough, long rows, int coefficients, bool hasIntercept) => Check.That(areEnough, "x",
        $"There are fewer rows ({rows:N0}) than columns ({coefficients:N0}{(hasIntercept ? ", with the intercept" : "")}), "
        + $"so the coefficients are not determined; use fewer terms, or a penalised fit such as the lasso.");

    public void Reset(Likelihood likelihood, long rows, int predictors, bool hasIntercept)
    {
        (Likelihood, Rows, LeaveOneOut, Iterations, Converged, Separated) = (likelihood, rows, double.NaN, 0, true, false);
        SeparatingColumns.Clear();
        Factor.Reset(predictors, hasIntercept);
        Buffers.Filled(ref _solution, predictors + 1, 0);
    }

    /// <summary>Withdraws convergence if some of these rows, whose weights must be given, have reached the <see cref="DomainEdge"/>.</summary>
    public void ExamineEdge(Observations data, ReadOnlySpan<double> links, Workspace workspace)
    {
        if (!Converged || DomainEdge.Nearest(Likelihood, data.Y, data.Weights, links) is not { } edge) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> row = workspace.Doubles(data.X.Columns);
        for (int j = 0; j < row.Length; j++) row[j] = data.X.At(edge.Row, j);
        Factor.Invert(workspace);

        // Standard errors are taken for weights that average 1.
        double dispersion = (Likelihood.EstimatesDispersion ? Deviance : Weight) / Rows;
        Converged = !edge.IsReached(Math.Sqrt(dispersion) * Factor.Columns.Spread(Factor.Inverse, row));
    }

    /// <summary>Lays the solution out by the columns of X, with standard errors.</summary>
    [MethodImpl(Simd.Hot)]
    public void Finish(Workspace workspace)
    {
        Factor.Invert(workspace);
        KeptColumns z = Factor.Columns;
        MatrixView inverse = Factor.Inverse;
        if (z.Kept.IsEmpty) NullDeviance = Deviance;
        double scale = Likelihood.EstimatesDispersion ? Sigma : 1;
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
    public EstimatedLinearModel ToModel() => new(
        new(Intercept, Coefficients, Likelihood.Frozen()), Sigma, Likelihood.TestDegrees(ResidualDegreesOfFreedom), Factor.Columns, Factor.Inverse);
}
