using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Generalised additive models: link = intercept + Σ fⱼ, each fⱼ linear, a smoothing spline or a local regression.</summary>
public static class Additive
{
    internal const int MostCoefficients = 5000;
    internal const int MostKnots = 1000;

    private const int UsualKnots = 40;
    private const int MostChosenKnots = 320;

    /// <summary>Fits an additive model, in time and memory proportional to the rows.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="y">The response, coded as the <see cref="Family"/> describes.</param>
    /// <param name="terms">The terms, which must not overlap. Each column that is in none is a parametric term of its own.</param>
    /// <param name="options">The family and the tolerance; by default Gaussian.</param>
    /// <param name="weights">Each row's weight; 1 if left out. A row of weight 0 plays no part.</param>
    /// <param name="offset">A known part of each row's link; 0 if left out.</param>
    /// <exception cref="ArgumentException">The data, a term or the options are not valid; the message gives the place or the allowed range.</exception>
    public static unsafe AdditiveFit Fit(
        MatrixView x, ReadOnlySpan<double> y, IReadOnlyList<AdditiveTerm> terms, AdditiveOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return Fit(ColumnMatrix.Over(origin, x), y, terms, options, weights, offset);
    }

    /// <inheritdoc cref="Fit(MatrixView, ReadOnlySpan{double}, IReadOnlyList{AdditiveTerm}, AdditiveOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static AdditiveFit Fit(
        ColumnMatrix x, ReadOnlySpan<double> y, IReadOnlyList<AdditiveTerm> terms, AdditiveOptions? options = null, ReadOnlySpan<double> weights = default,
        ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(terms);
        options ??= new();
        var data = new Observations(x, y, weights, offset);
        Likelihood likelihood = options.Likelihood().RequireOneLink();
        Check.That(options.Tolerance > 0, nameof(options), $"The tolerance is {options.Tolerance}, but must be positive.");
        Check.That(options.MaxIterations >= 1, nameof(options), $"MaxIterations is {options.MaxIterations}, but must be at least 1.");
        data.Validate();
        Check.Response(likelihood, y);
        x.CheckFinite();
        AdditiveTerm[] all = Complete(terms, x.Columns);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var rows = new AdditiveRows(data, likelihood, workspace);
        SplineTerm[] splines = [.. all.OfType<SplineTerm>()];
        LocalBlock[] locals = [.. all.OfType<LocalTerm>().Select(term => new LocalBlock(term, rows, workspace))];
        int[] knots = Array.ConvertAll(splines, term => term.Knots ?? (int)Math.Clamp(4 * (term.DegreesOfFreedom ?? 0), UsualKnots, MostKnots));
        while (true)
        {
            SplineBlock[] blocks = [.. splines.Select((term, j) => new SplineBlock(term, knots[j], rows, workspace))];
            long size = 1L + x.Columns + blocks.Sum(block => (long)block.Count);
            Check.That(size <= MostCoefficients, nameof(terms),
                $"The terms have {size:N0} coefficients in all, but the limit is {MostCoefficients:N0}; give the splines fewer knots, "
                + $"or use a penalised path (ElasticNet.FitPath).");
            Check.Squares(size, copies: 8);
            var scoring = new LocalScoring(rows, new(rows, blocks, workspace), locals, options, workspace);
            scoring.Run();
            int[] cramped = [.. Enumerable.Range(0, blocks.Length).Where(j =>
                splines[j] is { Knots: null, DegreesOfFreedom: null } && knots[j] < MostChosenKnots && blocks[j].IsCramped(rows.Residuals, rows.Weights))];
            if (cramped.Length == 0 || !scoring.Converged || size + cramped.Sum(j => knots[j]) > MostCoefficients) return new(all, scoring);
            foreach (int j in cramped) knots[j] *= 2;
        }
    }

    /// <summary>Checks the terms, and puts them in the order of their columns with the gaps filled.</summary>
    private static AdditiveTerm[] Complete(IReadOnlyList<AdditiveTerm> terms, int columns)
    {
        Check.That(terms.All(term => term is not null), nameof(terms), $"A term is null.");
        List<AdditiveTerm> all = [];
        int next = 0;
        foreach (AdditiveTerm term in terms.OrderBy(term => term.FirstColumn))
        {
            Check.That(term.FirstColumn >= next && term.Columns >= 1 && term.Columns <= columns - term.FirstColumn, nameof(terms),
                $"The term of {term.Columns} columns from column {term.FirstColumn} overlaps another, or does not lie within the {columns} columns of x.");
            if (term is SplineTerm spline)
            {
                Check.That(spline.Knots is null or (>= 2 and <= MostKnots), nameof(terms),
                    $"{term.Label}: knots is {spline.Knots}, but must be from 2 to {MostKnots:N0}.");
                Check.That(spline.DegreesOfFreedom is not double.NaN, nameof(terms), $"{term.Label}: df is not a number.");
            }
            else if (term is LocalTerm local)
            {
                Check.That(local.Columns <= 2, nameof(terms), $"{term.Label}: a local term has 1 or 2 variables, not {local.Columns}.");
                Check.That(local.Degree is 1 or 2, nameof(terms), $"{term.Label}: the degree is {local.Degree}, but must be 1 or 2.");
            }

            for (; next < term.FirstColumn; next++) all.Add(new ParametricTerm(next));
            all.Add(term);
            next += term.Columns;
        }

        for (; next < columns; next++) all.Add(new ParametricTerm(next));
        return [.. all];
    }
}
