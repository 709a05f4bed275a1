using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// <see cref="LeastSquares"/> for a hot loop. Its buffers grow to the largest problem it has met and are then reused, so that on one
/// thread a refit allocates nothing. Nothing else carries over between fits. A call made while another is running throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class LeastSquaresSolver
{
    private readonly SolverGate _gate;
    private readonly ColumnMatrix _given = new();
    private readonly Workspace _workspace;

    /// <summary>A solver for the given options, which are checked.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public LeastSquaresSolver(LeastSquaresOptions? options = null)
    {
        Options = options ?? new();
        Options.Validate();
        _workspace = Options.NewWorkspace();
        _gate = new(_workspace);
    }

    /// <summary>The options that it was made with.</summary>
    public LeastSquaresOptions Options { get; }

    /// <inheritdoc cref="Workspace.Lend"/>
    internal Workspace.Loan Lend() => _workspace.Lend();

    internal LinearEstimate Estimate { get; } = new();

    /// <summary>Gives the next call, and only that, its own cancellation in place of the options'. A solver that was cancelled can be called again.</summary>
    /// <returns>This solver.</returns>
    public LeastSquaresSolver ForNextCall(CancellationToken cancellation)
    {
        _gate.SetNext(null, cancellation);
        return this;
    }

    /// <inheritdoc cref="LeastSquares.Fit(MatrixView, ReadOnlySpan{double}, LeastSquaresOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public unsafe LinearFitView Fit(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = _gate.Enter();
        fixed (double* origin = x) Fit(new Observations(_given.Pin(origin, x), y, weights, offset));
        return new(Estimate, visit.Ticket);
    }

    /// <inheritdoc cref="Fit(MatrixView, ReadOnlySpan{double}, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public LinearFitView Fit(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = _gate.Enter();
        Fit(new Observations(x, y, weights, offset));
        return new(Estimate, visit.Ticket);
    }

    /// <inheritdoc cref="LeastSquares.Fit(FoldMoments, LeastSquaresOptions?)"/>
    public LinearFitView Fit(FoldMoments moments)
    {
        ArgumentNullException.ThrowIfNull(moments);
        using SolverGate.Visit visit = _gate.Enter();
        Moments total = Estimate.Moments;
        moments.SumInto(total, _workspace);
        Check.That(total.Weight > 0, nameof(moments), $"The moments hold no rows.");
        MomentFit.Solve(Estimate, total, Options.Intercept, _workspace);
        MomentFit.SetDeviance(Estimate);
        FinishFromMoments(moments.IsWeighted);
        return new(Estimate, visit.Ticket);
    }

    /// <summary>
    /// Fits the rows of a window from its moments, in a time that does not depend on its length. Where those are too ill-conditioned, the rows
    /// themselves are fitted.
    /// </summary>
    /// <exception cref="ArgumentException">There are fewer rows than coefficients.</exception>
    [OverloadResolutionPriority(-1)]
    public LinearFitView Fit(RollingWindow window)
    {
        ArgumentNullException.ThrowIfNull(window);
        using SolverGate.Visit visit = _gate.Enter();
        using SolverGate.Visit reading = window.Hold();
        _workspace.Cancellation.ThrowIfCancellationRequested();
        Estimate.Moments.CopyFrom(window.Moments);
        if (MomentFit.TryFit(Estimate, Options.Intercept, _workspace)) FinishFromMoments(window.IsWeighted);
        else Fit(window.Rows);
        return new(Estimate, visit.Ticket);
    }

    /// <summary>After a fit to these rows, each one's error on a fit to the others: rᵢ / (1 − hᵢ), or NaN above the given leverage.</summary>
    internal void LeaveOneOutErrors(ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double mostLeverage, Span<double> errors)
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> leverages = _workspace.Doubles(x.Rows);
        new Leverages(Estimate.Factor.Columns, Estimate.Factor.Inverse, x, leverages).Compute(_workspace);
        if (!weights.IsEmpty) Vectors.Multiply(leverages, weights, leverages);
        Estimate.Factor.Columns.Multiply(x, Estimate.Solution, errors, _workspace);
        Vectors.AddScaled(-1, errors, y, errors);
        Loops.Map(new Deleted(mostLeverage), errors, leverages, errors);
    }

    private void Fit(Observations given)
    {
        given.Validate();
        using Workspace.Frame frame = _workspace.Enter();
        var data = WeightedRows.From(given, _workspace);
        ReadOnlySpan<double> weights = given.Weights;
        LinearEstimate.CheckDetermined(data, given.WeightedRows, Options, _workspace);
        Estimate.Reset(Likelihood.Gaussian, given.WeightedRows, data.X.Columns, Options.Intercept);
        Estimate.Moments.Set(data, [], _workspace);
        Estimate.Factor.Set(Estimate.Moments, data, [], Options.RankTolerance, _workspace);
        Options.Progress?.Report(0.5);
        Estimate.Factor.Solve(Estimate.Solution);
        Refinement.Run(Estimate, data.X, data.Y, weights, _workspace);
        Finish();
        Estimate.LogLikelihood = Likelihood.Gaussian.LogLikelihood(data.Y, weights, Estimate.Deviance);
        if (Options.LeaveOneOut)
        {
            Span<double> errors = _workspace.Doubles(data.X.Rows);
            LeaveOneOutErrors(data.X, data.Y, weights, LinearDiagnostics.FullLeverage, errors);
            Estimate.LeaveOneOut = (weights.IsEmpty ? Vectors.Dot(errors, errors) : Vectors.SquaresAbout(0, errors, weights)) / Estimate.Weight;
        }

        Options.Progress?.Report(1);
    }

    private void FinishFromMoments(bool isWeighted)
    {
        Finish();
        Estimate.LogLikelihood = GaussianDistribution.Maximized(Estimate.Rows, isWeighted ? double.NaN : 0, Estimate.Deviance);
    }

    private void Finish()
    {
        Moments moments = Estimate.Moments;
        int response = moments.Predictors;
        Estimate.Weight = moments.Weight;
        Estimate.NullDeviance = moments.Cross[response, response] + (Options.Intercept ? 0 : moments.Weight * moments.Mean(response) * moments.Mean(response));
        if (Estimate.ResidualDegreesOfFreedom == 0) Estimate.Deviance = 0;
        Estimate.Finish(_workspace);
    }

    private readonly struct Deleted(double mostLeverage) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            Vector.ConditionalSelect(Vector.GreaterThan(y, new(mostLeverage)), new Vector<double>(double.NaN), x / (Vector<double>.One - y));
    }
}
