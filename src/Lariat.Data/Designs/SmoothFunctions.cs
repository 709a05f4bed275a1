using System.Text.Json;

namespace Lariat.Data;

/// <summary>
/// s(), te() and lo(). Their columns are only the variables themselves, which any model but an additive one would fit as straight lines.
/// </summary>
internal static class SmoothFunctions
{
    public static TermFunction[] All => [new SmoothFunction("s"), new SmoothFunction("te"), new SmoothFunction("lo")];

    public static bool AreIn(Design design) => !design.IsNumbered && design.Variables.OfType<SmoothVariable>().Any();

    /// <summary>Whether a reader of format version 1 would understand the smooth terms of a design, and of any additive model on it.</summary>
    public static bool FitVersion1(Design design, Model model) =>
        (design.IsNumbered || design.Variables.OfType<SmoothVariable>().All(smooth => smooth.FitsVersion1))
        && (model is not AdditiveModel additive || additive.Parts.All(part => part.Basis is null or { IsPlainSpline: true }));

    public static void RefuseIn(Design design) => Require.That(!AreIn(design),
        $"{design.Variables.OfType<SmoothVariable>().First().Label} is a smooth term, which only an additive model (gam) can fit. "
        + $"For a curve in a linear model, use ns(), bs() or poly().");

    private sealed class SmoothFunction(string name) : TermFunction(name)
    {
        public override Variable Learn(Call call, Evaluator data)
        {
            var arguments = new SmoothCall(call);
            return new SmoothVariable(arguments, arguments.LearnInputs(data));
        }

        public override Variable Read(Call call, JsonElement json)
        {
            var arguments = new SmoothCall(call);
            Variable[] inputs = json.Has("inputs") ? Array.ConvertAll(json.Items("inputs", arguments.Inputs.Length), Variable.Read)
                : [.. arguments.Inputs.Select(input => new NumericVariable(input))];
            Require.That(inputs.All(input => input is NumericVariable or FactorVariable), $"An input of {call} is neither a number nor a factor.");
            return new SmoothVariable(arguments, inputs);
        }
    }
}

/// <summary>A smooth term. Each of its inputs is one column: a number as it is, and a factor as the number of its level.</summary>
internal sealed class SmoothVariable(SmoothCall call, Variable[] inputs) : Variable(call.Call)
{
    /// <summary>Numeric variables and at most one factor, in the order of the columns.</summary>
    public IReadOnlyList<Variable> Inputs => inputs;

    /// <summary>Whether a level that the model never saw is level −1, which has no effect. Otherwise it is an error.</summary>
    public bool AllowsUnseenLevels => call.IsRandom;

    public bool FitsVersion1 => call.FitsVersion1;

    public override IReadOnlyList<string> Suffixes { get; } = inputs.Length == 1 ? [""] : Array.ConvertAll(inputs, input => input.Expression.Text);

    public AdditiveTerm ToTerm(int firstColumn) => call.ToTerm(firstColumn, inputs) with { Name = Label };

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data) => column => inputs[column] is FactorVariable factor
        ? Array.ConvertAll(factor.Codes(data, AllowsUnseenLevels), code => (double)code)
        : inputs[column].Columns(data)(0);

    public override RowWriter Compile(RowCompiler compiler) => RowCompiler.Each([.. Inputs.Select(input => new NumericVariable(input).Compile(compiler))]);

    public override void Write(Utf8JsonWriter json)
    {
        if (!inputs.Any(input => input.IsFactor)) return;
        json.WriteObjects("inputs", inputs, input =>
        {
            json.WriteString("expression", input.Expression.Text);
            input.Write(json);
        });
    }
}
