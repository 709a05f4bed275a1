namespace Lariat.Data;

/// <summary>
/// A formula with everything that it learnt from a table (levels, knots, classes), which turns any rows into the same columns again.
/// It is immutable.
/// </summary>
public sealed class Design
{
    private readonly Lazy<Term[]> _terms;
    private readonly Lazy<IReadOnlyList<string>> _columnNames;

    internal Design(Formula formula, bool hasIntercept, Expression[] offsets, IEnumerable<(Variable Variable, bool DropsBaseline)[]> terms)
    {
        List<Term> laidOut = [];
        int expanded = 0;
        foreach ((Variable, bool)[] parts in terms)
        {
            laidOut.Add(new(parts, Columns));
            Columns += laidOut[^1].Columns;
            expanded += parts is [(NumericVariable, _)] ? 0 : laidOut[^1].Columns;
            Require.That(expanded <= Limits.ExpandedColumns,
                $"With {laidOut[^1].Label}, factors, bases and interactions expand to more than the limit of {Limits.ExpandedColumns:N0} columns.");
        }

        (Formula, HasIntercept, Offsets, _terms) = (formula, hasIntercept, offsets, new([.. laidOut]));
        _columnNames = new(() => [.. Terms.SelectMany(term => Enumerable.Range(0, term.Columns).Select(j => ColumnName(term, j)))]);
    }

    /// <summary>Numbered columns get terms only if those are asked for.</summary>
    internal Design(Formula formula, NumberedColumns numbered, bool hasIntercept = true, Expression[]? offsets = null)
    {
        (Formula, HasIntercept, Offsets, Columns, Numbered) = (formula, hasIntercept, offsets ?? [], numbered.Count - numbered.Omitted.Length, numbered);
        _columnNames = new(() => numbered.Names);
        _terms = new(() => [.. ColumnNames.Select((name, j) => new Term([(new NumericVariable(new Name(name)), false)], j))]);
    }

    /// <summary>The formula.</summary>
    public Formula Formula { get; }

    /// <summary>Whether the formula has an intercept, which in a Cox model is the baseline hazard. The model matrix never holds a column for it.</summary>
    public bool HasIntercept { get; }

    /// <summary>The number of columns in the model matrix.</summary>
    public int Columns { get; }

    /// <summary>The name of each column, as R gives it.</summary>
    public IReadOnlyList<string> ColumnNames => _columnNames.Value;

    /// <summary>The terms, in the order of their columns.</summary>
    public IReadOnlyList<Term> Terms => field ??= _terms.Value.AsReadOnly();

    /// <summary>The label of each class of a binomial or multinomial response, in the order of their numbers; otherwise empty.</summary>
    public IReadOnlyList<string> Classes { get; internal init => field = [.. value]; } = [];

    /// <summary>The name of each column of a response of <c>cbind()</c>; otherwise empty.</summary>
    public IReadOnlyList<string> Responses => field ??= Formula.Response is Call { Function: "cbind" } call
        ? [.. call.Arguments.Select(argument => argument.Name ?? (argument.Value as Name)?.Value ?? argument.Value.Text)] : [];

    /// <summary>The index of each column's term, which as <see cref="ElasticNetOptions.Groups"/> lets whole terms enter together.</summary>
    public IReadOnlyList<int> TermOfColumn => field ??= [.. Terms.SelectMany((term, index) => Enumerable.Repeat(index, term.Columns))];

    /// <summary>The label of each stratum of a Cox model, in the order of their numbers; empty without <c>strata()</c>.</summary>
    public IReadOnlyList<string> Strata => field ??= [.. Stratification?.Labels ?? []];

    internal Strata? Stratification { get; init; }

    internal NumberedColumns? Numbered { get; }

    /// <summary>Whether it was learnt from a LIBSVM file whose indices start at 0, as a later file's then do even if it holds no 0.</summary>
    internal bool IsZeroBased { get; set; }

    /// <summary>Each column's mean over the rows that were bound, if it is known. Whoever makes the design sets it, before anyone else sees it.</summary>
    internal double[]? Means { get; set; }

    internal bool IsNumbered => Numbered is not null;

    /// <summary>Their sum is the offset.</summary>
    internal Expression[] Offsets { get; }

    internal IEnumerable<Variable> Variables => Terms.SelectMany(term => Array.ConvertAll(term.Parts, part => part.Variable)).Distinct();

    internal bool DependsOnRows =>
        (!IsNumbered && Variables.Any(variable => variable.DependsOnRows)) || Offsets.Any(offset => Learning.FromRows(offset) is not null);

    /// <summary>Those of the variables and the offsets.</summary>
    internal IEnumerable<Expression> Expressions => (IsNumbered ? [] : Variables.Select(variable => variable.Expression)).Concat(Offsets);

    /// <summary>The table's columns that a prediction reads.</summary>
    internal IEnumerable<string> Names => Variables.Select(variable => variable.Expression).Concat(Offsets).SelectMany(ColumnUse.In);

    /// <summary>The columns of a term or the one column of that name, for options that are given by name.</summary>
    /// <exception cref="InputException">There is no such term or column.</exception>
    public Range ColumnsOf(string name)
    {
        int column = Enumerable.Range(0, Columns).FirstOrDefault(j => ColumnNames[j] == name, -1);
        if (column >= 0) return column..(column + 1);
        Term term = Terms.FirstOrDefault(term => term.Label == name)
            ?? Terms.FirstOrDefault(term => term.Label.Replace(" ", "").Equals(name.Replace(" ", ""), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"The model has no term {Require.Quote(name)}."
                + $"{(Spelling.Nearest(name, ColumnNames) is { } nearest ? $" Did you mean {Require.Quote(nearest)}?" : "")}");
        return term.FirstColumn..(term.FirstColumn + term.Columns);
    }

    /// <summary>The rows of a fit's table, such as <see cref="LinearFit.Table"/>, under their names.</summary>
    /// <exception cref="ArgumentException">The table is not of this design's columns.</exception>
    public IReadOnlyList<Coefficient> Coefficients(IReadOnlyList<CoefficientRow> table)
    {
        ArgumentNullException.ThrowIfNull(table);
        Check.That(table.Count - Columns is 0 or 1, nameof(table), $"The table has {table.Count} rows, but the design makes {Columns} columns.");
        return [.. (table.Count > Columns ? ColumnNames.Prepend(Coefficient.Intercept) : ColumnNames).Zip(table, Coefficient.Of)];
    }

    /// <summary>Codes factors as R does: a baseline is dropped where the term without that factor is spanned by earlier terms.</summary>
    internal static IEnumerable<(Variable Variable, bool DropsBaseline)[]> Code(IReadOnlyList<Variable[]> terms, bool hasIntercept)
    {
        Dictionary<Variable, List<Variable[]>> earlier = [];
        foreach (Variable[] term in terms)
        {
            var parts = new (Variable, bool)[term.Length];
            for (int i = 0; i < term.Length; i++)
            {
                Variable[] others = [.. term.Except([term[i]])];
                bool spanned = term[i].IsFactor
                    && (others.Length == 0 || (earlier.GetValueOrDefault(others[0])?.Any(before => others.All(before.Contains)) ?? false));
                parts[i] = (term[i], spanned && hasIntercept);

                // Without an intercept, the first factor met keeps all its levels and stands in for it.
                hasIntercept |= term[i].IsFactor;
            }

            foreach (Variable variable in term) (earlier.TryGetValue(variable, out List<Variable[]>? list) ? list : earlier[variable] = []).Add(term);
            yield return parts;
        }
    }

    /// <summary>The same design with its knots learnt from other rows. Levels are kept, so that every row can still be coded.</summary>
    internal Design Relearn(Evaluator data)
    {
        if (!DependsOnRows) return this;
        Expression[] offsets = Array.ConvertAll(Offsets, offset => Learning.Learn(offset, data));
        if (Numbered is not null) return new(Formula, Numbered, HasIntercept, offsets) { Classes = Classes, Stratification = Stratification };

        Dictionary<Variable, Variable> learnt = Variables.ToDictionary(variable => variable, variable => variable.Relearn(data));
        return new(Formula, HasIntercept, offsets,
            Terms.Select(term => Array.ConvertAll(term.Parts, part => (learnt[part.Variable], part.DropsBaseline))))
        { Classes = Classes, Stratification = Stratification };
    }

    /// <summary>The names of a model's several responses or classes, which are numbers if the formula does not give them.</summary>
    internal string[] OutputNames(Family family, int count)
    {
        IReadOnlyList<string> known = family == Family.MultiGaussian ? Responses : Classes;
        return [.. Enumerable.Range(0, count).Select(k => k < known.Count ? known[k] : Require.Spell(k))];
    }

    /// <summary>A design of some of the terms, each coded as it is here.</summary>
    internal Design Select(IEnumerable<Term> terms) => new(Formula, HasIntercept, Offsets, terms.Select(term => term.Parts))
    {
        Classes = Classes,
        Stratification = Stratification,
        IsZeroBased = IsZeroBased,
        Means = Means is null ? null : [.. terms.SelectMany(term => Means[term.FirstColumn..(term.FirstColumn + term.Columns)])],
    };

    /// <summary>The same design, for a response of these classes.</summary>
    internal Design WithClasses(string[] classes) =>
        new(Formula, HasIntercept, Offsets, Terms.Select(term => term.Parts)) { Classes = classes, IsZeroBased = IsZeroBased, Means = Means };

    /// <summary>Empty if there is none.</summary>
    internal double[] Offset(Evaluator data)
    {
        double[] sum = new double[Offsets.Length == 0 ? 0 : data.Rows];
        foreach (Expression offset in Offsets) Vectors.AddScaled(1, data.Numbers(offset).Span, sum);
        return sum;
    }

    private static string ColumnName(Term term, int column) =>
        string.Join(':', Array.ConvertAll(term.Factors(column), factor => factor.Variable.Label + factor.Variable.Suffixes[factor.Column]));
}
