using System.Buffers;
using System.Text.Json;

namespace Lariat.Data;

/// <summary>
/// Designs for rows that have not all been seen. The baseline is not known until the last level is, so every level keeps a
/// column. R's coding is then a choice among those columns, and a level that earlier rows lacked is a column of zeros in them.
/// </summary>
internal static class OpenDesign
{
    public static Design Of(Formula formula, bool hasIntercept, Expression[] offsets, IEnumerable<Variable[]> terms, bool isZeroBased)
    {
        var design = new Design(formula, hasIntercept, offsets,
            terms.Select(term => Array.ConvertAll(term, variable => (variable, false))))
        { IsZeroBased = isZeroBased };
        SmoothFunctions.RefuseIn(design);
        foreach (Expression expression in design.Expressions) RefuseSummaries(expression);
        Variable? learnt = design.Variables.FirstOrDefault(variable => variable.DependsOnRows);
        Require.That(learnt is null,
            $"{learnt!.Label} needs all the rows before it can be made, so it cannot be read in one pass; "
            + $"give its knots and boundary, or its breaks, in the formula.");
        return design;
    }

    /// <summary>Passes the expression through, unless part of it takes something from all the rows.</summary>
    public static Expression RefuseSummaries(Expression expression) => Learning.FromRows(expression) is not { } learnt ? expression
        : throw new InputException($"{learnt} needs all the rows before it can be made, so it cannot be read in one pass; write its numbers in the formula.");

    /// <summary>A design with the levels of both; the first itself if it already has them all.</summary>
    public static Design Union(Design first, Design second)
    {
        Require.That(first.IsZeroBased == second.IsZeroBased,
            $"The indices of one shard start at 0 and those of another at 1; read each with TableOptions.FirstIndex = 0.");
        string[] ours = [.. first.Terms.Select(term => term.Label)], theirs = [.. second.Terms.Select(term => term.Label)];
        int same = ours.AsSpan().CommonPrefixLength(theirs);
        Require.That(same == ours.Length && same == theirs.Length,
            $"The shards have different columns: term {same + 1} is {ours.ElementAtOrDefault(same) ?? "absent"} "
            + $"in one and {theirs.ElementAtOrDefault(same) ?? "absent"} in another.");
        Dictionary<Variable, Variable> joined = first.Variables.Zip(second.Variables).ToDictionary(pair => pair.First, pair => Union(pair.First, pair.Second));
        return joined.All(pair => pair.Key == pair.Value)
            ? first
            : Of(first.Formula, first.HasIntercept, first.Offsets,
                first.Terms.Select(term => Array.ConvertAll(term.Parts, part => joined[part.Variable])), first.IsZeroBased);
    }

    /// <summary>The design that the same rows would get in memory.</summary>
    public static Design Close(Design open)
    {
        Binder.RequireTwoLevels(open);
        Dictionary<Variable, Variable> ordered = open.Variables.ToDictionary(variable => variable, InOrder);
        return new(open.Formula, open.HasIntercept, open.Offsets,
            Design.Code([.. open.Terms.Select(term => Array.ConvertAll(term.Parts, part => ordered[part.Variable]))], open.HasIntercept))
        { IsZeroBased = open.IsZeroBased };
    }

    /// <summary>For each column of one design, its index in another of the same terms, or −1.</summary>
    public static int[] Locate(Design wanted, Design held)
    {
        Dictionary<string, int> indices = Keys(held).Index().DistinctBy(key => key.Item).ToDictionary(key => key.Item, key => key.Index);
        return [.. Keys(wanted).Select(key => indices.GetValueOrDefault(key, -1))];
    }

    /// <summary>Labels that are all numbers go in numeric order, as the levels of a numeric column do; others in ordinal order.</summary>
    public static string[] Sorted(IEnumerable<string> labels)
    {
        string[] all = [.. labels.Order(StringComparer.Ordinal)];
        return all.All(label => Numerals.TryParsePlain(label, out _))
            ? [.. all.OrderBy(label => Numerals.TryParsePlain(label, out double number) ? number : 0)] : all;
    }

    /// <summary>A factor's levels in the order that its formula asks for, which is only settled once they have all been seen.</summary>
    public static Variable InOrder(Variable variable)
    {
        if (variable is not FactorVariable { Expression: Call { Function: "relevel" or "factor" or "as.factor" } } factor) return variable;
        string[] levels = Sorted(factor.Suffixes);
        var each = new Evaluator(new Table(new TableColumn("level", [.. Enumerable.Range(0, levels.Length)], levels)), null);
        var all = new Call(
            "factor", [(null, new Name("level")), ("levels", new Call("c", [.. levels.Select(level => ((string?)null, (Expression)new Quoted(level)))]))]);
        return new FactorVariable(factor.Expression, each.Evaluate(Over(factor.Expression, all)).AsFactor().Levels!);

        static Expression Over(Expression ordering, Expression levels) => ordering switch
        {
            Call { Function: "relevel" } call => Reapply(call, call.Match("x", "ref"), levels),
            Call { Function: "factor" or "as.factor" } call => Reapply(call, call.Match("x", "levels"), levels),
            _ => levels,
        };

        static Call Reapply(Call call, Expression?[] given, Expression levels) =>
            new(call.Function, [(null, Over(given[0]!, levels)), .. given.Skip(1).OfType<Expression>().Select(argument => ((string?)null, argument))]);
    }

    private static IEnumerable<string> Keys(Design design) => design.Terms.SelectMany((term, index) =>
        Enumerable.Range(0, term.Columns).Select(j =>
            string.Join('\0', [Require.Spell(index), .. term.Factors(j).Select(factor => TableColumn.Label(factor.Variable.Suffixes[factor.Column]))])));

    private static Variable Union(Variable first, Variable second)
    {
        Require.That(first.GetType() == second.GetType(),
            $"{first.Label} is numbers in some rows and text in others. Mend the column or, if it holds labels, use factor({first.Expression}).");
        if (first is CutVariable cut) return cut.Union((CutVariable)second);
        if (first is not FactorVariable)
        {
            Require.That(State(first).SequenceEqual(State(second)), $"{first.Label} was made differently in two shards.");
            return first;
        }

        // A column that is a factor by itself holds text, even if that spells numbers.
        IEnumerable<string> both = first.Suffixes.UnionBy(second.Suffixes, TableColumn.Label);
        string[] levels = first.Expression is Name ? [.. both.Order(StringComparer.Ordinal)] : Sorted(both);
        Require.That(levels.Length <= Limits.FactorLevels, $"{first.Label} has more than the limit of {Limits.FactorLevels:N0} levels.");
        return levels.Length == first.Suffixes.Count ? first : new FactorVariable(first.Expression, levels);
    }

    private static ReadOnlySpan<byte> State(Variable variable)
    {
        var buffer = new ArrayBufferWriter<byte>();
        using var json = new Utf8JsonWriter(buffer);
        json.WriteStartObject();
        variable.Write(json);
        json.Flush();
        return buffer.WrittenSpan;
    }
}
