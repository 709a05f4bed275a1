using System.Text.Json;

namespace Lariat.Data;

/// <summary>
/// s() and lo(). Their columns are only the variables themselves, which any other model would fit as straight lines, so they are refused
/// unless the formula went through <see cref="Admit"/>.
/// </summary>
internal static class SmoothFunctions
{
    public static TermFunction[] All => [new SmoothFunction("s"), new SmoothFunction("lo")];

    public static bool AreIn(Expression terms) => terms is Call ? IsSmooth(terms) : terms.Children.Any(AreIn);

    /// <summary>The same terms, with the smooth ones marked as belonging to an additive model.</summary>
    public static Expression Admit(Expression terms) => terms switch
    {
        Call call when IsSmooth(call) => new Call(call.Function, new AdmittedArguments(call.Arguments)),
        Chain chain => new Chain(Admit(chain.First), [.. chain.Rest.Select(link => (link.Sign, Admit(link.Operand)))]),
        Bracketed group => new Bracketed(Admit(group.Inner)),
        Prefixed signed => new Prefixed(signed.Sign, Admit(signed.Operand)),
        _ => terms,
    };

    private static bool IsSmooth(Expression term) => term is Call call && TermFunction.Find(call.Function) is SmoothFunction;

    private sealed class AdmittedArguments(IEnumerable<(string?, Expression)> arguments) : List<(string?, Expression)>(arguments);

    private sealed class SmoothFunction(string name) : TermFunction(name)
    {
        public override Variable Learn(Call call, Evaluator data)
        {
            Require.That(call.Arguments is AdmittedArguments,
                $"{call} is a smooth term, which only an additive model (gam) can fit. For a curve in a linear model, use ns(), bs() or poly().");
            return new SmoothVariable(call);
        }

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

    public override void Write(Utf8JsonWriter json)
    {
    }
}
