namespace Lariat.Data;

/// <summary>What one part of a formula took from the rows.</summary>
internal sealed record Lesson(double[] Numbers, LevelIndex? Levels = null);

/// <summary>
/// Settles the parts of an expression whose meaning depends on the table: summaries such as <c>mean(x)</c>, <c>scale(x)</c>, the level numbers of
/// <c>as.numeric(f)</c>, and whether <c>pi</c> is a column.
/// </summary>
internal static class Learning
{
    private const string Pi = ColumnNames.Pi;

    private static readonly Dictionary<string, Func<double[], double>> Summaries = new()
    {
        ["mean"] = Mean,
        ["median"] = values => Basis.Quantiles(values, 1)[0],
        ["sd"] = values => Spread(values, Mean(values)),
        ["min"] = values => values.Min(),
        ["max"] = values => values.Max(),
    };

    public static IEnumerable<string> Functions => Summaries.Keys.Append("scale");

    /// <summary>What was already learnt is learnt again, except for levels, so that every row can still be coded.</summary>
    public static Expression Learn(Expression expression, Evaluator data) => Apply(expression, (part, earlier) =>
        earlier is { Levels: not null } ? earlier : Study(part, data));

    /// <summary>With the lessons of a stored file, by the text of their parts.</summary>
    public static Expression Recall(Expression expression, Dictionary<string, Lesson> lessons) =>
        lessons.Count == 0 ? expression : Apply(expression, (part, _) => lessons.GetValueOrDefault(part.Text));

    /// <summary>The first part that other rows could give another meaning.</summary>
    public static Learnt? FromRows(Expression expression) =>
        expression is Name ? null : expression.Parts.OfType<Learnt>().FirstOrDefault(learnt => learnt.Source is not Name);

    private static bool IsLearnt(Expression part) =>
        part is Learnt or Name { Value: Pi } or Call { Function: "scale" or "as.numeric" or "as.integer" }
            || (part is Call call && Summaries.ContainsKey(call.Function));

    private static Expression Apply(Expression expression, Func<Expression, Lesson?, Lesson?> lessonOf)
    {
        if (expression is Name { Value: not Pi } || !expression.Parts.Any(IsLearnt)) return expression;
        var earlier = expression as Learnt;
        Expression part = (earlier?.Source ?? expression).With(child => Apply(child, lessonOf));
        return IsLearnt(part) && lessonOf(part, earlier?.Lesson) is { } lesson ? new Learnt(part, Meaning(part, lesson), lesson) : part;
    }

    /// <summary>Null if the part means what it says.</summary>
    private static Lesson? Study(Expression part, Evaluator data)
    {
        if (part is not Call call) return data.Table.Find(Pi) is null ? new([Math.PI]) : null;
        if (call.Function == "scale") return Scaling(call, data);
        if (!Summaries.TryGetValue(call.Function, out Func<double[], double>? summary)) return Numbering(call.Match("x")[0]!, data);

        double value = summary([.. Summarised(call).SelectMany(operand => data.Numbers(operand).ToArray())]);
        Require.That(double.IsFinite(value), $"{call} is {value} over these {data.Rows:N0} rows, but must be finite.");
        return new([value]);
    }

    /// <summary>Null for numbers and truth values, which stand for themselves.</summary>
    private static Lesson? Numbering(Expression x, Evaluator data)
    {
        Values values = data.Evaluate(x);
        bool isFactor = values.Codes is not null && (!values.IsLogical || x is Call { Function: "factor" or "as.factor" or "relevel" });
        return isFactor ? new([], new(values.AsDeclaredFactor().Levels!)) : null;
    }

    /// <summary>As in R, min and max are of all their arguments, and the second of mean is its trim.</summary>
    private static Expression[] Summarised(Call call)
    {
        Expression[] operands = [.. call.Arguments.Where(argument => argument.Name != "na.rm").Select(argument => argument.Value)];
        if (call.Function is "min" or "max" && operands.Length > 0) return operands;
        Require.That(call.Function != "mean" || operands.Length < 2, $"In {call}, mean() takes one variable and no trim.");
        return [call.Match("x", "na.rm")[0]!];
    }

    /// <summary>The centre and the scale are each TRUE, FALSE or a number. Without centring, the scale is a root mean square.</summary>
    private static Lesson Scaling(Call call, Evaluator data)
    {
        Expression?[] given = call.Match("x", "center", "scale");
        double[] values = data.Numbers(given[0]!).ToArray();
        double centre = Setting(given[1], 0, () => Mean(values)), scale = Setting(given[2], 1, () => Spread(values, centre));
        Require.That(scale > 0 && double.IsFinite(scale), $"{call} cannot be made, since the scale of {given[0]} is {scale}.");
        return new([centre, scale]);

        static double Setting(Expression? argument, double otherwise, Func<double> learn) =>
            argument?.Text is null or "TRUE" or "T" ? learn() : argument.Text is "FALSE" or "F" ? otherwise : Evaluator.Constant(argument);
    }

    private static Expression Meaning(Expression part, Lesson lesson) => (part, lesson) switch
    {
        (Call { Function: "scale" } call, { Numbers: [double centre, double scale] }) =>
            new Chain(call.Match("x", "center", "scale")[0]!, [("-", new Literal(centre)), ("/", new Literal(scale))]),
        (Call { Function: "as.numeric" or "as.integer" } call, { Levels: not null }) => call.Match("x")[0]!,
        (_, { Numbers: [double value], Levels: null }) => new Literal(value),
        _ => throw new InputException($"What {part} learnt is not of its kind."),
    };

    /// <summary>In two passes, so that large values keep their digits.</summary>
    private static double Mean(double[] values)
    {
        double rough = values.Average();
        return rough + values.Average(value => value - rough);
    }

    private static double Spread(double[] values, double centre) => Math.Sqrt(values.Sum(value => (value - centre) * (value - centre)) / (values.Length - 1));
}
