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
            return new SmoothVariable(arguments, arguments.LearnFactor(data));
        }

        public override Variable Read(Call call, JsonElement json)
        {
            var arguments = new SmoothCall(call);
            return new SmoothVariable(arguments, json.Has("factor") ? (json.Integer("factor", 0, arguments.Inputs.Length - 1), json.Texts("levels")) : null);
        }
    }
}

/// <summary>A smooth term. Each of its inputs is one column: a number as it is, and a factor as the number of its level.</summary>
internal sealed class SmoothVariable : Variable
{
    private readonly SmoothCall _call;
    private readonly (int Input, string[] Levels)? _factor;

    /// <param name="call">The arguments.</param>
    /// <param name="factor">Which of the call's inputs is a factor, if any is.</param>
    public SmoothVariable(SmoothCall call, (int Input, string[] Levels)? factor) : base(call.Call)
    {
        _call = call;
        _factor = factor;
        IEnumerable<Variable> written = call.Inputs.Select(Variable (input, k) =>
            k == factor?.Input ? new FactorVariable(input, factor.Value.Levels) : new NumericVariable(input));
        Inputs = [.. call.IsRandom ? written.OrderBy(input => !input.IsFactor) : written];
        Suffixes = Inputs.Count == 1 ? [""] : [.. Inputs.Select(input => input.Expression.Text)];
    }

    /// <summary>Numeric variables and at most one factor, in the order of the columns.</summary>
    public IReadOnlyList<Variable> Inputs { get; }

    /// <summary>Whether a level that the model never saw is level −1, which has no effect. Otherwise it is an error.</summary>
    public bool AllowsUnseenLevels => _call.IsRandom;

    public bool FitsVersion1 => _call.FitsVersion1;

    public override IReadOnlyList<string> Suffixes { get; }

    public AdditiveTerm ToTerm(int firstColumn) => _call.ToTerm(firstColumn, hasFactor: _factor is not null) with { Name = Label };

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data) => column => Inputs[column] is FactorVariable factor
        ? Array.ConvertAll(factor.Codes(data, AllowsUnseenLevels), code => (double)code)
        : Inputs[column].Columns(data)(0);

    public override RowWriter Compile(RowCompiler compiler) => RowCompiler.Each([.. Inputs.Select(input => input is FactorVariable factor
        ? RowCompiler.Writing(compiler.Level(factor.Expression, factor.Label, factor.Index, AllowsUnseenLevels)) : input.Compile(compiler))]);

    /// <summary>The levels are kept, so that every row can still be coded.</summary>
    public override Variable Relearn(Evaluator data) => DependsOnRows ? new SmoothVariable(new((Call)Learning.Learn(Expression, data)), _factor) : this;

    public override void Write(Utf8JsonWriter json)
    {
        if (_factor is not (int input, string[] levels)) return;
        json.WriteNumber("factor", input);
        json.WriteTexts("levels", levels);
    }
}
