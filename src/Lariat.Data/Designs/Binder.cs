namespace Lariat.Data;

/// <summary>Applies a formula to a table: finds the complete rows, learns the design, and checks the response and the weights.</summary>
internal static class Binder
{
    private const int FewestIdentifiers = 10;

    public static ModelData Bind(Formula formula, Table table, DataOptions options)
    {
        Require.That(table.Rows > 0, $"{table.Places.Source} has no rows.");
        bool staysSparse = table.Sparse is not null && formula.Predictors is Dot
            && (formula.Response?.Names ?? []).SequenceEqual(["y"]) && !options.Columns.Any();
        TermList? terms = staysSparse ? null : Expand(formula, table, options);
        Evaluator rows = Evaluator.OverCompleteRows(table, ColumnsRead(formula, terms, options));
        Require.That(rows.Rows > 0, $"No row of {table.Places.Source} is complete{EmptyColumn(table, ColumnsRead(formula, terms, options))}.");

        List<string> warnings = [];
        if (rows.Rows < table.Rows) warnings.Add(DescribeDropped(rows));
        (ReadOnlyMemory<double> y, string[] classes) = formula.Response is null ? (default, []) : Response(formula.Response, rows, options.Family, warnings);
        Design design = terms is null
            ? new(formula, table.Sparse!.Columns) { Classes = classes }
            : new(formula, terms.HasIntercept, Offsets(terms, options),
            Design.Code(Learn(formula, terms, rows, warnings), terms.HasIntercept))
            { Classes = classes };
        if (terms is not null) RequireTwoLevels(design);
        return new(design, rows, options.Family, y, Weights(rows, options))
        {
            GivenFolds = options.FoldColumn is null ? null : FoldsOf(options.FoldColumn, rows),
            Warnings = warnings,
        };
    }

    public static TermList Expand(Formula formula, Table table, DataOptions options)
    {
        HashSet<string> taken = [.. options.Columns.Concat(formula.Response?.Names ?? []).Select(name => table[name].Name)];
        return new(formula.Predictors, () => table.Columns.Select(column => column.Name).Where(name => !taken.Contains(name)), name => table[name].Name);
    }

    public static IEnumerable<string> ColumnsRead(Formula formula, TermList? terms, DataOptions options) =>
        (terms?.Terms.SelectMany(term => term).Distinct().Select(terms.Variable).Concat(terms.Offsets) ?? [])
            .SelectMany(TermFunction.ColumnsRead).Concat(formula.Response?.Names ?? []).Concat(options.Columns).Concat(options.AlsoNeeded);

    public static Expression[] Offsets(TermList terms, DataOptions options) =>
        [.. terms.Offsets, .. options.Offset is null ? [] : new[] { new Name(options.Offset) }];

    public static ReadOnlyMemory<double> Weights(Evaluator rows, DataOptions options)
    {
        if (options.Weights is null) return default;
        ReadOnlyMemory<double> weights = rows.Numbers(new Name(options.Weights));
        int bad = Array.FindIndex(weights.ToArray(), weight => weight < 0);
        Require.That(bad < 0, $"The weight in column {Require.Quote(options.Weights)} is {weights.Span[bad]} on {rows.Place(bad)}, but must not be negative.");
        return weights;
    }

    public static List<Variable[]> Learn(Formula formula, TermList terms, Evaluator rows, List<string> warnings)
    {
        Dictionary<int, Variable> variables = [];
        foreach (int index in terms.Terms.SelectMany(term => term).Distinct())
        {
            Variable variable = variables[index] = Variable.Learn(terms.Variable(index), rows);
            Require.That(!variable.Label.Equals((formula.Response as Name)?.Value ?? formula.Response?.Text, StringComparison.Ordinal),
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

    private static void CheckLevels(Variable factor, Evaluator rows, bool isWritten, List<string> warnings)
    {
        int count = factor.Suffixes.Count;
        Require.That(isWritten || count < FewestIdentifiers || count <= 0.8 * rows.Rows,
            $"Column {Require.Quote(factor.Label)} has {count:N0} different texts in {rows.Rows:N0} rows, "
            + $"like names or identifiers. Leave it out with '. - {factor.Expression}', or add '+ {factor.Expression}' to use it.");
        Require.That(count <= Limits.FactorLevels, $"{factor.Label} has {count:N0} levels; the limit is {Limits.FactorLevels:N0}.");
        WarnOfCase(factor.Label, factor.Suffixes, warnings);
    }

    private static void WarnOfCase(string label, IEnumerable<string> levels, List<string> warnings)
    {
        if (levels.GroupBy(level => level, StringComparer.OrdinalIgnoreCase).FirstOrDefault(group => group.Count() > 1) is { } alike)
            warnings.Add($"In {label}, {string.Join(" and ", alike.Select(level => Require.Quote(level)))} differ only in letter case, "
                + $"and count as different levels.");
    }

    public static (ReadOnlyMemory<double> Y, string[] Classes) Response(Expression response, Evaluator rows, Family family, List<string> warnings)
    {
        Values values = rows.Evaluate(response);
        if (!family.HasClasses())
        {
            Require.That(values.Codes is null || values.IsLogical,
                $"The response {response} is text, such as {Require.Quote(values.Levels![values.Codes![0]])}; "
                + $"classes need the binomial or the multinomial family.");
            ReadOnlyMemory<double> y = rows.Numbers(response);
            int bad = family == Family.Poisson ? Array.FindIndex(y.ToArray(), count => count < 0) : -1;
            Require.That(bad < 0, $"The response {response} is {y.Span[bad]} on {rows.Place(bad)}, but a Poisson count must not be negative.");
            return (y, []);
        }

        double[] numbers = values.Codes is null ? rows.Numbers(response).ToArray() : [];
        if (family == Family.Binomial && numbers.Any(y => y is > 0 and < 1) && numbers.All(y => y is >= 0 and <= 1)) return (numbers, ["0", "1"]);
        (_, int[]? codes, string[]? classes) = values.AsFactor();
        Require.That(classes!.Length > 1, $"The response {response} has a single class, {Require.Quote(classes[0])}, so there is nothing to tell apart.");
        Require.That(family == Family.Multinomial || classes.Length == 2,
            $"A binomial response has two levels, but {response} has {classes.Length}: {ThirdLevel(codes!, classes, rows)}. "
            + $"More than two need the multinomial family.");
        Require.That(classes.Length <= Math.Max(FewestIdentifiers, Math.Min(rows.Rows / 2, Limits.FactorLevels)),
            $"The response {response} has {classes.Length:N0} classes in {rows.Rows:N0} rows, which is too many to be classes.");
        WarnOfCase(response.Text, classes, warnings);
        return (Array.ConvertAll(codes!, code => (double)code), classes);
    }

    private static string ThirdLevel(int[] codes, string[] classes, Evaluator rows)
    {
        int[] first = [.. codes.Distinct().Take(3)];
        return $"{Require.Quote(classes[first[0]])}, {Require.Quote(classes[first[1]])} and, "
            + $"on {rows.Place(Array.IndexOf(codes, first[2]))}, {Require.Quote(classes[first[2]])}";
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
