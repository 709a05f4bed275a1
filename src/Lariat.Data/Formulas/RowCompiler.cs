namespace Lariat.Data;

internal delegate double RowNumber(ReadOnlySpan<Cell> row);

internal delegate void RowWriter(ReadOnlySpan<Cell> row, Span<double> values);

/// <summary>Turns expressions into functions of a row of cells that give what an <see cref="Evaluator"/> would, and allocate nothing.</summary>
/// <param name="columns">The name of each cell; null to give each column a place as it is met.</param>
/// <param name="unseen">What a new level becomes.</param>
internal sealed class RowCompiler(IReadOnlyList<string>? columns, UnseenLevel unseen)
{
    private readonly Func<string, int>? _placeOf = columns is null ? null : Places(columns);
    private readonly OrderedDictionary<string, int> _read = [];

    private delegate Cell RowCell(ReadOnlySpan<Cell> row);

    /// <summary>The columns that have been met, with their places in a row.</summary>
    public IReadOnlyDictionary<string, int> Read => _read;

    /// <summary>The place of the level that stands for a new one; null if that is an error.</summary>
    public double? Unseen { get; } = unseen switch { UnseenLevel.Baseline => 0, UnseenLevel.NaN => double.NaN, _ => null };

    /// <summary>Finds a name as a table would.</summary>
    public static Func<string, int> Places(IEnumerable<string> names)
    {
        TableColumn[] empty = [.. names.Select(name => TableColumn.OfNumbers(name, default))];
        Dictionary<TableColumn, int> places = empty.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        var table = new Lazy<Table>(() => new(empty, new RowPlaces("the scorer's row", "row")));
        return name => places[table.Value[name]];
    }

    /// <summary>One value from each of some writers.</summary>
    public static RowWriter Each(RowWriter[] writers) => writers is [RowWriter only] ? only : (row, values) =>
    {
        for (int k = 0; k < writers.Length; k++) writers[k](row, values.Slice(k, 1));
    };

    public static RowWriter Writing(RowNumber number) => (row, values) => values[0] = number(row);

    /// <summary>One for <see cref="Finite"/>, if the expression is a column or a function of one.</summary>
    public Shortcut? ToNumber(Expression expression) => PlaceOf(expression) is { } place ? new(place)
        : expression is Call call && Operations.Unary.TryGetValue(call.Function, out Func<double, double>? function)
            && PlaceOf(call.Match("x")[0]!) is { } inner
        ? new(inner) { Function = function } : null;

    /// <summary>One for <see cref="Level"/>, if the expression is a column.</summary>
    public Shortcut? ToLevel(Expression expression, LevelIndex levels) => PlaceOf(expression) is { } place ? new(place) { Levels = new(levels.ByLabel) } : null;

    /// <summary>The place of the cell, if the expression is just a column.</summary>
    private int? PlaceOf(Expression expression)
    {
        if (expression is not Name name) return null;
        return _read.TryGetValue(name.Value, out int place) ? place : _read[name.Value] = _placeOf?.Invoke(name.Value) ?? _read.Count;
    }

    /// <summary>A number that must be finite, unless a new level has made it NaN.</summary>
    public RowNumber Finite(Expression expression)
    {
        bool mayBeNaN = unseen == UnseenLevel.NaN && expression.Parts.Any(part => part is Learnt { Lesson.Levels: not null });
        double Refuse(double value) => mayBeNaN && double.IsNaN(value) ? value
            : throw new InputException(FormattableString.Invariant($"{expression} is {value}, but must be finite."));
        if (PlaceOf(expression) is { } place) return row => AsNumber(row[place], expression) is var value && double.IsFinite(value) ? value : Refuse(value);

        RowNumber number = Number(expression);
        return row => number(row) is var value && double.IsFinite(value) ? value : Refuse(value);
    }

    /// <summary>The place of a level; −1 for a new one, if the term itself allows that.</summary>
    public RowNumber Level(Expression expression, string name, LevelIndex levels, bool allowsUnseen = false)
    {
        RowCell value = Value(expression);

        // The lookups are made now, so that no call has to.
        _ = (levels.Find(""), levels.Find(0));
        return row =>
        {
            Cell cell = value(row);
            int level = Find(levels, cell);
            return level >= 0 || allowsUnseen ? level : Unseen ?? throw levels.Unseen(name, cell.ToString());
        };
    }

    private static int Find(LevelIndex levels, Cell cell) => cell.Label is null ? levels.Find(cell.Number) : levels.Find(cell.Label);

    private static double AsNumber(Cell cell, Expression source) => cell.Label is null || !double.IsNaN(cell.Number) ? cell.Number : Parse(cell.Label, source);

    private static double Parse(string text, Expression source) => Numerals.TryParsePlain(text.AsSpan().Trim(), out double number) ? number
        : bool.TryParse(text, out bool truth) ? truth ? 1 : 0
        : throw new InputException($"{source} needs a number, but there is the text {Require.Quote(text)}.");

    private static Cell AsTruth(double value) => double.IsNaN(value) ? value : (Cell)(value != 0);

    private RowNumber Number(Expression expression)
    {
        switch (expression)
        {
            case Literal { Value: var constant }:
                return _ => constant;
            case Bracketed group:
                return Number(group.Inner);
            case Prefixed { Sign: "-" or "+" } signed:
                return Map(signed.Operand, signed.Sign == "-" ? x => -x : x => x);
            case Learnt { Lesson.Levels: { } levels } learnt:
                RowNumber level = Level(learnt.Meaning, learnt.Meaning.Text, levels);
                return row => level(row) + 1;
            case Learnt learnt:
                return Number(learnt.Meaning);
            case Chain chain when chain.Rest.All(link => Operations.IsArithmetic(link.Sign)):
                return Combine(chain.Children, [.. chain.Rest.Select(link => Operations.Binary(link.Sign, chain))]);
            case Call call when Operations.Unary.TryGetValue(call.Function, out Func<double, double>? function):
                return Map(call.Match("x")[0]!, function);
            case Call call when Operations.Combining.TryGetValue(call.Function, out Func<double, double, double>? function):
                return Combine(Operations.Operands(call), [.. Operations.Operands(call).Skip(1).Select(_ => function)]);
            default:
                RowCell value = Labelled(expression) ?? throw new InputException($"{expression} cannot be part of an expression.");
                return row => AsNumber(value(row), expression);
        }
    }

    private RowNumber Map(Expression operand, Func<double, double> function)
    {
        RowNumber x = Number(operand);
        return row => function(x(row));
    }

    private RowNumber Combine(IEnumerable<Expression> expressions, Func<double, double, double>[] operations)
    {
        RowNumber[] operands = [.. expressions.Select(Number)];
        return row =>
        {
            double result = operands[0](row);
            for (int k = 0; k < operations.Length; k++) result = operations[k](result, operands[k + 1](row));
            return result;
        };
    }

    private RowCell Value(Expression expression)
    {
        if (Labelled(expression) is { } labelled) return labelled;
        RowNumber number = Number(expression);
        return row => number(row);
    }

    /// <summary>Null for an expression that can only be a number.</summary>
    private RowCell? Labelled(Expression expression)
    {
        switch (expression)
        {
            case Name:
                int place = PlaceOf(expression)!.Value;
                return row => row[place];
            case Quoted text:
                Cell label = TableColumn.Label(text.Value);
                return _ => label;
            case Bracketed group:
                return Labelled(group.Inner);
            case Prefixed { Sign: "!" } not:
                RowNumber operand = Number(not.Operand);
                return row => AsTruth(Operations.Not(operand(row)));
            case Chain chain when !chain.Rest.All(link => Operations.IsArithmetic(link.Sign)):
                return chain.Rest.Aggregate(Value(chain.First), (left, link) =>
                    link.Sign == "%in%" ? Among(chain, left, link.Operand) : Apply(chain, left, link.Sign, link.Operand));
            case Call { Function: "I" or "factor" or "as.factor" or "relevel" } call:
                return Value(call.Match("x", "levels", "ref")[0]!);
            case Call { Function: "ifelse" } call:
                Expression[] parts = Operations.Branches(call);
                (RowNumber test, RowCell yes, RowCell no) = (Finite(parts[0]), Value(parts[1]), Value(parts[2]));
                return row => test(row) is var truth && double.IsNaN(truth) ? default : truth != 0 ? yes(row) : no(row);
            default:
                return null;
        }
    }

    private RowCell Apply(Chain chain, RowCell left, string sign, Expression operand)
    {
        (RowCell right, Func<double, double, double> operation) = (Value(operand), Operations.Binary(sign, chain));
        (bool comparesText, bool asksEqual, bool isArithmetic) = (sign is "==" or "!=", sign == "==", Operations.IsArithmetic(sign));
        return row =>
        {
            (Cell a, Cell b) = (left(row), right(row));
            if (comparesText && a.Label is not null && b.Label is not null)
                return TableColumn.Label(a.Label.Trim()) == TableColumn.Label(b.Label.Trim()) == asksEqual;
            double result = operation(AsNumber(a, chain), AsNumber(b, chain));
            return isArithmetic ? result : AsTruth(result);
        };
    }

    private static RowCell Among(Chain chain, RowCell left, Expression list)
    {
        if (Operations.Labels(list) is not { } labels)
        {
            var numbers = new NumberIndex(Evaluator.Constants(list));
            return row => numbers.Find(AsNumber(left(row), chain)) is not null;
        }

        var listed = new LevelIndex(labels);
        _ = (listed.Find(""), listed.Find(0));
        return row => Find(listed, left(row)) >= 0;
    }
}
