namespace Lariat.Data;

/// <summary>What the operators and the plain functions of a formula do to numbers, for a table and for a single row alike.</summary>
internal static class Operations
{
    /// <summary>The functions of one argument.</summary>
    public static readonly Dictionary<string, Func<double, double>> Unary = new()
    {
        ["log"] = Math.Log,
        ["log2"] = Math.Log2,
        ["log10"] = Math.Log10,
        ["log1p"] = x => 1 + x == 1 ? x : Math.Log(1 + x) * x / (1 + x - 1),
        ["exp"] = Math.Exp,
        ["sqrt"] = Math.Sqrt,
        ["abs"] = Math.Abs,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["floor"] = Math.Floor,
        ["ceiling"] = Math.Ceiling,
        ["as.numeric"] = x => x,
        ["as.integer"] = Math.Truncate,
    };

    /// <summary>The functions that combine their arguments from the left.</summary>
    public static readonly Dictionary<string, Func<double, double, double>> Combining = new() { ["pmin"] = Math.Min, ["pmax"] = Math.Max, ["round"] = Round };

    /// <summary>The arguments of one of <see cref="Combining"/>.</summary>
    public static Expression[] Operands(Call call)
    {
        if (call.Function == "round") return call.Match("x", "digits") is var matched ? [matched[0]!, matched[1] ?? new Literal(0)] : [];
        Require.That(call.Arguments.Count >= 2 && call.Arguments.All(argument => argument.Name is null), $"{call} needs two arguments or more, without names.");
        return [.. call.Children];
    }

    /// <summary>The test and the two values of <c>ifelse()</c>.</summary>
    public static Expression[] Branches(Call call) =>
        Array.ConvertAll(call.Match("test", "yes", "no"),
            part => part ?? throw new InputException($"{call} needs a test and two values, as in ifelse(x > 0, x, 0)."));

    /// <summary>Whether an operator gives a number, as against TRUE or FALSE.</summary>
    public static bool IsArithmetic(string sign) => sign is "+" or "-" or "*" or "/" or "^" or "%%" or "%/%";

    /// <summary>A comparison gives 1 or 0, or NaN if either side is that.</summary>
    public static Func<double, double, double> Binary(string sign, Chain chain) => sign switch
    {
        "+" => (a, b) => a + b,
        "-" => (a, b) => a - b,
        "*" => (a, b) => a * b,
        "/" => (a, b) => a / b,
        "^" => (a, b) => b == 2 ? a * a : Math.Pow(a, b),
        "%%" => Modulo,
        "%/%" => (a, b) => Math.Round((a - Modulo(a, b)) / b),
        ":" => throw new InputException($"In {chain}, ':' joins terms; multiply with '*'."),
        "<" => (a, b) => Truth(a, b, a < b),
        "<=" => (a, b) => Truth(a, b, a <= b),
        ">" => (a, b) => Truth(a, b, a > b),
        ">=" => (a, b) => Truth(a, b, a >= b),
        "==" => (a, b) => Truth(a, b, a == b),
        "!=" => (a, b) => Truth(a, b, a != b),
        "&" => (a, b) => Truth(a, b, a != 0 && b != 0),
        _ => (a, b) => Truth(a, b, a != 0 || b != 0),
    };

    public static double Not(double a) => Truth(a, 0, a == 0);

    /// <summary>The labels of <c>"a"</c> or <c>c("a", "b")</c>; null for anything else.</summary>
    public static string[]? Labels(Expression list) => list switch
    {
        Quoted text => [TableColumn.Label(text.Value)],
        Call { Function: "c" } call when call.Children.Any(child => child is Quoted) =>
            [.. call.Children.SelectMany(child => Labels(child) ?? [.. Evaluator.Constants(child).Select(Require.Spell)])],
        _ => null,
    };

    private static double Truth(double a, double b, bool holds) => double.IsNaN(a) || double.IsNaN(b) ? double.NaN : holds ? 1 : 0;

    /// <summary>It has the sign of the divisor.</summary>
    private static double Modulo(double a, double b) => a % b is var rest && rest != 0 && rest < 0 != b < 0 ? rest + b : rest;

    /// <summary>The nearer of the two neighbours with so many decimals, and in a tie the even one.</summary>
    private static double Round(double x, double digits)
    {
        double scale = Math.Pow(10, Math.Abs(digits = Math.Round(digits))), scaled = digits < 0 ? x / scale : x * scale, steps = Math.Floor(scaled);
        if (steps == scaled || !double.IsFinite(scaled)) return x;
        (double down, double up) = digits < 0 ? (steps * scale, (steps + 1) * scale) : (steps / scale, (steps + 1) / scale);
        return x - down < up - x || (x - down == up - x && steps % 2 == 0) ? down : up;
    }
}
