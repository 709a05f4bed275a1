namespace Lariat.Data;

/// <summary>One term of a formula, and the run of the model matrix's columns that it makes.</summary>
public sealed class Term
{
    internal Term((Variable Variable, bool DropsBaseline)[] parts, int firstColumn)
    {
        double columns = parts.Aggregate(1.0, (product, part) => product * Width(part));
        (Parts, FirstColumn, Columns) = (parts, firstColumn, (int)Math.Min(columns, Limits.ExpandedColumns + 1));
    }

    /// <summary>Its name, as in <c>TV:Radio</c> or <c>ns(age, 4)</c>.</summary>
    public string Label => string.Join(':', Parts.Select(part => part.Variable.Label));

    /// <summary>The index of its first column, from 0. The intercept has no column.</summary>
    public int FirstColumn { get; }

    /// <summary>The number of its columns.</summary>
    public int Columns { get; }

    internal (Variable Variable, bool DropsBaseline)[] Parts { get; }

    /// <summary>The number of a variable's columns that the term uses.</summary>
    internal static int Width((Variable Variable, bool DropsBaseline) part) => part.Variable.Suffixes.Count - (part.DropsBaseline ? 1 : 0);

    /// <summary>Whether every variable of another term is in this one, as those of <c>a</c> are in <c>a:b</c>.</summary>
    internal bool Contains(Term other) => other.Parts.All(theirs => Parts.Any(mine => mine.Variable == theirs.Variable));

    /// <summary>Which of each variable's columns multiply to one of the term's; the first variable's change fastest, as in R.</summary>
    internal (Variable Variable, int Column)[] Factors(int column)
    {
        var factors = new (Variable, int)[Parts.Length];
        for (int k = 0; k < Parts.Length; k++)
        {
            (column, int own) = Math.DivRem(column, Width(Parts[k]));
            factors[k] = (Parts[k].Variable, own + (Parts[k].DropsBaseline ? 1 : 0));
        }

        return factors;
    }
}
