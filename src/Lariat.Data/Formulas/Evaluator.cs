namespace Lariat.Data;

/// <summary>Evaluates expressions over some rows of a table, none of which has a missing cell in a column that is read.</summary>
/// <param name="table">The table.</param>
/// <param name="rows">The rows to use; null for all.</param>
internal sealed class Evaluator(Table table, int[]? rows)
{
    private static readonly Evaluator OneRow = new(new Table(TableColumn.OfNumbers("", new double[1])), null);

    /// <summary>The functions that can be part of an expression.</summary>
    public static IEnumerable<string> Functions =>
        ["I", "factor", "as.factor", "relevel", "ifelse", .. Operations.Unary.Keys, .. Operations.Combining.Keys, .. Learning.Functions];

    public Table Table => table;

    /// <summary>Null for all.</summary>
    public int[]? TableRows => rows;

    public int Rows => rows?.Length ?? table.Rows;

    /// <summary>For rows that are only matched to known levels, and so need not hold the baseline.</summary>
    public Evaluator Unordered => new(table, rows) { IgnoresOrder = true };

    private bool IgnoresOrder { get; init; }

    /// <summary>The rows that have every one of the named cells.</summary>
    public static Evaluator OverCompleteRows(Table table, IEnumerable<string> names)
    {
        bool[]? incomplete = null;
        bool CanBeMissing(string name) => (table.Sparse is null || SparseColumns.IndexOf(name) < 0) && (name != ColumnNames.Pi || table.Find(name) is not null);
        foreach (TableColumn column in names.Distinct().Where(CanBeMissing).Select(name => table[name]))
        {
            if (column.IsText ? !column.Codes.AsSpan().Contains(-1) : Vectors.IndexOfNonFinite(column.Numbers.Span) < 0) continue;
            incomplete ??= new bool[table.Rows];
            for (int row = 0; row < table.Rows; row++) incomplete[row] |= column.IsMissing(row);
        }

        return new(table, incomplete is null ? null : [.. Enumerable.Range(0, table.Rows).Where(row => !incomplete[row])]);
    }

    /// <summary>The numbers of an argument that reads no column: <c>4</c>, <c>TRUE</c>, <c>c(25, 40)</c> or <c>1:3</c>.</summary>
    public static double[] Constants(Expression expression)
    {
        if (expression is Call { Function: "c" } list) return [.. list.Children.SelectMany(Constants)];
        if (expression is Name { Value: "T" or "F" } truth) return [truth.Value == "T" ? 1 : 0];
        Require.That(!expression.Names.Any(), $"{expression} must be a number here, not a column.");
        if (expression is not Chain { Rest: [(":", Expression last)] } range) return OneRow.Arithmetic(expression).ToArray();
        double from = Constant(range.First), to = Constant(last);
        Require.That(to - from is >= 0 and < Limits.Terms, $"{expression} must rise, by less than {Limits.Terms:N0}.");
        return [.. Enumerable.Range(0, (int)(to - from) + 1).Select(step => from + step)];
    }

    public static double Constant(Expression expression) =>
        Constants(expression) is [double value] && !double.IsNaN(value) ? value : throw new InputException($"{expression} must be a single number.");

    /// <summary>The table's row behind a row here.</summary>
    public int TableRow(int row) => rows?[row] ?? row;

    public string Place(int row) => table.Places.Of(TableRow(row));

    public Evaluator Subset(ReadOnlySpan<int> chosen) => new(table, Array.ConvertAll(chosen.ToArray(), TableRow));

    /// <summary>Finite numbers, one a row; TRUE and FALSE count as 1 and 0.</summary>
    public ReadOnlyMemory<double> Numbers(Expression expression)
    {
        ReadOnlyMemory<double> numbers = Arithmetic(expression);
        int bad = Vectors.IndexOfNonFinite(numbers.Span);
        Require.That(bad < 0, $"{expression} is {numbers.Span[bad]} on {Place(bad)}, but must be finite.");
        return numbers;
    }

    /// <param name="expression">What to evaluate.</param>
    /// <param name="asLabels">Whether the caller wants labels anyway, so that words among numbers are no mistake.</param>
    public Values Evaluate(Expression expression, bool asLabels = false) => expression switch
    {
        Name name => Column(table[name.Value], asLabels),
        Literal literal => new(Enumerable.Repeat(literal.Value, Rows).ToArray()),
        Quoted text => new(default, new int[Rows], [TableColumn.Label(text.Value)]),
        Bracketed group => Evaluate(group.Inner, asLabels),
        Prefixed { Sign: "!" } not => Truths(Array.ConvertAll(Arithmetic(not.Operand).ToArray(), Operations.Not)),
        Prefixed signed => Map(signed.Operand, value => signed.Sign == "-" ? -value : value),
        Learnt { Lesson.Levels: { } levels } learnt => new(Array.ConvertAll(levels.Codes(learnt.Meaning, learnt.Meaning.Text, this), code => code + 1.0)),
        Learnt learnt => Evaluate(learnt.Meaning),
        Chain chain => chain.Rest.Aggregate(Evaluate(chain.First, Operations.Labels(chain.Rest[0].Operand) is not null), (left, link) =>
            link.Sign == "%in%" ? Among(chain, left, link.Operand) : Apply(chain, left, link.Sign, Evaluate(link.Operand))),
        Call { Function: "I" } call => Evaluate(call.Match("x")[0]!, asLabels),
        Call { Function: "factor" or "as.factor" } call => Factor(call),
        Call { Function: "relevel" } call => Relevel(call),
        Call { Function: "ifelse" } call => Choose(call, asLabels),
        Call call when Operations.Unary.TryGetValue(call.Function, out Func<double, double>? function) => Map(call.Match("x")[0]!, function),
        Call call when Operations.Combining.TryGetValue(call.Function, out Func<double, double, double>? function) =>
            new(Operations.Operands(call).Select(Arithmetic).Aggregate((left, right) => Combine(left.Span, right.Span, function))),
        Call { Function: "Surv" or "cbind" } call =>
            throw new InputException($"{call} must be the whole response, and cannot be streamed: its rows must be read into memory."),
        Call { Function: "c" } call => throw new InputException($"{call} is a list, which can only follow %in% or be an argument such as knots."),
        Call call => throw new InputException(Learning.Functions.Contains(call.Function)
            ? $"{call} cannot be used here; make a column of it." : $"{call} must be a term of its own, not part of an expression."),
        _ => throw new InputException("'.' stands for columns only among the terms, not inside an expression."),
    };

    /// <summary>With a NaN among them they stay numbers, so that it is refused with its row.</summary>
    private static Values Truths(double[] results) =>
        Array.Exists(results, double.IsNaN) ? new(results) : Values.Logical(results.Select(truth => truth != 0));

    private static double[] Combine(ReadOnlySpan<double> left, ReadOnlySpan<double> right, Func<double, double, double> operation)
    {
        double[] results = new double[left.Length];
        for (int i = 0; i < results.Length; i++) results[i] = operation(left[i], right[i]);
        return results;
    }

    private ReadOnlyMemory<double> Arithmetic(Expression expression) => AsNumbers(Evaluate(expression), expression);

    private ReadOnlyMemory<double> AsNumbers(Values values, Expression source)
    {
        if (values.Codes is null) return values.Numbers;
        if (values.IsLogical || Rows == 0) return Array.ConvertAll(values.Codes, code => values.Levels![code] == "TRUE" ? 1.0 : 0);
        int row = Math.Max(0, Array.FindIndex(values.Codes, code => !Numerals.IsNumeral(values.Levels![code])));
        throw new InputException($"{source} needs numbers, but there is the text {Require.Quote(values.Levels![values.Codes[row]])} on {Place(row)}.");
    }

    private Values Map(Expression operand, Func<double, double> function) => new(Array.ConvertAll(Arithmetic(operand).ToArray(), value => function(value)));

    private Values Column(TableColumn column, bool asLabels)
    {
        if (column.Doubt is { } doubt && !asLabels)
            throw new InputException(
                $"In column {Require.Quote(column.Name)} on {table.Places.Of(doubt.Row)}, {doubt.Cause}. "
                + $"If the column holds labels, use factor({new Name(column.Name)}).");
        Require.That(column.Clash is null,
            $"In column {Require.Quote(column.Name)}, the labels {column.Clash} are the same number; spell them alike, or put a letter before each.");
        if (column.IsText) return new(default, rows is null ? column.Codes : Array.ConvertAll(rows, row => column.Codes![row]), column.Levels);
        return new(rows is null ? column.Numbers : Array.ConvertAll(rows, row => column.Numbers.Span[row]));
    }

    private Values Apply(Chain chain, Values left, string sign, Values right)
    {
        if (sign is "==" or "!=" && left.Codes is not null && right.Codes is not null)
            return Values.Logical(left.Codes.Zip(right.Codes, (a, b) => left.Levels![a] == right.Levels![b] == (sign == "==")));

        Require.That(!chain.HasText || Rows == 0,
            $"In {chain}, text can only be compared with a column of text, by == or !=. A date is a number of days since 1970.");
        double[] results = Combine(AsNumbers(left, chain).Span, AsNumbers(right, chain).Span, Operations.Binary(sign, chain));
        return Operations.IsArithmetic(sign) ? new(results) : Truths(results);
    }

    private Values Among(Chain chain, Values left, Expression list)
    {
        if (Operations.Labels(list) is not { } labels) return Values.Logical(AsNumbers(left, chain).ToArray().Select(Constants(list).ToHashSet().Contains));
        Values factor = left.AsFactor();
        bool[] isListed = [.. factor.Levels!.Select(new LevelIndex(labels).Find).Select(place => place >= 0)];
        return Values.Logical(factor.Codes!.Select(code => isListed[code]));
    }

    private Values Factor(Call call)
    {
        Expression?[] given = call.Match("x", "levels");
        Values operand = Evaluate(given[0]!, asLabels: true), factor = operand.AsFactor();
        if (given[1] is not { } list) return call.Function == "as.factor" && operand.IsDeclared ? operand : factor;

        string Spell(double level) => factor.IsLogical && level is 0 or 1 ? Values.LogicalLevels[(int)level] : Require.Spell(level);
        var listed = new LevelIndex(Operations.Labels(list) ?? Array.ConvertAll(Constants(list), Spell));
        int[] places = Array.ConvertAll(factor.Levels!, listed.Find);
        int other = Array.IndexOf(places, -1);
        Require.That(other < 0,
            $"In {call}, {given[0]} is {Require.Quote(factor.Levels![other])} on {Place(Array.IndexOf(factor.Codes!, other))}, which is not among the levels.");
        IEnumerable<string> absent = Enumerable.Range(0, listed.Levels.Length).Except(places).Select(place => listed.Levels[place]);
        return (factor with { Levels = [.. factor.Levels!.Union(absent)], IsDeclared = true }).Leading(listed.Levels);
    }

    private Values Relevel(Call call)
    {
        Expression?[] given = call.Match("x", "ref");
        Values factor = Evaluate(given[0]!, asLabels: true).AsDeclaredFactor();
        if (IgnoresOrder) return factor;

        Expression baseline = given[1] ?? throw new InputException($"{call} needs the baseline, as in relevel(region, ref = \"south\").");
        double place = baseline is Quoted text ? new LevelIndex(factor.Levels!).Find(text.Value) + 1 : Constant(baseline);
        Require.That(double.IsInteger(place) && place >= 1 && place <= factor.Levels!.Length,
            $"In {call}, {given[0]} has no level {baseline}. A level's name goes in quotes, and a number is its place among the {factor.Levels!.Length:N0}.");
        return factor.Leading([factor.Levels![(int)place - 1]]);
    }

    private Values Choose(Call call, bool asLabels)
    {
        Expression[] parts = Operations.Branches(call);
        double[] test = Numbers(parts[0]).ToArray();
        Values yes = Evaluate(parts[1], asLabels), no = Evaluate(parts[2], asLabels);
        if ((yes.Codes is null || yes.IsLogical) && (no.Codes is null || no.IsLogical) && (yes.Codes is null || no.Codes is null))
        {
            ReadOnlyMemory<double> first = AsNumbers(yes, call), second = AsNumbers(no, call);
            return new(test.Select((truth, i) => (truth != 0 ? first : second).Span[i]).ToArray());
        }

        (yes, no) = (yes.AsFactor(), no.AsFactor());
        return Values.OfLabels(test.Select((truth, i) => truth != 0 ? yes.Levels![yes.Codes![i]] : no.Levels![no.Codes![i]]));
    }
}
