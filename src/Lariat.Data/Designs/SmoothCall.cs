namespace Lariat.Data;

/// <summary>
/// The arguments of <c>s(x, df, knots)</c> and <c>lo(x…, span, degree)</c>, as R's gam package has them, and of
/// <c>s(x…, k, bs, by)</c> and <c>te(x, z, k, bs, by)</c>, as mgcv has them.
/// </summary>
internal sealed class SmoothCall
{
    private static readonly string[] Bases = ["cr", "tp", "ps", "cc", "re"];

    private readonly Expression[] _variables;
    private readonly Dictionary<string, Expression> _given;
    private readonly string[] _bases;

    // The term as far as it can be known without the data: at column 0, and varying by nothing.
    private readonly AdditiveTerm _term;

    public SmoothCall(Call call)
    {
        Call = call;
        _variables = [.. call.Arguments.Where(argument => argument.Name is null or "x" && argument.Value.Names.Any()).Select(argument => argument.Value)];
        Require.That(_variables.Length is 1 or 2,
            $"{call} has {_variables.Length} variables, but {call.Function}() takes one or two, as in s(age, 4), te(year, age) or lo(year, age, span = 0.5).");
        string[] settings = call.Function switch
        {
            "lo" => ["span", "degree"],
            "te" => ["k", "bs", "by", "knots"],
            _ => ["df", "knots", "k", "bs", "by"],
        };
        Expression?[] matched = call.Match([.. _variables.Length == 1 ? (string[])["x"] : ["x", "z"], .. settings]);
        _given = settings.Zip(matched[_variables.Length..]).Where(pair => pair.Second is not null).ToDictionary(pair => pair.First, pair => pair.Second!);
        Inputs = _given.TryGetValue("by", out Expression? by) ? [.. _variables, by] : _variables;
        Require.That(by is null || by.Names.Any(), $"In {call}, by must be a column, without quotes, as in by = group.");
        Require.That(Inputs.DistinctBy(input => input.Text).Count() == Inputs.Length || call.Function == "lo", $"{call} has the same variable twice.");
        _bases = ReadBases();
        _term = call.Function == "lo" ? Local() : IsRandom ? Random() : IsSmoothingSpline ? SmoothingSpline() : RegressionSpline();
    }

    public Call Call { get; }

    /// <summary>The variables as they are written, and then any <c>by</c>.</summary>
    public Expression[] Inputs { get; }

    public bool IsRandom => _bases.Contains("re");

    public bool FitsVersion1 => _term is LocalTerm || (_term is SplineTerm && !_given.ContainsKey("bs"));

    private bool IsSmoothingSpline => Call.Function == "s" && Inputs.Length == 1 && _bases[0] != "cc" && !_given.ContainsKey("k");

    /// <summary>The input that is a factor, with its levels. Only a <c>by</c> can be one, or any input of a random effect.</summary>
    public (int Input, string[] Levels)? LearnFactor(Evaluator data)
    {
        (int Input, string[] Levels)[] factors = [.. Enumerable.Range(0, Inputs.Length).Skip(IsRandom ? 0 : _variables.Length)
            .Select(input => (Input: input, Levels: LevelsOf(input, data))).Where(factor => factor.Levels.Length > 0)];
        Require.That(factors.Length > 0 || !IsRandom,
            $"{Call} needs a factor, but {Inputs[0]} is a number. If it holds labels, write factor({Inputs[0]}).");
        Require.That(factors.Length <= 1,
            $"{Call} has two factors, but a random effect takes one, and perhaps a number for a slope. For their combinations, make a column of them.");
        return factors.Length == 0 ? null : factors[0];
    }

    public AdditiveTerm ToTerm(int firstColumn, bool hasFactor)
    {
        SmoothBy by = !_given.ContainsKey("by") ? SmoothBy.None : hasFactor ? SmoothBy.Factor : SmoothBy.Number;
        return _term switch
        {
            LocalTerm local => new LocalTerm(firstColumn, local.Columns) { Span = local.Span, Degree = local.Degree },
            SplineTerm spline => new SplineTerm(firstColumn, spline.DegreesOfFreedom) { Knots = spline.Knots },
            CurveTerm curve => new CurveTerm(firstColumn, by) { Margin = curve.Margin },
            SurfaceTerm surface => new SurfaceTerm(firstColumn, by) { First = surface.First, Second = surface.Second, IsIsotropic = surface.IsIsotropic },
            _ => new RandomEffectTerm(firstColumn, isSlope: Inputs.Length == 2),
        };
    }

    /// <summary>None for a number. As in mgcv, a <c>by</c> of TRUE and FALSE multiplies its term as 1 and 0.</summary>
    private string[] LevelsOf(int input, Evaluator data)
    {
        Values values = data.Evaluate(Inputs[input]);
        bool isSwitch = values.IsLogical && input == _variables.Length && Inputs[input] is not Call { Function: "factor" or "as.factor" };
        return values.Codes is null || isSwitch ? [] : values.AsFactor().Levels!;
    }

    private LocalTerm Local()
    {
        var usual = new LocalTerm(0, _variables.Length);
        return usual with { Span = Number("span") ?? usual.Span, Degree = Whole("degree", 1)?[0] ?? usual.Degree };
    }

    private SplineTerm SmoothingSpline() => new(0, Number("df")) { Knots = Whole("knots", 1)?[0] };

    private RandomEffectTerm Random()
    {
        Require.That(Call.Function == "s", $"In {Call}, a random effect cannot be a margin; write s(group, bs = \"re\") as a term of its own.");
        string? extra = _given.Keys.FirstOrDefault(name => name is not ("bs" or "by"));
        Require.That(extra is null, $"In {Call}, a random effect has no {extra}: it has one coefficient for each level.");
        Require.That(Inputs.Length <= 2, $"{Call} has three variables, but a random effect takes a factor, and perhaps a number for a slope.");
        return new(0);
    }

    private AdditiveTerm RegressionSpline()
    {
        Require.That(!_given.ContainsKey("df"),
            $"In {Call}, df cannot be given: only a plain s(x, df) has it. This term's smoothness is chosen from the data, and k bounds it.");
        bool isIsotropic = Call.Function == "s" && _variables.Length == 2;
        int[]? counts = Whole("k", isIsotropic ? 1 : _variables.Length);

        // The k of an isotropic surface counts all its functions.
        if (isIsotropic && counts is [int total])
        {
            Require.That(total >= 5, $"In {Call}, k is {total}, but a surface needs at least 5.");
            counts = [(int)Math.Ceiling(Math.Sqrt(total))];
        }

        (double, double)? period = Period();
        SplineMargin Margin(int m)
        {
            bool isCyclic = _bases[m % _bases.Length] == "cc";
            return new() { Knots = counts?[m % counts.Length], IsCyclic = isCyclic, Period = isCyclic ? period : null };
        }

        return _variables.Length == 1 ? new CurveTerm(0) { Margin = Margin(0) }
            : new SurfaceTerm(0) { First = Margin(0), Second = Margin(1), IsIsotropic = isIsotropic };
    }

    private (double From, double To)? Period()
    {
        if (!_given.TryGetValue("knots", out Expression? knots)) return null;
        double[] ends = Evaluator.Constants(knots);
        Require.That(ends.Length == 2 && _bases.Contains("cc"),
            $"In {Call}, give the number of knots as k. Here knots can only be the two ends of a cyclic spline, as in bs = \"cc\", knots = c(0, 24).");
        return (ends[0], ends[1]);
    }

    private string[] ReadBases()
    {
        if (!_given.TryGetValue("bs", out Expression? given)) return ["cr"];
        Expression[] items = given is Call { Function: "c" } list ? [.. list.Children] : [given];
        bool isList = Call.Function == "te" && items.Length == _variables.Length;
        Require.That((items.Length == 1 || isList) && items.All(item => item is Quoted text && Bases.Contains(text.Value)),
            $"In {Call}, bs is {given}, but must be one of {string.Join(", ", Bases.Select(name => $"\"{name}\""))}, in quotes; "
            + $"te() takes one for each variable too.");
        return Array.ConvertAll(items, item => ((Quoted)item).Value);
    }

    private double? Number(string name) => _given.TryGetValue(name, out Expression? value) ? Evaluator.Constant(value) : null;

    private int[]? Whole(string name, int most)
    {
        if (!_given.TryGetValue(name, out Expression? value)) return null;
        double[] numbers = Evaluator.Constants(value);
        Require.That(numbers.Length >= 1 && numbers.Length <= most && numbers.All(number => double.IsInteger(number) && Math.Abs(number) < 1e9),
            $"In {Call}, {name} must be a whole number{(most > 1 ? ", or one for each variable" : "")}.");
        return Array.ConvertAll(numbers, number => (int)number);
    }
}
