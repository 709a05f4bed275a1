using System.Text.Json;

namespace Lariat.Data;

/// <summary>
/// s() and lo(). Their columns are only the variables themselves, which any model but an additive one would fit as straight lines.
/// </summary>
internal static class SmoothFunctions
{
    public static TermFunction[] All => [new SmoothFunction("s"), new SmoothFunction("lo")];

    public static bool AreIn(Design design) => !design.IsNumbered && design.Variables.OfType<SmoothVariable>().Any();

    public static void RefuseIn(Design design) => Require.That(!AreIn(design),
        $"{design.Variables.OfType<SmoothVariable>().First().Label} is a smooth term, which only an additive model (gam) can fit. "
        + $"For a curve in a linear model, use ns(), bs() or poly().");

    private sealed class SmoothFunction(string name) : TermFunction(name)
    {
        public override Variable Learn(Call call, Evaluator data) => new SmoothVariable(call);

        public override Variable Read(Call call, JsonElement json) => new SmoothVariable(call);
    }
}

/// <summary><c>s(x, df, knots)</c> or <c>lo(x…, span, degree)</c>.</summary>
internal sealed class SmoothVariable : Variable
{
    private readonly double? _size;
    private readonly int? _count;

    public SmoothVariable(Call call) : base(call)
    {
        bool isSpline = call.Function == "s";
        Inputs = [.. call.Arguments.Where(argument => argument.Name is null or "x" && argument.Value.Names.Any()).Select(argument => argument.Value)];
        Require.That(Inputs.Length >= 1 && Inputs.Length <= (isSpline ? 1 : 2),
            $"{call} has {Inputs.Length} variables, but s() takes one, as in s(age, 4), and lo() one or two, as in lo(year, age, span = 0.5).");
        Expression?[] matched = isSpline ? call.Match("x", "df", "knots") : Inputs.Length == 1 ? call.Match("x", "span", "degree")
            : call.Match("x", "z", "span", "degree");
        double? count = matched[^1] is { } whole ? Evaluator.Constant(whole) : null;
        Require.That(count is null || (double.IsInteger(count.Value) && Math.Abs(count.Value) < 1e9),
            $"In {call}, {(isSpline ? "knots" : "degree")} must be a whole number.");
        (_size, _count) = (matched[^2] is { } size ? Evaluator.Constant(size) : null, (int?)count);
        Suffixes = Inputs.Length == 1 ? [""] : Array.ConvertAll(Inputs, input => input.Text);
    }

    public Expression[] Inputs { get; }

    public override IReadOnlyList<string> Suffixes { get; }

    public AdditiveTerm ToTerm(int firstColumn)
    {
        if (((Call)Expression).Function == "s") return new SplineTerm(firstColumn, _size) { Knots = _count, Name = Label };
        var usual = new LocalTerm(firstColumn, Inputs.Length) { Name = Label };
        return usual with { Span = _size ?? usual.Span, Degree = _count ?? usual.Degree };
    }

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data) => column => data.Numbers(Inputs[column]);

    public override RowWriter Compile(RowCompiler compiler) => RowCompiler.Each([.. Inputs.Select(input => new NumericVariable(input).Compile(compiler))]);

    public override void Write(Utf8JsonWriter json)
    {
    }
}
