namespace Lariat;

/// <summary>
/// A fit in a solver's own buffers. Reading it allocates nothing, and after that solver's next call throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public readonly ref struct LinearFitView
{
    private readonly LinearEstimate _estimate;
    private readonly SolverGate.Ticket _ticket;

    internal LinearFitView(LinearEstimate estimate, SolverGate.Ticket ticket) => (_estimate, _ticket) = (estimate, ticket);

    /// <summary>The intercept; zero if none was fitted.</summary>
    public double Intercept => Estimate.Intercept;

    /// <summary>The intercept's standard error; NaN if none was fitted.</summary>
    public double InterceptStandardError => Estimate.InterceptError;

    /// <summary>Each column's coefficient; zero for a dependent column.</summary>
    public ReadOnlySpan<double> Coefficients => Estimate.Coefficients;

    /// <summary>Each column's standard error; NaN for a dependent column.</summary>
    public ReadOnlySpan<double> StandardErrors => Estimate.StandardErrors;

    /// <inheritdoc cref="LinearFit.Deviance"/>
    public double Deviance => Estimate.Deviance;

    /// <inheritdoc cref="LinearFit.NullDeviance"/>
    public double NullDeviance => Estimate.NullDeviance;

    /// <inheritdoc cref="LinearFit.Sigma"/>
    public double Sigma => Estimate.Sigma;

    /// <inheritdoc cref="LinearFit.ResidualDegreesOfFreedom"/>
    public long ResidualDegreesOfFreedom => Estimate.ResidualDegreesOfFreedom;

    /// <inheritdoc cref="LinearFit.LeaveOneOut"/>
    public double LeaveOneOut => Estimate.LeaveOneOut;

    /// <inheritdoc cref="LinearFit.Converged"/>
    public bool Converged => Estimate.Converged;

    private LinearEstimate Estimate => _ticket.Checked(_estimate);

    /// <summary>The expected response for a row.</summary>
    /// <exception cref="ArgumentException">The row has the wrong length.</exception>
    public double Predict(ReadOnlySpan<double> row, double offset = 0)
    {
        Guard.Size(row.Length, Coefficients.Length);
        return _ticket.Checked(_estimate.Likelihood.Mean(Intercept + Vectors.PortableDot(Coefficients, row) + offset));
    }

    /// <summary>The whole fit, as an immutable copy that outlives the view. This allocates.</summary>
    public LinearFit ToOwned()
    {
        using SolverGate.Visit visit = _ticket.Hold();
        return new(_estimate);
    }
}
