namespace Lariat;

/// <summary>A fit by <see cref="LeastSquares"/> or <see cref="Glm"/>, with its inference. It is immutable and keeps nothing of the rows.</summary>
public sealed class LinearFit
{
    private readonly double _weight;
    private readonly double[] _solution;

    internal LinearFit(LinearEstimate estimate)
    {
        (Model, _solution, _weight, Rows) = (estimate.ToModel(), estimate.Solution.ToArray(), estimate.Weight, estimate.Rows);
        (Deviance, NullDeviance, LogLikelihood, LeaveOneOut) = (estimate.Deviance, estimate.NullDeviance, estimate.LogLikelihood, estimate.LeaveOneOut);
        (Iterations, Converged, Separated) = (estimate.Iterations, estimate.Converged, estimate.Separated);
        SeparatingColumns = [.. estimate.SeparatingColumns];
        DependentColumns = [.. Enumerable.Range(0, Model.Columns).Except(Model.Shifted.Kept.ToArray())];
        double freedom = Model.IntervalDegreesOfFreedom;
        List<CoefficientRow> table = Model.HasIntercept ? [new(estimate.Intercept, estimate.InterceptError, freedom)] : [];
        for (int j = 0; j < Model.Columns; j++)
            table.Add(new(Model.Shifted.Kept.BinarySearch(j) < 0 ? double.NaN : estimate.Coefficients[j], estimate.StandardErrors[j], freedom));
        Table = table.AsReadOnly();
    }

    /// <summary>The model, which predicts with a coefficient of zero for each dependent column.</summary>
    public EstimatedLinearModel Model { get; }

    /// <summary>The family; Gaussian for least squares.</summary>
    public Family Family => Model.Family;

    /// <summary>The intercept, if there is one, and then each column: t tests for a Gaussian response, and otherwise z tests.</summary>
    public IReadOnlyList<CoefficientRow> Table { get; }

    /// <summary>The columns, from 0, that were left out because earlier ones span them.</summary>
    public IReadOnlyList<int> DependentColumns { get; }

    /// <summary>n, the number of rows of positive weight.</summary>
    public long Rows { get; }

    /// <summary>k, the number of coefficients estimated, the intercept included.</summary>
    public int Rank => _solution.Length;

    /// <summary>n − k.</summary>
    public long ResidualDegreesOfFreedom => Rows - Rank;

    /// <summary>The deviance, which for least squares is the weighted residual sum of squares.</summary>
    public double Deviance { get; }

    /// <summary>The deviance with only the intercept, if there is one, and the offset.</summary>
    public double NullDeviance { get; }

    /// <summary>√(deviance / (n − k)) for a Gaussian response; otherwise NaN.</summary>
    public double Sigma => Model.Sigma;

    /// <summary>1 − deviance / null deviance.</summary>
    public double RSquared => NullDeviance > 0 ? Math.Max(0, 1 - (Deviance / NullDeviance)) : double.NaN;

    /// <summary><see cref="RSquared"/> with each deviance divided by its degrees of freedom.</summary>
    public double AdjustedRSquared => ResidualDegreesOfFreedom > 0 ? 1 - ((1 - RSquared) * (Rows - Model.Shifted.Lead) / ResidualDegreesOfFreedom) : double.NaN;

    /// <summary>The F or likelihood-ratio test of all the columns together.</summary>
    public NestedTest Overall => NestedTest.Of(Family, Rank - Model.Shifted.Lead, NullDeviance - Deviance, Deviance, ResidualDegreesOfFreedom);

    /// <summary>The maximised log-likelihood. It is NaN for a fit to weighted moments, which do not keep Σ log wᵢ.</summary>
    public double LogLikelihood { get; }

    /// <summary>−2·log-likelihood + 2 for each coefficient, and for a Gaussian response 2 for the variance.</summary>
    public double Aic => (2 * Parameters) - (2 * LogLikelihood);

    /// <summary><see cref="Aic"/> with log n in place of 2.</summary>
    public double Bic => (Math.Log(Rows) * Parameters) - (2 * LogLikelihood);

    /// <summary>
    /// Σ wᵢ(rᵢ / (1 − hᵢ))² / Σ wᵢ, the leave-one-out mean squared error of least squares. It is NaN for other families, for a fit to
    /// moments, if it was not asked for, and if a row has leverage 1.
    /// </summary>
    public double LeaveOneOut { get; }

    /// <summary>Generalised cross-validation: deviance / Σ wᵢ / (1 − k/n)².</summary>
    public double Gcv => ResidualDegreesOfFreedom > 0 ? Deviance / _weight * Math.Pow((double)Rows / ResidualDegreesOfFreedom, 2) : double.NaN;

    /// <summary>The Newton steps of a GLM, or the refinement passes of least squares.</summary>
    public int Iterations { get; }

    /// <summary>False if a GLM is separated or ran out of steps, or if least squares is too ill-conditioned to give six digits.</summary>
    public bool Converged { get; }

    /// <summary>Whether some rows can be fitted perfectly, so that the likelihood has no maximum and some coefficients are infinite.</summary>
    public bool Separated { get; }

    /// <summary>If <see cref="Separated"/>, the columns responsible, from 0; none if the response is constant.</summary>
    public IReadOnlyList<int> SeparatingColumns { get; }

    internal ReadOnlySpan<double> Solution => _solution;

    private int Parameters => Rank + (Family == Family.Gaussian ? 1 : 0);

    /// <summary>Residuals, leverages and influence. The arguments must be those that the fit was given.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or are not of the fit's size.</exception>
    public LinearDiagnostics Diagnose(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        Check.Observations(x.Rows, y, weights, offset);
        Check.Response(Family, y);
        Check.Finite(x);
        Check.That(x.Columns == Model.Columns && LinearEstimate.CountRows(x.Rows, weights) == Rows, nameof(x),
            $"x is {x.Rows} × {x.Columns}, but the fit was to {Rows} rows of positive weight and {Model.Columns} columns.");
        return new(this, x, y, weights, offset);
    }
}
