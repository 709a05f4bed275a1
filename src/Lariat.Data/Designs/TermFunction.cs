using System.Text.Json;

namespace Lariat.Data;

/// <summary>A function that makes a whole variable, such as a basis or a smooth, and may learn from the rows that it is given.</summary>
internal abstract class TermFunction(string name)
{
    private static readonly Dictionary<string, TermFunction> All = BasisFunctions.All.Concat(SmoothFunctions.All).ToDictionary(function => function.Name);

    /// <summary>Every function of a formula.</summary>
    private static readonly string[] Known = [.. Evaluator.Functions, .. ColumnUse.Markers, .. All.Keys];

    public string Name { get; } = name;

    public static TermFunction? Find(string name) => All.GetValueOrDefault(name);

    /// <summary>This comes before any column is looked for, since the arguments of an unknown function need not be columns.</summary>
    public static void RequireKnown(Formula formula)
    {
        Call? unknown = (formula.Response?.Parts ?? []).Concat(formula.Predictors.Parts).OfType<Call>().FirstOrDefault(call => !Known.Contains(call.Function));
        Require.That(unknown is null, $"There is no function {unknown!.Function}(). The functions are {string.Join(", ", Known)}.");
    }

    public abstract Variable Learn(Call call, Evaluator data);

    /// <summary>Reads what the variable's <see cref="Variable.Write"/> wrote.</summary>
    public abstract Variable Read(Call call, JsonElement json);
}
