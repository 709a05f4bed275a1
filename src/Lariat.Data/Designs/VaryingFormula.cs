namespace Lariat.Data;

/// <summary><c>y ~ x | z</c>, where the coefficients of the terms before the bar vary with the variables after it, whose columns come last.</summary>
internal static class VaryingFormula
{
    public static ModelData Bind(Formula formula, Table table, DataOptions options)
    {
        if (formula.Predictors is not Chain { Rest: [("|", Expression position), ..] } bar) return Binder.Bind(formula, table, options);
        Require.That(bar.Rest.Count == 1 && !HasDot(position), $"{formula} must have one '|', followed by named variables, as in y ~ x | z.");
        ModelData data = new Formula(formula.Response, new Chain(new Bracketed(bar.First), [("+", new Bracketed(position))])).Bind(table, options);
        HashSet<string> after = [.. PositionVariables(position, name => table.Spelling(name))];
        string? twice = bar.First.Names.Select(name => new Name(table[name].Name).Text).FirstOrDefault(after.Contains);
        Require.That(twice is null, $"{twice} is on both sides of '|'; the intercept already varies with it.");
        IEnumerable<Term> ordered = data.Design.Terms.OrderBy(term => term.Parts is [var only] && after.Contains(only.Variable.Expression.Text));
        return data.With(
            new(formula, data.Design.HasIntercept, data.Design.Offsets, ordered.Select(term => term.Parts)) { IsZeroBased = data.Design.IsZeroBased });
    }

    /// <summary>The number of terms after the bar; null if there is no bar.</summary>
    public static int? Dimensions(Design design) =>
        design.Formula.Predictors is Chain { Rest: [("|", Expression position)] } ? PositionVariables(position, name => name).Length : null;

    /// <summary>A local surface already lets its variables interact, so to it <c>x * z</c> means <c>x + z</c>.</summary>
    public static Design WithoutProducts(Design design) =>
        design.IsNumbered || Dimensions(design) is not null || design.Terms.All(term => term.Parts.Length == 1)
            || design.Variables.Any(variable => variable is not NumericVariable)
            ? design
            : new(design.Formula, design.HasIntercept, design.Offsets,
                design.Variables.Select(variable => new[] { (variable, false) }))
            { IsZeroBased = design.IsZeroBased };

    /// <inheritdoc cref="WithoutProducts(Design)"/>
    public static ModelData WithoutProducts(ModelData data) => WithoutProducts(data.Design) is var design && design == data.Design ? data : data.With(design);

    public static void RefuseIn(Design design) =>
        Require.That(Dimensions(design) is null, $"'|' is only for the varying coefficients of local regression (loess).");

    private static bool HasDot(Expression terms) => terms is Dot || terms.Children.Any(HasDot);

    private static string[] PositionVariables(Expression position, Func<string, string> spelling)
    {
        var list = new TermList(position, () => [], spelling);
        Require.That(list.Terms.Count > 0 && list.Terms.All(term => term.Length == 1), $"After '|' come numeric variables joined by '+', not {position}.");
        return [.. list.Terms.Select(term => list.Variable(term[0]).Text)];
    }
}
