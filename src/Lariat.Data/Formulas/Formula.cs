namespace Lariat.Data;

/// <summary>A model formula in R's notation, such as <c>wage ~ ns(age, 4) + education</c>. It is immutable.</summary>
public sealed partial class Formula
{
    internal Formula(Expression? response, Expression predictors) => (Response, Predictors) = (response, predictors);

    /// <summary>The names of the columns that it reads, for <see cref="TableOptions.Columns"/>; null if it has a <c>.</c>, which reads them all.</summary>
    public IReadOnlyList<string>? Columns => Predictors.Parts.Any(part => part is Dot) ? null : [.. Reserved.Concat(ColumnUse.In(Predictors)).Distinct()];

    internal static Formula OfNumberedColumns { get; } = new(new Name("y"), new Dot());

    internal Expression? Response { get; }

    internal Expression Predictors { get; }

    /// <summary>The columns that <c>.</c> leaves out, since the response or the strata read them.</summary>
    internal IEnumerable<string> Reserved => (Response is null ? [] : ColumnUse.In(Response)).Concat(ColumnUse.InStrata(Predictors));

    /// <summary>Parses a formula.</summary>
    /// <exception cref="InputException">The text is not a formula; the message points at the character.</exception>
    public static Formula Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        (Expression? response, Expression predictors) = Parser.ParseFormula(text);
        return new(response, predictors);
    }

    /// <summary>The formula as R prints it.</summary>
    public override string ToString() => $"{Response} ~ {Predictors}".TrimStart();
}
