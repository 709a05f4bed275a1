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
    public virtual bool DependsOnRows => Learning.FromRows(Expression) is not null;

    public string Label => Expression is Name name ? name.Value : Expression.Text;

    /// <param name="expression">What was written.</param>
    /// <param name="data">The rows.</param>
    /// <param name="isOpen">Whether more rows may follow, so that a baseline need not be among these.</param>
    public static Variable Learn(Expression expression, Evaluator data, bool isOpen = false)
    {
        expression = Learning.Learn(expression, data);
        if (expression is Call call && TermFunction.Find(call.Function) is { } function) return function.Learn(call, data);
        Values values = (isOpen ? data.Unordered : data).Evaluate(expression);
        return values.Codes is null ? new NumericVariable(expression)
            : new FactorVariable(expression, values.IsLogical ? Values.LogicalLevels : values.AsFactor().Levels!);
    }

    public static Variable Read(JsonElement json, Dictionary<string, Lesson> lessons)
    {
        Expression expression = Learning.Recall(Parser.ParseExpression(json.Text("expression")), lessons);
        if (expression is Call call && TermFunction.Find(call.Function) is { } function) return function.Read(call, json);
        return json.Has("levels") ? new FactorVariable(expression, json.Texts("levels")) : new NumericVariable(expression);
    }

    /// <summary>One column for each of <see cref="Suffixes"/>, made when it is asked for.</summary>
    public abstract Func<int, ReadOnlyMemory<double>> Columns(Evaluator data);

    /// <summary>The same for a single row: the value of each column or, for a factor, the level's place, which is NaN if the row is to have no score.</summary>
    public abstract RowWriter Compile(RowCompiler compiler);

    public virtual Shortcut? Shortcut(RowCompiler compiler) => null;

    /// <summary>As it would be learnt from other rows.</summary>
    public virtual Variable Relearn(Evaluator data) => DependsOnRows ? Learn(Expression, data) : this;

    /// <summary>Writes what was learnt, as properties beside the expression.</summary>
    public abstract void Write(Utf8JsonWriter json);
}

internal sealed class NumericVariable(Expression expression) : Variable(expression)
{
    private static readonly string[] None = [""];

    public override IReadOnlyList<string> Suffixes => None;

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data) => _ => data.Numbers(Expression);

    public override RowWriter Compile(RowCompiler compiler) => RowCompiler.Writing(compiler.Finite(Expression));

    public override Shortcut? Shortcut(RowCompiler compiler) => compiler.ToNumber(Expression);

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
    public LevelIndex Index { get; } = new(levels);

    public override IReadOnlyList<string> Suffixes => Index.Levels;

    public override int[] Codes(Evaluator data) => Codes(data, allowsUnseen: false);

    /// <summary>A level that was not learnt is −1, if that is allowed.</summary>
    public int[] Codes(Evaluator data, bool allowsUnseen) => Index.Codes(Expression, Label, data, allowsUnseen);

    public override RowWriter Compile(RowCompiler compiler) => RowCompiler.Writing(compiler.Level(Expression, Label, Index));

    public override Shortcut? Shortcut(RowCompiler compiler) => compiler.ToLevel(Expression, Index);

    /// <summary>The levels are kept, so that every row can still be coded.</summary>
    public override Variable Relearn(Evaluator data) => DependsOnRows ? new FactorVariable(Learning.Learn(Expression, data), Index.Levels) : this;

    public override void Write(Utf8JsonWriter json) => json.WriteTexts("levels", Index.Levels);
}
