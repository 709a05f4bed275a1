using System.Text.Json;

namespace Lariat.Data;

/// <summary>The variables inside a formula's <c>strata()</c>, and the combinations of their levels that were seen.</summary>
internal sealed class Strata
{
    // The first variable's level changes slowest, as in R.
    private static readonly Comparer<int[]> InOrder = Comparer<int[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b));

    private readonly FactorVariable[] _variables;
    private readonly int[][] _combinations;

    private Strata(FactorVariable[] variables, IEnumerable<int[]> combinations) =>
        (_variables, _combinations) = (variables, [.. new SortedSet<int[]>(combinations, InOrder)]);

    public IEnumerable<string> Names => _variables.SelectMany(variable => variable.Expression.Names);

    public IEnumerable<string> Labels => _combinations.Select(Label);

    /// <summary>Null if there are no variables.</summary>
    public static Strata? Learn(IReadOnlyList<Expression> expressions, Evaluator data)
    {
        FactorVariable[] variables =
            [.. expressions.Select(expression => new FactorVariable(expression, data.Evaluate(expression, asLabels: true).AsFactor().Levels!))];
        return variables.Length == 0 ? null : new(variables, Levels(variables, data));
    }

    public static Strata Read(JsonElement json)
    {
        FactorVariable[] variables =
            [.. json.Items("variables").Select(item => new FactorVariable(Parser.ParseExpression(item.Text("expression")), item.Texts("levels")))];
        int[][] combinations = Array.ConvertAll(json.Items("combinations"), item => item.Integers("levels"));
        bool AreLevels(int[] levels) => levels.Length == variables.Length && levels.Zip(variables).All(pair => pair.First < pair.Second.Suffixes.Count);
        Require.That(variables.Length > 0 && combinations.All(AreLevels), $"The strata do not match their variables.");
        return new(variables, combinations);
    }

    public void Write(Utf8JsonWriter json)
    {
        json.WriteObjects("variables", _variables, variable =>
        {
            json.WriteString("expression", variable.Expression.Text);
            variable.Write(json);
        });
        json.WriteObjects("combinations", _combinations, levels => json.WriteIntegers("levels", levels));
    }

    /// <summary>Each row's stratum.</summary>
    public int[] Codes(Evaluator data) =>
        [.. Levels(_variables, data).Select((levels, row) => Array.BinarySearch(_combinations, levels, InOrder) is >= 0 and int found
        ? found : throw new InputException($"The stratum on {data.Place(row)}, {Require.Quote(Label(levels))}, is one that the model never saw."))];

    /// <summary>The same for a single row, by a tree of the combinations with one step for each variable.</summary>
    public RowNumber Compile(RowCompiler compiler)
    {
        RowNumber[] levels = Array.ConvertAll(_variables, variable => compiler.Level(variable.Expression, variable.Label, variable.Index));
        Dictionary<(int Node, int Level), int> steps = [];
        Dictionary<int, int> strata = [];
        int Step(int node, int level) => steps.TryGetValue((node, level), out int next) ? next : steps[(node, level)] = steps.Count;
        foreach ((int stratum, int[] combination) in _combinations.Index()) strata[combination.Aggregate(-1, Step)] = stratum;

        return row =>
        {
            int node = -1;
            foreach (RowNumber variable in levels)
            {
                double level = variable(row);
                if (double.IsNaN(level) || !steps.TryGetValue((node, (int)level), out node))
                    return compiler.Unseen ?? throw new InputException("The row's stratum is one that the model never saw.");
            }

            return strata[node];
        };
    }

    private static IEnumerable<int[]> Levels(FactorVariable[] variables, Evaluator data)
    {
        int[][] codes = Array.ConvertAll(variables, variable => variable.Codes(data));
        return Enumerable.Range(0, data.Rows).Select(row => Array.ConvertAll(codes, own => own[row]));
    }

    private string Label(int[] levels) => string.Join(", ", _variables.Zip(levels, (variable, level) => $"{variable.Label}={variable.Suffixes[level]}"));
}
