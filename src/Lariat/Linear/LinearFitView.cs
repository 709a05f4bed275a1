namespace Lariat;

/// <summary>A fit in a solver's own buffers, valid until that solver's next call. Reading it allocates nothing.</summary>
public readonly ref struct LinearFitView
{
    private readonly LinearEstimate _estimate;

    internal LinearFitView(LinearEstimate estimate) => _estimate = estimate;

    /// <summary>The intercept; zero if none was fitted.</summary>
    public double Intercept => _estimate.Intercept;

    /// <summary>The intercept's standard error; NaN if none was fitted.</summary>
    public double InterceptStandardError => _estimate.InterceptError;

    /// <summary>Each column's coefficient; zero for a dependent column.</summary>
    public ReadOnlySpan<double> Coefficients => _estimate.Coefficients;

    /// <summary>Each column's standard error; NaN for a dependent column.</summary>
    public ReadOnlySpan<double> StandardErrors => _estimate.StandardErrors;

    /// <inheritdoc cref="LinearFit.Deviance"/>
    public double Deviance => _estimate.Deviance;

    /// <inheritdoc cref="LinearFit.NullDeviance"/>
    public double NullDeviance => _estimate.NullDeviance;

    /// <inheritdoc cref="LinearFit.Sigma"/>
    public double Sigma => _estimate.Sigma;

    /// <inheritdoc cref="LinearFit.ResidualDegreesOfFreedom"/>
    public long ResidualDegreesOfFreedom => _estimate.ResidualDegreesOfFreedom;

    /// <inheritdoc cref="LinearFit.LeaveOneOut"/>
    public double LeaveOneOut => _estimate.LeaveOneOut;

    /// <inheritdoc cref="LinearFit.Converged"/>
    public bool Converged => _estimate.Converged;

    /// <summary>The expected response for a row.</summary>
    /// <exception cref="ArgumentException">The row has the wrong length.</exception>
    public double Predict(ReadOnlySpan<double> row, double offset = 0)
    {
        Guard.Size(row.Length, Coefficients.Length);
        return _estimate.Family.Mean(Intercept + Vectors.PortableDot(Coefficients, row) + offset);
    }

    /// <summary>The whole fit, as an immutable copy that outlives the view. This allocates.</summary>
    public LinearFit ToOwned() => new(_estimate);
}
