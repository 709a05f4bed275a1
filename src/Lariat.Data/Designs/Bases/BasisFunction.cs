using System.Text.Json;

namespace Lariat.Data;

/// <summary>A function of one numeric argument and some constants, whose refusals are reported with the call that caused them.</summary>
internal abstract class BasisFunction(string name, params string[] parameters) : TermFunction(name)
{
    public override Variable Learn(Call call, Evaluator data)
    {
        var arguments = new BasisArguments(call, parameters);
        try
        {
            return Learn(arguments, data.Numbers(arguments.X).Span);
        }
        catch (ArgumentException refusal)
        {
            string cause = refusal.Message.Split(" (Parameter")[0];
            throw new InputException($"In {call}, {char.ToLowerInvariant(cause[0])}{cause[1..]}", refusal);
        }
    }

    public override Variable Read(Call call, JsonElement json) => Read(new BasisArguments(call, parameters), json);

    protected abstract Variable Learn(BasisArguments arguments, ReadOnlySpan<double> x);

    protected abstract Variable Read(BasisArguments arguments, JsonElement json);
}

/// <summary>The arguments of a call by the names of its parameters, the first of which is x. One that was not given is null.</summary>
internal sealed class BasisArguments(Call call, string[] parameters)
{
    private readonly Expression?[] _matched = call.Match(parameters);

    public Call Call => call;

    public Expression X => _matched[0]!;

    /// <summary>Whether knots go at quantiles of the rows.</summary>
    public bool PlacesKnots => Numbers("knots") is null && Numbers("df") is not null;

    public double[]? Numbers(string name) => _matched[Array.IndexOf(parameters, name)] is { } given ? Evaluator.Constants(given) : null;

    public int? Whole(string name, int least = 0, int most = Limits.BasisColumns)
    {
        if (Numbers(name) is not { } numbers) return null;
        Require.That(numbers is [double value] && double.IsInteger(value) && value >= least && value <= most,
            $"In {call}, {name} must be a whole number from {least} to {most:N0}.");
        return (int)numbers[0];
    }

    public bool Flag(string name, bool otherwise = false)
    {
        double[]? numbers = Numbers(name);
        Require.That(numbers is null or [0] or [1], $"In {call}, {name} must be TRUE or FALSE.");
        return numbers is null ? otherwise : numbers[0] == 1;
    }
}

/// <summary>The columns of a basis, named 1, 2, … after the call.</summary>
internal sealed class BasisVariable(BasisArguments arguments, Basis basis, bool dependsOnRows, Action<Utf8JsonWriter> write) : Variable(arguments.Call)
{
    public Basis Basis => basis;

    public override IReadOnlyList<string> Suffixes { get; } = basis.Columns switch
    {
        0 => throw new InputException($"{arguments.Call} has no columns; give it knots or df."),
        1 => [""],
        _ => [.. Enumerable.Range(1, basis.Columns).Select(column => Require.Spell(column))],
    };

    public override bool DependsOnRows => dependsOnRows || base.DependsOnRows;

    public override RowWriter Compile(RowCompiler compiler)
    {
        RowNumber x = compiler.Finite(arguments.X);
        return (row, values) => basis.Write(x(row), values);
    }

    public override Shortcut? Shortcut(RowCompiler compiler) => compiler.ToNumber(arguments.X) is { } number ? number with { Basis = basis } : null;

    public override Func<int, ReadOnlyMemory<double>> Columns(Evaluator data)
    {
        Limits.CheckEntries(data.Rows, basis.Columns, Label);
        Matrix values = basis.Evaluate(data.Numbers(arguments.X).Span);
        return column => values.Data.AsMemory(column * values.Rows, values.Rows);
    }

    public override void Write(Utf8JsonWriter json) => write(json);
}
