using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Generalised additive models: link = intercept + Σ fⱼ, each fⱼ linear, a spline, a surface, a local regression or a random effect.</summary>
public static class Additive
{
    internal const int MostCoefficients = 5000;
    internal const int MostKnots = 1000;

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
        options.Validate();
        data.Validate();
        Check.Response(likelihood, y);
        x.CheckFinite();
        AdditiveTerm[] all = Complete(terms, x.Columns);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        var rows = new AdditiveRows(data, likelihood, workspace);
        SmoothPlan[] plans = [.. all.Where(term => term is not (ParametricTerm or LocalTerm)).Select(term => new SmoothPlan(term, rows, workspace))];
        LocalBlock[] locals = [.. all.OfType<LocalTerm>().Select(term => new LocalBlock(term, rows, workspace))];
        while (true)
        {
            long size = 1L + x.Columns + plans.Sum(plan => plan.Count);
            Check.That(size <= MostCoefficients, nameof(terms),
                $"The terms have {size:N0} coefficients in all, but the limit is {MostCoefficients:N0}; give the splines fewer knots, "
                + $"or use a penalised path (ElasticNet.FitPath).");
            Check.Squares(size, copies: 8);
            PenalizedTerm[] penalized = Array.ConvertAll(plans, plan => plan.Build(rows, workspace));
            var scoring = new LocalScoring(rows, new(rows, penalized, workspace), locals, options, workspace);
            scoring.Run();
            SmoothPlan[] cramped = [.. plans.Where((plan, j) => scoring.Converged && plan.Growth > 0 && penalized[j].IsCramped(workspace))];
            if (cramped.Length == 0 || size + cramped.Sum(plan => plan.Growth) > MostCoefficients) return new(all, scoring, workspace);
            foreach (SmoothPlan plan in cramped) plan.Grow();
        }
    }

    /// <summary>Fits every training set, choosing its knots and its smoothness again, and scores its test rows by the options' measure.</summary>
    /// <exception cref="ArgumentException">The data, the folds, a term or the options are not valid, or a fit to some fold refused its rows.</exception>
    public static unsafe ValidationCurve CrossValidate(
        MatrixView x, ReadOnlySpan<double> y, IReadOnlyList<AdditiveTerm> terms, Folds folds, AdditiveOptions? options = null,
        ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        fixed (double* origin = x) return CrossValidate(ColumnMatrix.Over(origin, x), y, terms, folds, options, weights, offset);
    }

    /// <inheritdoc cref="CrossValidate(MatrixView, ReadOnlySpan{double}, IReadOnlyList{AdditiveTerm}, Folds, AdditiveOptions?, ReadOnlySpan{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public static ValidationCurve CrossValidate(
        ColumnMatrix x, ReadOnlySpan<double> y, IReadOnlyList<AdditiveTerm> terms, Folds folds, AdditiveOptions? options = null,
        ReadOnlySpan<double> weights = default, ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(terms);
        options ??= new();
        options.Validate();
        var data = new Observations(x, y, weights, offset);
        AdditiveTerm[] all = Complete(terms, x.Columns);
        return SmootherFold.CrossValidate(data, folds, options, options.Measure, training =>
        {
            AdditiveFit fit = Fit(training.X, training.Y, all, options.InFold(), training.Weights, training.Offset);
            return (fit.Model, fit.Converged);
        });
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
            CheckSettings(term);
            for (; next < term.FirstColumn; next++) all.Add(new ParametricTerm(next));
            all.Add(term);
            next += term.Columns;
        }

        for (; next < columns; next++) all.Add(new ParametricTerm(next));
        return [.. all];
    }

    private static void CheckSettings(AdditiveTerm term)
    {
        const string Argument = "terms";
        if (term is SplineTerm spline)
        {
            Check.That(spline.Knots is null or (>= 2 and <= MostKnots), Argument, $"{term.Label}: knots is {spline.Knots}, but must be from 2 to {MostKnots:N0}.");
            Check.That(spline.DegreesOfFreedom is not double.NaN, Argument, $"{term.Label}: df is not a number.");
        }
        else if (term is LocalTerm local)
        {
            Check.That(local.Columns <= 2, Argument, $"{term.Label}: a local term has 1 or 2 variables, not {local.Columns}.");
            Check.That(local.Degree is 1 or 2, Argument, $"{term.Label}: the degree is {local.Degree}, but must be 1 or 2.");
        }

        (SplineMargin[] margins, SmoothBy by) = SmoothPlan.Shape(term);
        Check.That(Enum.IsDefined(by), Argument, $"{term.Label}: {by} is not something that a smooth can vary by.");
        foreach (SplineMargin margin in margins)
        {
            int fewest = margin.IsCyclic ? 4 : 3;
            Check.That(margin.Knots is not { } knots || (knots >= fewest && knots <= MostKnots), Argument,
                $"{term.Label}: k, the number of knots, is {margin.Knots}, but must be from {fewest} to {MostKnots:N0}.");
            Check.That(margin.Period is null || margin.IsCyclic, Argument, $"{term.Label}: only a cyclic spline has a period.");
            Check.That(margin.Period is not (double from, double to) || (from < to && double.IsFinite(to - from)), Argument,
                $"{term.Label}: the period is {margin.Period}, but must be two finite, rising numbers.");
            Check.That(!margin.IsCyclic || term is not SurfaceTerm { IsIsotropic: true }, Argument,
                $"{term.Label}: an isotropic surface cannot be cyclic; use a tensor product, te().");
        }
    }
}
