namespace Lariat.Data;

/// <summary>A model formula in R's notation, such as <c>wage ~ ns(age, 4) + education</c>. It is immutable.</summary>
public sealed class Formula
{
    internal Formula(Expression? response, Expression predictors) => (Response, Predictors) = (response, predictors);

    /// <summary>The names of the columns that it reads, for <see cref="TableOptions.Columns"/>; null if it has a <c>.</c>, which reads them all.</summary>
    public IReadOnlyList<string>? Columns => Predictors.Parts.Any(part => part is Dot) ? null : [.. Reserved.Concat(TermFunction.ColumnsRead(Predictors)).Distinct()];

    internal Expression? Response { get; }

    internal Expression Predictors { get; }

    /// <summary>The columns that <c>.</c> leaves out, since the response or the strata read them.</summary>
    internal IEnumerable<string> Reserved => (Response is null ? [] : TermFunction.ColumnsRead(Response)).Concat(Strata.NamesIn(Predictors));

    /// <summary>Parses a formula.</summary>
    /// <exception cref="InputException">The text is not a formula; the message points at the character.</exception>
    public static Formula Parse(string text)
    {
        ArgumentNullException.ThrowIfNull(text);
        (Expression? response, Expression predictors) = Parser.ParseFormula(text);
        return new(response, predictors);
    }

    /// <summary>Makes the model matrix and the response from a table, leaving out rows with a missing cell in a column that is used.</summary>
    /// <exception cref="InputException">The table does not suit the formula; the message names the column and the row.</exception>
    public ModelData Bind(Table table, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        TermFunction.RequireKnown(this);
        return VaryingFormula.Bind(this, table, options ?? new());
    }

    /// <summary>The formula as R prints it.</summary>
    public override string ToString() => $"{Response} ~ {Predictors}".TrimStart();
}
