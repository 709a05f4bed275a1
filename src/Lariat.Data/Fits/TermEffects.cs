namespace Lariat.Data;

/// <summary>What one term of an additive model adds to the link at some points, ready to plot.</summary>
public sealed record TermEffect
{
    internal TermEffect(string term, string variable, IReadOnlyList<double> points, IReadOnlyList<double> effects, IReadOnlyList<double> standardErrors) =>
        (Term, Variable, Points, Effects, StandardErrors) = (term, variable, [.. points], [.. effects], [.. standardErrors]);

    /// <summary>The term's label.</summary>
    public string Term { get; }

    /// <summary>What the points are values of.</summary>
    public string Variable { get; }

    /// <summary>Rising values of the variable, or 0, 1, 2, … for <see cref="Levels"/>.</summary>
    public IReadOnlyList<double> Points { get; }

    /// <summary>The centred effect at each point.</summary>
    public IReadOnlyList<double> Effects { get; }

    /// <summary>Its standard error.</summary>
    public IReadOnlyList<double> StandardErrors { get; }

    /// <summary>For a term of factors, the name of each point; otherwise null.</summary>
    public IReadOnlyList<string>? Levels { get; internal init => field = value is null ? null : [.. value]; }

    /// <summary>
    /// Where the term's other variables are held, as in <c>year = 2006</c>, or null if it has none. A surface is given as three curves, a
    /// term that varies by a factor as a curve for each level, and one that a number multiplies at 1.
    /// </summary>
    public string? Slice { get; internal init; }

    /// <summary>Whether the points lie on one curve. Those of an interaction are a sample of the rows, and do not.</summary>
    public bool IsCurve { get; internal init; }
}

/// <summary>Partial effects of an additive model in the terms of its formula.</summary>
public static class TermEffects
{
    private const int MostPoints = 101;

    /// <summary>The partial effect of every term of a model that was fitted to these data, over their range.</summary>
    /// <exception cref="ArgumentException">The model has other terms than the data.</exception>
    public static IReadOnlyList<TermEffect> PartialEffects(this ModelData data, AdditiveModel model)
    {
        CheckTerms(data, model);
        return [.. data.Design.Terms.SelectMany((term, index) =>
            term.Parts is [(SmoothVariable smooth, _)] ? OfSmooth(data, model, index, smooth) : [OfParametric(data, model, index)])];
    }

    /// <summary>The partial effect of every smooth term of two variables on a grid over these data, once for each level that it varies by.</summary>
    /// <inheritdoc cref="PartialEffects" path="/exception"/>
    public static IReadOnlyList<TermSurface> PartialSurfaces(this ModelData data, AdditiveModel model)
    {
        CheckTerms(data, model);
        return [.. data.Design.Terms.SelectMany((term, index) => term.Parts is [(SmoothVariable smooth, _)]
            ? SmoothPanel.Of(data, model, index, smooth).Where(panel => panel.Variables.Length == 2).Select(panel => new TermSurface(term.Label, panel)) : [])];
    }

    private static void CheckTerms(ModelData data, AdditiveModel model)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        Check.That(model.Parts.Select(part => part.Columns).SequenceEqual(data.Design.Terms.Select(term => term.Columns)), nameof(model),
            $"The model has other terms than the data.");
    }

    private static IEnumerable<TermEffect> OfSmooth(ModelData data, AdditiveModel model, int index, SmoothVariable smooth)
    {
        Term term = data.Design.Terms[index];
        if (smooth.Inputs[0] is not FactorVariable factor)
            return SmoothPanel.Of(data, model, index, smooth).SelectMany(panel => Curves(term, model, index, panel));
        double[] levels = [.. factor.Suffixes.Select((_, level) => (double)level)];
        bool isSlope = term.Columns == 2;
        TermEffect effects = Make(term, factor.Label, model, index, levels, levels.Select(level => isSlope ? [level, 1] : new[] { level }));
        return [effects with { Levels = factor.Suffixes, Slice = isSlope ? $"{smooth.Inputs[1].Expression} = 1" : null }];
    }

    private static IEnumerable<TermEffect> Curves(Term term, AdditiveModel model, int index, SmoothPanel panel)
    {
        double[] points = panel.Grid(0, MostPoints);
        TermEffect Curve(double[] rest, string? slice) =>
            Make(term, panel.Variables[0], model, index, points, points.Select(point => (double[])[point, .. rest])) with { IsCurve = true, Slice = slice };
        if (panel.Variables.Length == 1) return [Curve(panel.By, panel.Slice)];
        double[] second = [.. panel.Values[1]];
        Array.Sort(second);
        return Enumerable.Range(1, 3).Select(quartile => second[(int)(quartile * (second.Length - 1L) / 4)]).Distinct().Select(value =>
            Curve([value, .. panel.By], FormattableString.Invariant($"{panel.Variables[1]} = {value:G4}{(panel.Slice is null ? "" : ", ")}{panel.Slice}")));
    }

    /// <summary>Bases and factors are known only through the model matrix, so these are evaluated at rows of the data.</summary>
    private static TermEffect OfParametric(ModelData data, AdditiveModel model, int index)
    {
        Term term = data.Design.Terms[index];
        Variable[] variables = Array.ConvertAll(term.Parts, part => part.Variable);
        string[] names = [.. variables.OrderBy(variable => variable.IsFactor).SelectMany(variable => ColumnUse.In(variable.Expression)).Distinct()];
        double[] Values(int row) => [.. Enumerable.Range(term.FirstColumn, term.Columns).Select(column => data.Matrix.At(row, column))];
        if (variables.All(variable => variable is FactorVariable) || names.Length == 0 || data.Source.Table[names[0]].IsText)
        {
            Values[] factors = Array.ConvertAll(variables, variable =>
                data.Source.Unordered.Evaluate(variable is FactorVariable ? variable.Expression : new Quoted(variable.Label), asLabels: true).AsFactor());
            double Cell(int row) => factors.Aggregate(0.0, (cell, factor) => (cell * factor.Levels!.Length) + factor.Codes![row]);
            int[] cells = [.. Enumerable.Range(0, data.Rows).DistinctBy(Cell).OrderBy(Cell)];
            return Make(term, term.Label, model, index, [.. cells.Select((_, k) => (double)k)], cells.Select(Values)) with
            {
                Levels = Array.ConvertAll(cells, row => string.Join(':', factors.Select(factor => factor.Levels![factor.Codes![row]]))),
            };
        }

        double[] x = data.Source.Numbers(new Name(names[0])).ToArray();
        int[] order = [.. Enumerable.Range(0, x.Length)];
        Array.Sort(x, order);

        // Half the points are evenly spaced in rank, and half in value, for the tails.
        const int Steps = MostPoints / 2;
        int[] ranks = [.. Enumerable.Range(0, Steps + 1).SelectMany(k =>
            new[] { (int)(k * (x.Length - 1L) / Steps), OrderStatistics.CountUpTo(x, x[0] + ((x[^1] - x[0]) * k / Steps)) - 1 }).Distinct().Order()];
        if (names.Length == 1) ranks = [.. ranks.DistinctBy(rank => x[rank])];
        return Make(term, names[0], model, index, Array.ConvertAll(ranks, rank => x[rank]),
            ranks.Select(rank => Values(order[rank]))) with
        { IsCurve = names.Length == 1 };
    }

    private static TermEffect Make(Term term, string variable, AdditiveModel model, int index, double[] points, IEnumerable<double[]> values)
    {
        (double Effect, double StandardError)[] effects = [.. values.Select(own => model.PartialEffect(index, own))];
        return new(term.Label, variable, points, Array.ConvertAll(effects, at => at.Effect), Array.ConvertAll(effects, at => at.StandardError));
    }
}
