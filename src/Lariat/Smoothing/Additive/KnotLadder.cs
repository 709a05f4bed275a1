namespace Lariat;

/// <summary>The knots of one variable at every size that a fit may try, placed at once so that the variable is sorted only once.</summary>
internal sealed class KnotLadder
{
    private readonly List<MarginBasis> _rungs = [];

    /// <param name="x">The predictors.</param>
    /// <param name="column">The variable.</param>
    /// <param name="margin">If it gives the number of knots, there is one rung.</param>
    /// <param name="sizes">Otherwise the number doubles from the first to the most, or until every value is a knot.</param>
    /// <param name="label">What errors call the variable.</param>
    /// <param name="workspace">Scratch memory.</param>
    public KnotLadder(ColumnMatrix x, int column, SplineMargin margin, (int First, int Most) sizes, string label, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> values = workspace.Doubles(x.Rows + (margin.Period is null ? 0 : 2));
        x.Read(column, 0, new(0, x.Rows), values[..x.Rows]);
        if (margin.Period is (double from, double to))
        {
            (double least, double greatest) = Vectors.Extremes(values[..x.Rows]);
            Check.That(least >= from && greatest <= to, "x", $"{label} runs from {least} to {greatest}, outside its period from {from} to {to}.");
            (values[^2], values[^1]) = (from, to);
        }

        Ordering.Sort(values, workspace.Take<int>(values.Length), workspace);
        Span<double> distinct = Ordering.Distinct(values, workspace);
        DistinctValues = distinct.Length;
        KnotPlacement.CheckValues(distinct, label, Math.Min(margin.Knots ?? int.MaxValue, KnotPlacement.FewestValues));
        Skew = Math.Min(1, 2 * KnotPlacement.InterquartileRange(distinct) / (distinct[^1] - distinct[0]));
        if (margin.Knots is { } count)
        {
            Check.That(count <= distinct.Length, "terms", $"{label} has {distinct.Length:N0} distinct values, too few for k = {count} knots.");
            _rungs.Add(new(KnotPlacement.AtQuantiles(distinct, count, workspace).ToArray(), margin.IsCyclic));
            return;
        }

        for (int size = sizes.First; ; size = Math.Min(2 * size, sizes.Most))
        {
            _rungs.Add(new(KnotPlacement.ByRankAndValue(distinct, Math.Min(size, distinct.Length), workspace).ToArray(), margin.IsCyclic));
            if (size >= Math.Min(sizes.Most, distinct.Length)) return;
        }
    }

    public int DistinctValues { get; }

    /// <summary>Twice the share of the range that the middle half of the values take, up to 1.</summary>
    public double Skew { get; }

    /// <summary>The top rung stands for any above it.</summary>
    public MarginBasis this[int rung] => _rungs[Math.Min(rung, _rungs.Count - 1)];
}
