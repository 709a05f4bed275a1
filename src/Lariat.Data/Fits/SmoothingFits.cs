namespace Lariat.Data;

/// <summary>Splines, local regression and additive models on a formula's data, which supply the weights and the offset.</summary>
public static class SmoothingFits
{
    /// <summary>Fits a smoothing spline to data bound to <c>y ~ x</c>.</summary>
    /// <exception cref="InputException">The formula does not have one numeric predictor.</exception>
    /// <exception cref="ArgumentException">The data do not suit the options; the message gives the allowed range.</exception>
    public static SplineModel FitSpline(this ModelData data, SplineOptions? options = null)
    {
        CheckSmoother(data, "A spline");
        Require.That(data.Design.Columns == 1 && IsNumber(data.Design.Terms[0]),
            $"A spline takes one numeric predictor, as in y ~ x, but the formula is {data.Design.Formula}. An additive model (gam) takes several, and factors.");
        return SmoothingSpline.Fit(data.X.Column(0), LessOffset(data), (options ?? new()) with { Name = data.Design.Terms[0].Label }, data.Weights);
    }

    /// <summary>
    /// Binds a formula for local regression: <c>y ~ a + b</c>, or <c>y ~ x | z</c>, where the coefficients of the terms before the bar
    /// vary with the variables after it.
    /// </summary>
    /// <exception cref="InputException">The table does not suit the formula; the message names the column and the row.</exception>
    public static ModelData BindLocal(this Formula formula, Table table, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        if (formula.Predictors is not Chain { Rest: [("|", Expression position), ..] } bar) return formula.Bind(table, options);
        Require.That(bar.Rest.Count == 1 && !HasDot(position), $"{formula} must have one '|', followed by named variables, as in y ~ x | z.");
        ModelData data = new Formula(formula.Response, new Chain(new Bracketed(bar.First), [("+", new Bracketed(position))])).Bind(table, options);
        HashSet<string> after = [.. PositionVariables(position, name => table[name].Name)];
        string? twice = bar.First.Names.Select(name => new Name(table[name].Name).Text).FirstOrDefault(after.Contains);
        Require.That(twice is null, $"{twice} is on both sides of '|'; the intercept already varies with it.");
        IEnumerable<Term> ordered = data.Design.Terms.OrderBy(term => term.Parts is [var only] && after.Contains(only.Variable.Expression.Text));
        return data.With(new(formula, data.Design.HasIntercept, data.Design.Offsets, ordered.Select(term => term.Parts)));
    }

    /// <summary>Fits a local regression to data from <see cref="BindLocal"/>, whose formula sets the varying columns.</summary>
    /// <exception cref="InputException">A variable that measures distance is not a plain number.</exception>
    /// <exception cref="ArgumentException">The data do not suit the options; the message gives the allowed range.</exception>
    public static LocalModel FitLocal(this ModelData data, LocalOptions? options = null)
    {
        CheckSmoother(data, "Local regression");
        IReadOnlyList<Term> terms = data.Design.Terms;
        int dimensions = data.Design.Formula.Predictors is Chain { Rest: [("|", Expression position)] } ? PositionVariables(position, name => name).Length
            : terms.Count;
        Term? odd = terms.TakeLast(dimensions).FirstOrDefault(term => !IsNumber(term));
        Require.That(odd is null,
            $"{odd?.Label} is not a numeric variable, so it cannot measure distance. Join predictors with '+', and put factors before a bar: y ~ group | x.");
        return LocalRegression.Fit(data.X, LessOffset(data), (options ?? new()) with { VaryingColumns = data.Design.Columns - dimensions }, data.Weights);
    }

    /// <summary>Whether the formula has an s() or lo() term, and so needs <see cref="BindAdditive"/>.</summary>
    public static bool HasSmoothTerms(this Formula formula)
    {
        ArgumentNullException.ThrowIfNull(formula);
        return SmoothFunctions.AreIn(formula.Predictors);
    }

    /// <summary>
    /// Binds a formula that may hold <c>s(x, df, knots)</c> and <c>lo(x…, span, degree)</c>, which <see cref="Formula.Bind"/> refuses.
    /// The columns of such a term are its variables as they are, so only <see cref="FitAdditive"/> makes a curve of them.
    /// </summary>
    /// <exception cref="InputException">The table does not suit the formula, or a smooth term is part of an interaction.</exception>
    public static ModelData BindAdditive(this Formula formula, Table table, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(formula);
        ModelData data = new Formula(formula.Response, SmoothFunctions.Admit(formula.Predictors)).Bind(table, options);
        Term? mixed = data.Design.Terms.FirstOrDefault(term => term.Parts.Length > 1 && term.Parts.Any(part => part.Variable is SmoothVariable));
        Require.That(mixed is null, $"In {mixed?.Label}, a smooth term is part of an interaction. Use lo(a, b) for a surface, or a basis such as ns(x, 4):group.");
        return data.With(new(formula, data.Design.HasIntercept, data.Design.Offsets,
            data.Design.Terms.Select(term => term.Parts))
        { Classes = data.Design.Classes });
    }

    /// <summary>Fits an additive model to data from <see cref="BindAdditive"/>, in their family. Its terms are the design's, in order.</summary>
    /// <exception cref="InputException">The formula has no intercept.</exception>
    /// <exception cref="ArgumentException">The data do not suit a term or the options; the message gives the allowed range.</exception>
    public static AdditiveFit FitAdditive(this ModelData data, AdditiveOptions? options = null)
    {
        CheckIntercept(data, "An additive model");
        AdditiveTerm[] terms = [.. data.Design.Terms.Select(term =>
            term.Parts is [(SmoothVariable smooth, _)] ? smooth.ToTerm(term.FirstColumn)
                : new ParametricTerm(term.FirstColumn, term.Columns) { Name = term.Label })];
        return Additive.Fit(data.X, data.Y, terms, (options ?? new()) with { Family = data.Family }, data.Weights, data.Offset);
    }

    private static bool IsNumber(Term term) => term.Parts is [(NumericVariable, _)];

    private static bool HasDot(Expression terms) => terms is Dot || terms.Children.Any(HasDot);

    private static string[] PositionVariables(Expression position, Func<string, string> spelling)
    {
        var list = new TermList(position, () => [], spelling);
        Require.That(list.Terms.Count > 0 && list.Terms.All(term => term.Length == 1), $"After '|' come numeric variables joined by '+', not {position}.");
        return [.. list.Terms.Select(term => list.Variable(term[0]).Text)];
    }

    private static void CheckIntercept(ModelData data, string model)
    {
        ArgumentNullException.ThrowIfNull(data);
        Require.That(data.Design.HasIntercept, $"{model} always has an intercept, which {data.Design.Formula} removes.");
    }

    private static void CheckSmoother(ModelData data, string model)
    {
        CheckIntercept(data, model);
        Require.That(data.Family == Family.Gaussian, $"{model} needs a numeric response; an additive model fits the other families.");
    }

    private static ReadOnlySpan<double> LessOffset(ModelData data)
    {
        if (data.Offset.IsEmpty) return data.Y;
        double[] rest = new double[data.Rows];
        Vectors.AddScaled(-1, data.Offset, data.Y, rest);
        return rest;
    }
}
