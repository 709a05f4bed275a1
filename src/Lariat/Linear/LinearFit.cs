using System.Collections.ObjectModel;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A fit by <see cref="LeastSquares"/> or <see cref="Glm"/>, with its inference. It is immutable and keeps nothing of the rows.</summary>
public sealed partial class LinearFit
{
    private readonly double _weight;
    private readonly double[] _solution;
    private readonly EstimatedLinearModel _underFamily;

    internal LinearFit(LinearEstimate estimate)
    {
        (Model, _solution, _weight, Rows) = (estimate.ToModel(), estimate.Solution.ToArray(), estimate.Weight, estimate.Rows);
        (Deviance, NullDeviance, LogLikelihood, LeaveOneOut) = (estimate.Deviance, estimate.NullDeviance, estimate.LogLikelihood, estimate.LeaveOneOut);
        (Iterations, Converged, Separated, Pearson) = (estimate.Iterations, estimate.Converged, estimate.Separated, estimate.Pearson);
        SeparatingColumns = [.. estimate.SeparatingColumns];
        DependentColumns = [.. Enumerable.Range(0, Model.Columns).Except(Model.Shifted.Kept.ToArray())];
        _underFamily = Model;
        Table = Tabulate(estimate.InterceptError, estimate.StandardErrors);
    }

    /// <summary>The model, which predicts with a coefficient of zero for each dependent column.</summary>
    public EstimatedLinearModel Model { get; private set; }

    /// <summary>The family; Gaussian for least squares.</summary>
    public Family Family => Model.Family;

    /// <summary>The intercept, if there is one, and then each column: t tests where the dispersion is estimated, and otherwise z tests.</summary>
    public IReadOnlyList<CoefficientRow> Table { get; private set; }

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

    /// <summary>The root of a <see cref="Dispersion"/> that is estimated, which for least squares is √(deviance / (n − k)); otherwise NaN.</summary>
    public double Sigma => Model.Sigma;

    /// <summary>What the family's variance is multiplied by: Σ wᵢ(yᵢ − μᵢ)² / variance(μᵢ) over n − k, or 1 where the family fixes it.</summary>
    public double Dispersion => Model.Likelihood.EstimatesDispersion ? Sigma * Sigma : 1;

    /// <summary>θ of a negative binomial, given or estimated; otherwise null.</summary>
    public double? Theta => Model.Likelihood.Traits.Theta;

    /// <summary>1 − deviance / null deviance.</summary>
    public double RSquared => NullDeviance > 0 ? Math.Max(0, 1 - (Deviance / NullDeviance)) : double.NaN;

    /// <summary><see cref="RSquared"/> with each deviance divided by its degrees of freedom.</summary>
    public double AdjustedRSquared => ResidualDegreesOfFreedom > 0 ? 1 - ((1 - RSquared) * (Rows - Model.Shifted.Lead) / ResidualDegreesOfFreedom) : double.NaN;

    /// <summary>The F or likelihood-ratio test of all the columns together; under a <see cref="Sandwich"/>, their Wald test.</summary>
    public NestedTest Overall => Sandwich is not null ? WaldTest(0, Model.Columns)
        : NestedTest.Of(Model.Likelihood, Rank - Model.Shifted.Lead, NullDeviance - Deviance, TestSquares, ResidualDegreesOfFreedom);

    /// <summary>The maximised log-likelihood. It is NaN for the quasi and Tweedie families, and for weighted moments, which do not keep Σ log wᵢ.</summary>
    public double LogLikelihood { get; }

    /// <summary>−2·log-likelihood + 2 for each coefficient, and 2 for a dispersion or a θ that the likelihood estimates.</summary>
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

    /// <summary>
    /// False if a GLM is separated, ran out of steps or has a mean on the edge of its range, or if least squares is too ill-conditioned to give six digits.
    /// </summary>
    public bool Converged { get; }

    /// <summary>Whether some rows can be fitted perfectly, so that the likelihood has no maximum and some coefficients are infinite.</summary>
    public bool Separated { get; }

    /// <summary>If <see cref="Separated"/>, the columns responsible, from 0; none if the response is constant.</summary>
    public IReadOnlyList<int> SeparatingColumns { get; }

    internal ReadOnlySpan<double> Solution => _solution;

    /// <summary>R⁻¹, whatever the covariance.</summary>
    internal MatrixView InverseFactor => _underFamily.Root;

    /// <summary>What an F test's denominator is made from.</summary>
    internal double TestSquares => Model.Likelihood.EstimatesDispersion ? Pearson : Deviance;

    private double Pearson { get; }

    private int Parameters => Rank + Model.Likelihood.Traits.OwnParameters;

    /// <summary>Residuals, leverages and influence. The arguments must be those that the fit was given.</summary>
    /// <exception cref="ArgumentException">The data are not valid, or are not of the fit's size.</exception>
    public unsafe LinearDiagnostics Diagnose(
        MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return Diagnose(ColumnMatrix.Over(origin, x), y, weights, offset);
    }

    /// <inheritdoc cref="Diagnose(MatrixView, ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public LinearDiagnostics Diagnose(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default) =>
        new(this, Checked(new(x, y, weights, offset)));

    /// <summary>Data that a caller says are those of this fit.</summary>
    internal Observations Checked(Observations data)
    {
        data.Validate();
        Check.Response(Model.Likelihood, data.Y);
        data.X.CheckFinite();
        Check.That(data.X.Columns == Model.Columns && data.WeightedRows == Rows, "x",
            $"x is {data.X.Rows} × {data.X.Columns}, but the fit was to {Rows} rows of positive weight and {Model.Columns} columns.");
        return data;
    }

    private ReadOnlyCollection<CoefficientRow> Tabulate(double interceptError, ReadOnlySpan<double> errors)
    {
        double freedom = Model.IntervalDegreesOfFreedom;
        List<CoefficientRow> table = Model.HasIntercept ? [new(Model.Intercept, interceptError, freedom)] : [];
        for (int j = 0; j < Model.Columns; j++) table.Add(new(Model.Shifted.Kept.BinarySearch(j) < 0 ? double.NaN : Model.Coefficients[j], errors[j], freedom));
        return table.AsReadOnly();
    }
}
