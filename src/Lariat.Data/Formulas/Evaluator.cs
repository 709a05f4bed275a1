namespace Lariat.Data;

/// <summary>Evaluates expressions over some rows of a table, none of which has a missing cell in a column that is read.</summary>
/// <param name="table">The table.</param>
/// <param name="rows">The rows to use; null for all.</param>
internal sealed class Evaluator(Table table, int[]? rows)
{
    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["log1p"] = x => 1 + x == 1 ? x : Math.Log(1 + x) * x / (1 + x - 1),
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
    };

    private static readonly Evaluator OneRow = new(new Table(TableColumn.OfNumbers("", new double[1])), null);

    public Table Table => table;

    public int Rows => rows?.Length ?? table.Rows;

    /// <summary>The rows that have every one of the named cells.</summary>
    public static Evaluator OverCompleteRows(Table table, IEnumerable<string> names)
    {
        bool[]? incomplete = null;
        foreach (TableColumn column in names.Distinct().Where(name => table.Sparse is null || SparseColumns.IndexOf(name) < 0).Select(name => table[name]))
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
        Prefixed { Sign: "!" } not => Values.Logical(Arithmetic(not.Operand).ToArray().Select(value => value == 0)),
        Prefixed signed => Map(signed.Operand, value => signed.Sign == "-" ? -value : value),
        Chain chain => chain.Rest.Aggregate(Evaluate(chain.First, chain.Rest[0].Operand is Quoted), (left, link) =>
            Apply(chain, left, link.Sign, Evaluate(link.Operand))),
        Call { Function: "I" } call => Evaluate(call.Match("x")[0]!, asLabels),
        Call { Function: "factor" or "as.factor" } call => Evaluate(call.Match("x")[0]!, asLabels: true).AsFactor(),
        Call call when Functions.TryGetValue(call.Function, out Func<double, double>? function) => Map(call.Match("x")[0]!, function),
        Call { Function: "Surv" or "cbind" } call => throw new InputException($"{call} can only be the whole response of a model whose rows are read into memory."),
        Call call => throw new InputException(TermFunction.Find(call.Function) is null && call.Function != "strata"
            ? $"There is no function {call.Function}(). The functions are I, factor, offset, strata, {string.Join(", ", Functions.Keys.Concat(TermFunction.Names))}."
            : $"{call} must be a term of its own, not part of an expression."),
        _ => throw new InputException("'.' stands for columns only among the terms, not inside an expression."),
    };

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

        Require.That(!chain.Children.Any(child => child is Quoted),
            $"In {chain}, text can only be compared with a column of text, by == or !=. A date is a number of days since 1970.");
        double[] x = AsNumbers(left, chain).ToArray(), y = AsNumbers(right, chain).ToArray();
        Func<double, double, double> operation = sign switch
        {
            "+" => (a, b) => a + b,
            "-" => (a, b) => a - b,
            "*" => (a, b) => a * b,
            "/" => (a, b) => a / b,
            "^" => (a, b) => b == 2 ? a * a : Math.Pow(a, b),
            ":" => throw new InputException($"In {chain}, ':' joins terms; multiply with '*'."),
            _ => (a, b) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : Holds(a, sign, b) ? 1 : 0,
        };
        for (int i = 0; i < x.Length; i++) x[i] = operation(x[i], y[i]);
        return sign is "+" or "-" or "*" or "/" or "^" || Array.Exists(x, double.IsNaN) ? new(x) : Values.Logical(x.Select(truth => truth != 0));
    }

    private static bool Holds(double a, string sign, double b) => sign switch
    {
        "<" => a < b,
        "<=" => a <= b,
        ">" => a > b,
        ">=" => a >= b,
        "==" => a == b,
        "!=" => a != b,
        "&" => a != 0 && b != 0,
        _ => a != 0 || b != 0,
    };
}
