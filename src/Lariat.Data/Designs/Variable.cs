using System.Text.Json;

namespace Lariat.Data;

/// <summary>One variable of a formula with what was learnt about it from the data (levels, knots), which turns rows into columns.</summary>
internal abstract class Variable(Expression expression)
{
    public Expression Expression { get; } = expression;

    /// <summary>What follows <see cref="Label"/> in the name of each column. A factor has one for every level, the baseline included.</summary>
    public abstract IReadOnlyList<string> Suffixes { get; }

    /// <summary>Whether the columns are indicators, of which the first is left out where other terms already span it.</summary>
    public bool IsFactor => this is CodedVariable;

    /// <summary>Whether other rows would give other columns (as with knots at quantiles), so that each fold must learn it again.</summary>
    public virtual bool DependsOnRows => false;

    public string Label => Expression is Name name ? name.Value : Expression.Text;

    public static Variable Learn(Expression expression, Evaluator data)
    {
        if (expression is Call call && TermFunction.Find(call.Function) is { } function) return function.Learn(call, data);
        Values values = data.Evaluate(expression);
        return values.Codes is null ? new NumericVariable(expression)
            : new FactorVariable(expression, values.IsLogical ? Values.LogicalLevels : values.AsFactor().Levels!);
    }

    public static Variable Read(JsonElement json)
    {
        Expression expression = Parser.ParseExpression(json.Text("expression"));
        if (expression is Call call && TermFunction.Find(call.Function) is { } function) return function.Read(call, json);
        return json.Has("levels") ? new FactorVariable(expression, json.Texts("levels")) : new NumericVariable(expression);
    }

    /// <summary>One column for each of <see cref="Suffixes"/>, made when it is asked for.</summary>
    public abstract Func<int, ReadOnlyMemory<double>> Columns(Evaluator data);

    /// <summary>Writes what was learnt, as properties beside the expression.</summary>
    public abstract void Write(Utf8JsonWriter json);
}

internal sealed class NumericVariable(Expression expression) : Variable(expression)
{
    private static readonly string[] None = [""];

    public override IReadOnlyList<string> Suffixes => None;

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data) => _ => data.Numbers(Expression);

    public override void Write(Utf8JsonWriter json)
    {
    }
}

/// <summary>A variable that puts each row in one of its levels.</summary>
internal abstract class CodedVariable(Expression expression) : Variable(expression)
{
    /// <summary>Each row's level, as its place among the suffixes.</summary>
    public abstract int[] Codes(Evaluator data);

    public sealed override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data)
    {
        int[] codes = Codes(data);
        return level => Array.ConvertAll(codes, code => code == level ? 1.0 : 0);
    }
}

internal sealed class FactorVariable(Expression expression, string[] levels) : CodedVariable(expression)
{
    private readonly Lazy<ILookup<double, int>> _byNumber = new(() => levels.Index()
        .Select(level => (level.Index, IsNumber: Numerals.TryParsePlain(level.Item, out double number), number))
        .Where(level => level.IsNumber).ToLookup(level => level.number, level => level.Index));

    public override IReadOnlyList<string> Suffixes => levels;

    public override int[] Codes(Evaluator data)
    {
        Values values = data.Evaluate(Expression, asLabels: true).AsFactor();
        Dictionary<string, int> known = levels.Index().DistinctBy(level => level.Item).ToDictionary(level => level.Item, level => level.Index);
        int[] renumbered = Array.ConvertAll(values.Levels!, level => known.TryGetValue(level, out int index) ? index : SameNumber(level));
        int[] codes = Array.ConvertAll(values.Codes!, code => renumbered[code]);
        int unseen = Array.IndexOf(codes, -1);
        Require.That(unseen < 0,
            $"{Label} is {Require.Quote(values.Levels![values.Codes![unseen]])} on {data.Place(unseen)}, a level that the model never saw. "
            + $"It knows {string.Join(", ", levels.Take(10).Select(level => Require.Quote(level)))}{(levels.Length > 10 ? " and more" : "")}.");
        return codes;
    }

    public override void Write(Utf8JsonWriter json) => json.WriteTexts("levels", levels);

    /// <summary>The one level that spells the same number, as 01 does 1, since text files do not keep such spellings; otherwise −1.</summary>
    private int SameNumber(string label) => Numerals.TryParsePlain(label, out double number) && _byNumber.Value[number].ToArray() is [int only] ? only : -1;
}
