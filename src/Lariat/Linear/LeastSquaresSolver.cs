using System.Numerics;

namespace Lariat;

/// <summary>
/// <see cref="LeastSquares"/> for a hot loop. Its buffers grow to the largest problem it has met and are then reused, so that on one
/// thread a refit allocates nothing. Nothing else carries over between fits. A call made while another is running throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class LeastSquaresSolver
{
    private readonly SolverGate _gate = new();
    private readonly Workspace _workspace;

    /// <summary>A solver for the given options, which are checked.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public LeastSquaresSolver(LeastSquaresOptions? options = null)
    {
        Options = options ?? new();
        Options.Validate();
        _workspace = Options.NewWorkspace();
    }

    /// <summary>The options that it was made with.</summary>
    public LeastSquaresOptions Options { get; }

    /// <inheritdoc cref="Workspace.Lend"/>
    internal Workspace.Loan Lend() => _workspace.Lend();

    internal LinearEstimate Estimate { get; } = new();

    /// <inheritdoc cref="LeastSquares.Fit(MatrixView, ReadOnlySpan{double}, LeastSquaresOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    public LinearFitView Fit(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        using SolverGate.Visit visit = _gate.Enter();
        Check.Observations(x.Rows, y, weights, offset);
        using Workspace.Frame frame = _workspace.Enter();
        Estimate.Reset(Family.Gaussian, LinearEstimate.CountRows(x.Rows, weights), x.Columns, Options.Intercept);
        var data = WeightedRows.From(x, Less(y, offset, _workspace), weights, _workspace);
        Estimate.Moments.Set(data, [], _workspace);
        Estimate.Factor.Set(Estimate.Moments, data, [], Options.RankTolerance, _workspace);
        Options.Progress?.Report(0.5);
        Estimate.Factor.Solve(Estimate.Solution);
        Refinement.Run(Estimate, x, data.Y, weights, _workspace);
        double logWeights = 0;
        foreach (double weight in weights) logWeights += weight is > 0 and not 1 ? Math.Log(weight) : 0;
        Finish(logWeights);
        if (Options.LeaveOneOut)
        {
            Span<double> errors = _workspace.Doubles(x.Rows);
            LeaveOneOutErrors(x, data.Y, weights, LinearDiagnostics.FullLeverage, errors);
            Estimate.LeaveOneOut = (weights.IsEmpty ? Vectors.Dot(errors, errors) : Vectors.SquaresAbout(0, errors, weights)) / Estimate.Weight;
        }

        Options.Progress?.Report(1);
        return new(Estimate, visit.Ticket);
    }

    /// <inheritdoc cref="LeastSquares.Fit(FoldMoments, LeastSquaresOptions?)"/>
    public LinearFitView Fit(FoldMoments moments)
    {
        ArgumentNullException.ThrowIfNull(moments);
        using SolverGate.Visit visit = _gate.Enter();
        Moments total = Estimate.Moments;
        total.Clear(moments.Columns);
        for (int fold = 0; fold < moments.FoldCount; fold++) total.Merge(moments[fold], _workspace);
        Check.That(total.Weight > 0, nameof(moments), $"The moments hold no rows.");
        MomentFit.Solve(Estimate, total, Options.Intercept, _workspace);
        MomentFit.SetDeviance(Estimate);
        Finish(total.Weight == total.Rows ? 0 : double.NaN);
        return new(Estimate, visit.Ticket);
    }

    internal static ReadOnlySpan<double> Less(ReadOnlySpan<double> y, ReadOnlySpan<double> offset, Workspace workspace)
    {
        if (offset.IsEmpty) return y;
        Span<double> difference = workspace.Doubles(y.Length);
        Vectors.AddScaled(-1, offset, y, difference);
        return difference;
    }

    /// <summary>After a fit to these rows, each one's error on a fit to the others: rᵢ / (1 − hᵢ), or NaN above the given leverage.</summary>
    internal void LeaveOneOutErrors(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double mostLeverage, Span<double> errors)
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> leverages = _workspace.Doubles(x.Rows);
        new Leverages(Estimate.Factor.Columns, Estimate.Factor.Inverse, x, leverages).Compute(_workspace);
        if (!weights.IsEmpty) Vectors.Multiply(leverages, weights, leverages);
        Estimate.Factor.Columns.Multiply(x, Estimate.Solution, errors, _workspace);
        Vectors.AddScaled(-1, errors, y, errors);
        Loops.Map(new Deleted(mostLeverage), errors, leverages, errors);
    }

    private void Finish(double logWeights)
    {
        Moments moments = Estimate.Moments;
        int response = moments.Predictors;
        Estimate.Weight = moments.Weight;
        Estimate.NullDeviance = moments.Cross[response, response] + (Options.Intercept ? 0 : moments.Weight * moments.Mean(response) * moments.Mean(response));
        if (Estimate.ResidualDegreesOfFreedom == 0) Estimate.Deviance = 0;
        Estimate.LogLikelihood = (logWeights - (Estimate.Rows * (1 + Math.Log(Math.Tau * Estimate.Deviance / Estimate.Rows)))) / 2;
        Estimate.Finish();
    }

    private readonly struct Deleted(double mostLeverage) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            Vector.ConditionalSelect(Vector.GreaterThan(y, new(mostLeverage)), new Vector<double>(double.NaN), x / (Vector<double>.One - y));
    }
}
