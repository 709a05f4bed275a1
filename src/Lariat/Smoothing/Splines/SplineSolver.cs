using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// <see cref="SmoothingSpline"/> for a hot loop. Its buffers grow to the largest problem it has met and are then reused, so that a refit
/// allocates nothing. Nothing else carries over between fits. A call made while another is running throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class SplineSolver
{
    private readonly SolverGate _gate;
    private readonly Workspace _workspace;

    /// <summary>A solver for the given options.</summary>
    /// <exception cref="ArgumentException">An option is out of range.</exception>
    public SplineSolver(SplineOptions? options = null)
    {
        Options = options ?? new();
        Options.Validate();
        _workspace = Options.NewWorkspace();
        _gate = new(_workspace);
    }

    /// <summary>The options that it was made with.</summary>
    public SplineOptions Options { get; }

    /// <inheritdoc cref="Workspace.Lend"/>
    internal Workspace.Loan Lend() => _workspace.Lend();

    /// <summary>Gives the next call, and only that, its own λ in place of the options' smoothness, or its own cancellation.</summary>
    /// <returns>This solver.</returns>
    /// <exception cref="ArgumentException">λ is negative or not finite.</exception>
    public SplineSolver ForNextCall(double? lambda = null, CancellationToken? cancellation = null)
    {
        _gate.SetNext(lambda, cancellation);
        return this;
    }

    /// <summary>Fits a spline. The result is valid until the next call.</summary>
    /// <exception cref="ArgumentException">The data are not valid or do not suit the options; the message gives the place or the allowed range.</exception>
    public SplineView Fit(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights = default)
    {
        using SolverGate.Visit visit = _gate.Enter();
        (double? fixedLambda, double? fixedDegrees) = (_gate.Lambda ?? Options.Lambda, _gate.Lambda is null ? Options.DegreesOfFreedom : null);
        _workspace.Cancellation.ThrowIfCancellationRequested();
        Check.Observations(x.Length, y, weights);
        Check.Finite(x);

        // The result stays in the workspace, which nothing touches until the next fit.
        using Workspace.Frame frame = _workspace.Enter();
        Span<int> rows = Ordering.SortedRows(x, weights, _workspace, out Span<double> sorted);
        Span<double> distinct = Ordering.Distinct(sorted, _workspace), response = _workspace.Doubles(rows.Length), shares = _workspace.Doubles(rows.Length);
        KnotPlacement.CheckValues(distinct, Options.Name);
        int wanted = Math.Min(distinct.Length, Options.Knots ?? KnotPlacement.UsualCount(distinct.Length));
        Span<double> knots = KnotPlacement.ByRank(distinct, wanted, _workspace);
        bool natural = wanted == distinct.Length;
        int mostDegrees = Math.Min(distinct.Length, knots.Length + (natural ? 0 : 2));
        Check.That(fixedDegrees is not { } asked || (asked >= 2 && asked <= mostDegrees), nameof(Options.DegreesOfFreedom),
            $"df is {Options.DegreesOfFreedom}, but must be from 2 to {mostDegrees}: "
            + $"{Options.Name} has {distinct.Length:N0} distinct values, and the spline {knots.Length:N0} knots.");

        double meanWeight = weights.IsEmpty ? 1 : Vectors.Sum(weights) / rows.Length;
        for (int i = 0; i < rows.Length; i++) (response[i], shares[i]) = (y[rows[i]], weights.IsEmpty ? 1 : weights[rows[i]] / meanWeight);
        (double start, double slope) = RemoveLine(sorted, response, shares);
        Check.That(double.IsFinite(Vectors.Dot(response, response)), nameof(y),
            $"The response holds values so large that their squares overflow; rescale them.");

        var basis = new CubicBasis(knots);
        var system = new SplineSystem(sorted, response, shares, knots, natural, _workspace);
        var search = new SplineSearch(system, knots, mostDegrees);
        double unit = meanWeight * Math.Pow(basis.Range, 3);
        double lambda = fixedLambda is { } given ? Math.Clamp(given / unit, search.Least, search.Most)
            : fixedDegrees is { } degrees ? search.ForDegrees(degrees) : search.Minimising(Options.Criterion, Options.Progress);
        (double trace, double squares) = system.Solve(lambda);
        double gcv = SplineSearch.Gcv(rows.Length, trace, squares);
        var summary = new SplineSummary
        {
            Lambda = fixedLambda ?? (lambda * unit),
            DegreesOfFreedom = trace,
            ResidualDegreesOfFreedom = Math.Max(0, rows.Length - trace),
            Sigma = double.IsNaN(gcv) ? double.NaN : Math.Sqrt(meanWeight * squares / (rows.Length - trace)),
            Gcv = gcv,
            LeaveOneOut = system.LeaveOneOut(),
            Converged = double.IsFinite(squares) && Math.Abs((fixedDegrees ?? trace) - trace) <= 1e-6 * trace,
        };
        for (int j = 0; j < basis.Count; j++) system.Coefficients[j] += start + (slope * basis.LineCoefficient(j));
        Vectors.Scale(1 / meanWeight, system.InverseBand);
        Options.Progress?.Report(1);
        return new(knots, system.Coefficients, system.InverseBand, summary, visit.Ticket);
    }

    /// <summary>Takes the least-squares line out of y. Every λ reproduces it, and set aside it meets no rounding error.</summary>
    [MethodImpl(Simd.Hot)]
    private static (double AtFirstX, double Slope) RemoveLine(ReadOnlySpan<double> x, Span<double> y, ReadOnlySpan<double> weights)
    {
        double centre = x[0] + (Vectors.SumAbout(x[0], x, weights) / x.Length), mean = y[0] + (Vectors.SumAbout(y[0], y, weights) / x.Length), products = 0;
        for (int i = 0; i < x.Length; i++) products += weights[i] * (x[i] - centre) * (y[i] - mean);
        double slope = products / Vectors.SquaresAbout(centre, x, weights);
        for (int i = 0; i < x.Length; i++) y[i] = y[i] - mean - (slope * (x[i] - centre));
        return (mean + (slope * (x[0] - centre)), slope);
    }
}
