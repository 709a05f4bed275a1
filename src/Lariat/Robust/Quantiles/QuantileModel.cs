namespace Lariat;

/// <summary>The line of one quantile at one λ.</summary>
public sealed class QuantileModel : LinearModel, IHasStandardErrors
{
    internal QuantileModel(LinearModel line, bool intercept, double tau, double objective, bool converged) : base(line.Intercept, line.Coefficients) =>
        (Estimated, HasIntercept, Tau, Objective, Converged) = (line as EstimatedLinearModel, intercept, tau, objective, converged);

    /// <summary>The quantile.</summary>
    public double Tau { get; }

    /// <summary>λ; 0 without a penalty.</summary>
    public double Lambda { get; internal init; }

    /// <summary>α; 1 without a penalty.</summary>
    public double Alpha { get; internal init; } = 1;

    /// <summary>The weighted mean check loss, plus the penalty.</summary>
    public double Objective { get; }

    /// <summary>Whether the conditions for an exact optimum were verified.</summary>
    public bool Converged { get; }

    /// <summary>Whether there are standard errors. There are none with a penalty, or if ties hide the density of the response at this quantile.</summary>
    public bool HasStandardErrors => Estimated is not null;

    /// <summary>The intercept, if there is one, and then each column, with sandwich standard errors or NaN.</summary>
    public IReadOnlyList<CoefficientRow> Table => field ??= CoefficientTables.Of(Estimated ?? (LinearModel)this, HasIntercept, DependentColumns);

    /// <inheritdoc cref="LinearFit.DependentColumns"/>
    public IReadOnlyList<int> DependentColumns { get; internal init; } = [];

    /// <inheritdoc/>
    double IHasStandardErrors.Sigma => double.NaN;

    /// <inheritdoc/>
    double IHasStandardErrors.IntervalDegreesOfFreedom => Estimated?.IntervalDegreesOfFreedom ?? double.PositiveInfinity;

    /// <summary>The same line with its covariance. Its sigma of 1 means nothing, which is why it is not shown.</summary>
    internal EstimatedLinearModel? Estimated { get; }

    internal bool HasIntercept { get; }

    /// <summary>The standard error of the fitted quantile for a row, or NaN if there are none. It allocates nothing.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double StandardError(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        return Estimated?.StandardError(row) ?? double.NaN;
    }
}
