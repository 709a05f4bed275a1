namespace Lariat.Data;

/// <summary>Applies a formula to a table: finds the complete rows, learns the design, and checks the response and the weights.</summary>
internal static class Binder
{
    private const int FewestIdentifiers = 10;

    public static ModelData Bind(Formula formula, Table table, DataOptions options)
    {
        Require.That(table.Rows > 0, $"{table.Places.Source} has no rows.");
        (NumberedColumns? numbered, TermList terms) = NumberedColumns.Read(formula, table, options) ?? (null!, Expand(formula, table, options));
        string[] read = numbered is null ? [.. ColumnsRead(formula, terms, options)] : [];
        Evaluator rows = Evaluator.OverCompleteRows(table, read);
        Require.That(rows.Rows > 0, $"No row of {table.Places.Source} is complete{EmptyColumn(table, read)}.");

        List<string> warnings = [];
        if (rows.Rows < table.Rows) warnings.Add(DescribeDropped(rows));
        if (numbered is null && formula.Columns is null) warnings.AddRange(UnusedIndexes(table, read));
        bool isSurvival = formula.Response.IsSurvival();
        Family family = FamilyOf(formula, terms, options);
        Strata? strata = Strata.Learn(terms.Strata, rows);
        SurvivalTimes? survival = isSurvival
            ? SurvivalOutcome.Read((Call)Learning.Learn(formula.Response!, rows), rows, strata?.Codes(rows) ?? [], options.Ties ?? Ties.Efron) : null;
        Outcome outcome = formula.Response is null || isSurvival ? new(survival?.Status ?? default, [])
            : Outcome.Read(Learning.Learn(formula.Response, rows), rows, Likelihoods.Of(family), warnings);

        // A Cox model's baseline hazard stands in for an intercept, whatever the formula says.
        Expression[] offsets = Offsets(terms, options, rows);
        bool hasIntercept = terms.HasIntercept || isSurvival;
        Design design = numbered is null
            ? new(formula, hasIntercept, offsets,
                Design.Code(Learn(formula, terms, rows, warnings), hasIntercept))
            { Classes = outcome.Classes, Stratification = strata }
            : new(formula, numbered, hasIntercept, offsets) { Classes = outcome.Classes, Stratification = strata };
        design.IsZeroBased = table.Sparse?.FirstIndex == 0;
        if (numbered is null) RequireTwoLevels(design);
        var data = new ModelData(design, rows, family, outcome.Y, outcome.Weigh(Weights(rows, options)))
        {
            Survival = survival,
            GivenFolds = options.FoldColumn is null ? null : FoldsOf(options.FoldColumn, rows),
            ByCluster = options.ClusterColumn is null ? null
                : Sandwich.Clustered(rows.Evaluate(new Name(options.ClusterColumn), asLabels: true).AsFactor().Codes),
            Warnings = warnings,
        };
        if (numbered is null) design.Means = MeansOf(data.Matrix);
        return data;
    }

    public static TermList Expand(Formula formula, Table table, DataOptions options)
    {
        TermFunction.RequireKnown(formula);
        HashSet<string> taken = [.. table.Spellings(options.Columns.Concat(formula.Reserved))];
        var terms = new TermList(formula.Predictors, () => table.Names.Where(name => !taken.Contains(name)), table.Spelling);
        FamilyOf(formula, terms, options);
        return terms;
    }

    public static IEnumerable<string> ColumnsRead(Formula formula, TermList terms, DataOptions options) =>
        Array.ConvertAll(terms.Used, terms.Variable).Concat(terms.Offsets)
            .SelectMany(ColumnUse.In).Concat(formula.Reserved).Concat(options.Columns).Concat(options.AlsoNeeded);

    public static Expression[] Offsets(TermList terms, DataOptions options, Evaluator rows) =>
        [.. terms.Offsets.Select(offset => Learning.Learn(offset, rows)), .. options.Offset is null ? [] : new[] { new Name(options.Offset) }];

    public static ReadOnlyMemory<double> Weights(Evaluator rows, DataOptions options)
    {
        if (options.Weights is null) return default;
        ReadOnlyMemory<double> weights = rows.Numbers(new Name(options.Weights));
        int bad = Array.FindIndex(weights.ToArray(), weight => weight < 0);
        Require.That(bad < 0, $"The weight in column {Require.Quote(options.Weights)} is {weights.Span[bad]} on {rows.Place(bad)}, but must not be negative.");
        return weights;
    }

    public static List<Variable[]> Learn(Formula formula, TermList terms, Evaluator rows, List<string> warnings, bool isOpen = false)
    {
        Dictionary<int, Variable> variables = [];
        foreach (int index in terms.Used)
        {
            Variable variable = variables[index] = Variable.Learn(terms.Variable(index), rows, isOpen);
            Require.That(!Outcomes(formula.Response).Any(part => variable.Label.Equals((part as Name)?.Value ?? part.Text, StringComparison.Ordinal)),
                $"{variable.Label} is the response, so it cannot be a predictor too.");
            if (variable is FactorVariable) CheckLevels(variable, rows, terms.Written.Contains(index), warnings);
        }

        return [.. terms.Terms.Select(term => Array.ConvertAll(term, index => variables[index]))];
    }

    public static void RequireTwoLevels(Design design)
    {
        foreach (Variable factor in design.Variables.Where(variable => variable.IsFactor))
            Require.That(factor.Suffixes.Count >= 2,
                $"{factor.Label} has only one level, {Require.Quote(factor.Suffixes[0])}, but a factor needs two; leave it out with '- {factor.Expression}'.");
    }

    /// <summary>The parts of a response that are to be predicted; the time of entry to a study is not.</summary>
    private static IEnumerable<Expression> Outcomes(Expression? response) => response switch
    {
        null => [],
        Call { Function: "cbind" } => response.Children,
        Call { Function: "Surv" } => response.Children.TakeLast(2),
        _ => [response],
    };

    /// <summary>A response of Surv() means the Cox family, and what belongs to that family needs such a response.</summary>
    private static Family FamilyOf(Formula formula, TermList terms, DataOptions options)
    {
        if (formula.Response.IsSurvival())
        {
            Require.That(options.Family is Family.Gaussian or Family.Cox,
                $"{formula.Response} is the response of a Cox model, not of the {options.Family} family.");
            return Family.Cox;
        }

        bool isBound = formula.Response is Call { Function: "cbind" };
        Require.That(options.Family != Family.MultiGaussian || isBound, $"Several responses are written cbind(a, b, …).");
        string? cause = options.Family == Family.Cox ? "A Cox model"
            : terms.Strata.Count > 0 ? "strata()"
            : options.Ties is not null ? "A method for ties" : null;
        Require.That(cause is null, $"{cause} needs a response of Surv(time, status) or Surv(start, stop, status).");
        return isBound && options.Family == Family.Gaussian ? Family.MultiGaussian : options.Family;
    }

    /// <summary>An index with a name of its own may have been meant as a predictor.</summary>
    private static IEnumerable<string> UnusedIndexes(Table table, string[] read) => (table.Sparse is null ? table.Columns : [])
        .Where(column => column.IsIndex && !ColumnNames.IsOfIndex(column.Name) && column.Name != "" && !read.Contains(column.Name))
        .Select(column => $"{Require.Quote(column.Name)} is an index of pandas, and so not part of '.'; add '+ {new Name(column.Name)}' to use it.");

    private static void CheckLevels(Variable factor, Evaluator rows, bool isWritten, List<string> warnings)
    {
        int count = factor.Suffixes.Count;
        Require.That(isWritten || count < FewestIdentifiers || count <= 0.8 * rows.Rows,
            $"Column {Require.Quote(factor.Label)} has {count:N0} different texts in {rows.Rows:N0} rows, "
            + $"like names or identifiers. Leave it out with '. - {factor.Expression}', or add '+ {factor.Expression}' to use it.");
        Require.That(count <= Limits.FactorLevels, $"{factor.Label} has {count:N0} levels; the limit is {Limits.FactorLevels:N0}.");
        WarnOfCase(factor.Label, factor.Suffixes, warnings);
        if (factor.Expression is Name name && rows.Table[name.Value].Caution is { } caution)
            warnings.Add($"In {factor.Label}, {caution}; to mute this, write factor({name}).");
    }

    public static void WarnOfCase(string label, IEnumerable<string> levels, List<string> warnings)
    {
        if (levels.GroupBy(level => level, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Count() > 1) is { } alike)
            warnings.Add($"In {label}, {string.Join(" and ", alike.Select(level => Require.Quote(level)))} differ only in letter case, "
                + $"and count as different levels.");
    }

    private static double[] MeansOf(ColumnMatrix x)
    {
        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        double[] means = new double[x.Columns];
        Span<double> shares = workspace.Doubles(x.Rows);
        shares.Fill(1.0 / x.Rows);
        x.MultiplyTransposed(shares, means, workspace);
        return means;
    }

    private static Folds FoldsOf(string column, Evaluator rows)
    {
        Values folds = rows.Evaluate(new Name(column), asLabels: true).AsFactor();
        Require.That(folds.Levels!.Length >= 2, $"The fold column {Require.Quote(column)} has a single value, but cross-validation needs at least 2 folds.");
        return Folds.Given(folds.Codes);
    }

    private static string DescribeDropped(Evaluator rows)
    {
        int dropped = rows.Table.Rows - rows.Rows, first = Enumerable.Range(0, rows.Rows).FirstOrDefault(row => rows.TableRow(row) != row, rows.Rows);
        return FormattableString.Invariant(
            $"Dropped {dropped:N0} of {rows.Table.Rows:N0} rows for missing values, the first on {rows.Table.Places.Of(first)}.");
    }

    private static string EmptyColumn(Table table, IEnumerable<string> names) =>
        names.FirstOrDefault(name => Enumerable.Range(0, table.Rows).All(table[name].IsMissing)) is { } empty
            ? $": column {Require.Quote(empty)} is empty" : "";
}
