using System.Text.Json;

namespace Lariat.Data;

/// <summary>A function that makes a whole variable, such as a basis or a smooth, and may learn from the rows that it is given.</summary>
internal abstract class TermFunction(string name)
{
    private static readonly Dictionary<string, TermFunction> All = BasisFunctions.All.Concat(SmoothFunctions.All).ToDictionary(function => function.Name);

    public static IEnumerable<string> Names => All.Keys;

    public string Name { get; } = name;

    public static TermFunction? Find(string name) => All.GetValueOrDefault(name);

    /// <summary>The table's columns that an expression reads; the T of <c>raw = T</c> is not one.</summary>
    public static IEnumerable<string> ColumnsRead(Expression expression) => expression is Call call && Find(call.Function) is not null
        ? call.Arguments.Where(argument => argument.Name is null || argument.Value is not Data.Name { Value: "T" or "F" }).SelectMany(argument =>
        argument.Value.Names)
        : expression.Names;

    public abstract Variable Learn(Call call, Evaluator data);

    /// <summary>Reads what the variable's <see cref="Variable.Write"/> wrote.</summary>
    public abstract Variable Read(Call call, JsonElement json);
}
