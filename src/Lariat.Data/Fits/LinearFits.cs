namespace Lariat.Data;

/// <summary>
/// <see cref="LeastSquares"/> and <see cref="Glm"/> on a formula's data, which supply the family, the weights and the offset, and may
/// remove the intercept.
/// </summary>
public static class LinearFits
{
    /// <summary>Fits least squares.</summary>
    /// <exception cref="ArgumentException">The options are not valid, or there are fewer rows than columns.</exception>
    public static LinearFit FitLeastSquares(this ModelData data, LeastSquaresOptions? options = null) =>
        LeastSquares.Fit(data.Matrix, data.Y, Suit(options, data.GaussianDesign()), data.Weights, data.Offset);

    /// <summary>Fits least squares to moments.</summary>
    /// <exception cref="InputException">The moments are too ill-conditioned; the message names the column.</exception>
    /// <exception cref="ArgumentException">The moments hold too few rows or folds, or leave too small a residual.</exception>
    public static LinearFit FitLeastSquares(this ModelMoments data, LeastSquaresOptions? options = null) =>
        data.Design.Naming(() => LeastSquares.Fit(data.Moments, Suit(options, data.Design)));

    /// <summary>Fits a generalised linear model.</summary>
    /// <exception cref="ArgumentException">The family or the options are not valid, or there are fewer rows than columns.</exception>
    public static LinearFit FitGlm(this ModelData data, GlmOptions? options = null) =>
        Glm.Fit(data.Matrix, data.Y, Suit(options, data), data.Weights, data.Offset);

    /// <summary>Cross-validates least squares. Knots are placed again in each fold.</summary>
    /// <exception cref="ArgumentException">The folds or the options are not valid, or a fold has too few training rows.</exception>
    public static ValidationCurve CrossValidateLeastSquares(this ModelData data, Folds folds, LeastSquaresOptions? options = null)
    {
        options = Suit(options, data.GaussianDesign());
        if (!SpanDependsOnRows(data.Design, options)) return LeastSquares.CrossValidate(data.Matrix, data.Y, folds, options, data.Weights, data.Offset);
        return data.Refit(folds, options with { LeaveOneOut = false }, options.Measure, (training, inFold) => (training.FitLeastSquares(inFold).Model, true));
    }

    /// <summary>Cross-validates least squares by squared error over the folds of moments.</summary>
    /// <inheritdoc cref="FitLeastSquares(ModelMoments, LeastSquaresOptions?)" path="/exception"/>
    public static ValidationCurve CrossValidateLeastSquares(this ModelMoments data, LeastSquaresOptions? options = null) =>
        data.Design.Naming(() => LeastSquares.CrossValidate(data.Moments, Suit(options, data.Design)));

    /// <summary>Cross-validates a generalised linear model. Knots are placed again in each fold.</summary>
    /// <exception cref="ArgumentException">The folds or the options are not valid, or a fold has too few training rows.</exception>
    public static ValidationCurve CrossValidateGlm(this ModelData data, Folds folds, GlmOptions? options = null)
    {
        options = Suit(options, data);
        return SpanDependsOnRows(data.Design, options)
            ? Candidate.Refitting(data, folds, options)
            : Glm.CrossValidate(data.Matrix, data.Y, folds, options, data.Weights, data.Offset);
    }

    /// <summary>Residuals, leverages and influence of a fit to these data.</summary>
    /// <exception cref="ArgumentException">The fit was to data of another size.</exception>
    public static LinearDiagnostics Diagnose(this ModelData data, LinearFit fit) => fit.Diagnose(data.Matrix, data.Y, data.Weights, data.Offset);

    /// <summary>A fit to these data with another covariance, which its table, its Wald tests and its model's standard errors then use.</summary>
    /// <exception cref="ArgumentException">The fit was to data of another size, or the covariance is not defined for them.</exception>
    /// <exception cref="InputException">HC2 or HC3 meets a row of leverage 1; the message names it.</exception>
    public static LinearFit WithCovariance(this ModelData data, LinearFit fit, Sandwich sandwich)
    {
        try
        {
            return fit.WithCovariance(sandwich, data.Matrix, data.Y, data.Weights, data.Offset);
        }
        catch (FullLeverageException refusal)
        {
            throw new InputException(FullLeverageException.Describe(data.Source.Place(refusal.Row)), refusal);
        }
    }

    /// <summary>Tests a least-squares fit to these data for misspecification.</summary>
    /// <exception cref="ArgumentException">The fit is not least squares, or was to data of another size.</exception>
    public static SpecificationChecks CheckSpecification(this ModelData data, LinearFit fit) => fit.CheckSpecification(data.Observations);

    /// <summary>The Wald test, under the fit's covariance, of each term that no interaction holds.</summary>
    /// <exception cref="ArgumentException">The fit has other columns than the design.</exception>
    public static IReadOnlyList<(Term Term, NestedTest Test)> WaldTests(this Design design, LinearFit fit) =>
        [.. Outermost(Of(design, fit)).Select(term => (term, fit.WaldTest(term.FirstColumn, term.Columns)))];

    /// <summary>The F test of each term of a least-squares fit given those before it, as R's <c>anova</c> makes them.</summary>
    /// <exception cref="ArgumentException">The fit is not least squares, or has other columns than the design.</exception>
    public static IReadOnlyList<(Term Term, NestedTest Test)> SequentialTests(this Design design, LinearFit fit) =>
        [.. Of(design, fit).Zip(fit.SequentialTests(design.Terms.Select(term => (term.FirstColumn, term.Columns))))];

    /// <summary>
    /// The F or likelihood-ratio test of each term that no interaction holds, by refitting without its columns, as R's <c>drop1</c> does.
    /// </summary>
    /// <inheritdoc cref="FitGlm" path="/exception"/>
    public static IReadOnlyList<(Term Term, NestedTest Test)> TestTerms(this ModelData data, GlmOptions? options = null)
    {
        GlmOptions quiet = Suit(options, data) with { Progress = null };
        LinearFit full = data.FitGlm(quiet);
        IReadOnlyList<Term> terms = data.Design.Terms;
        return [.. Outermost(terms).Select((term, done) =>
        {
            options?.Progress?.Report((double)done / terms.Count);
            return (term, NestedTest.Between(data.With(data.Design.Select(terms.Except([term]))).FitGlm(quiet), full, full.Deviance));
        })];
    }

    private static IEnumerable<Term> Outermost(IReadOnlyList<Term> terms) => terms.Where(term => !terms.Any(other => other != term && other.Contains(term)));

    private static IReadOnlyList<Term> Of(Design design, LinearFit fit)
    {
        Check.That(design.Columns == fit.Model.Columns, nameof(fit), $"The fit has {fit.Model.Columns} columns, but the design makes {design.Columns}.");
        return design.Terms;
    }

    private static LeastSquaresOptions Suit(LeastSquaresOptions? options, Design design) =>
        (options ?? new()) with { Intercept = design.LinearIntercept(options?.Intercept) };

    private static GlmOptions Suit(GlmOptions? options, ModelData data) =>
        (options ?? new()) with { Family = data.FamilyGiven(options?.Family), Intercept = data.Design.LinearIntercept(options?.Intercept) };

    /// <summary>Beside an intercept, a polynomial term spans the same functions whichever rows made it orthogonal.</summary>
    private static bool SpanDependsOnRows(Design design, LinearOptions options) => design.DependsOnRows && design.Terms.Any(term =>
        term.Parts.Any(part => part.Variable.DependsOnRows) && !(options.Intercept && term.Parts is [(BasisVariable { Basis: PolynomialBasis } poly, _)]
            && Learning.FromRows(poly.Expression) is null)) || design.Offsets.Any(offset => Learning.FromRows(offset) is not null);
}
