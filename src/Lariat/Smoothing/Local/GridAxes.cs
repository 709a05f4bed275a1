namespace Lariat;

/// <summary>Places a grid's nodes a fixed fraction of the local radius apart, since that is the scale on which a local fit can change.</summary>
internal static class GridAxes
{
    private static ReadOnlySpan<double> NodesPerRadius => [16, 6, 3.5, 2.5];

    private static ReadOnlySpan<int> MostNodes => [200_000, 10_000, 10_000, 10_000];

    public static double[][] Place(LocalRows rows, LocalShape shape, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int dimensions = shape.Dimensions, most = MostNodes[dimensions - 1];
        double[][] distinct = new double[dimensions][], axes = new double[dimensions][];
        for (int k = 0; k < dimensions; k++)
        {
            Ordering.SortedRows(rows.Axis(k), [], workspace, out Span<double> sorted);
            distinct[k] = Ordering.Distinct(sorted, workspace).ToArray();
        }

        for (double density = NodesPerRadius[dimensions - 1]; ; density *= 0.85)
        {
            double nodes = 1, share = Math.Pow((double)shape.Neighbours / rows.Count, 1.0 / dimensions);
            for (int k = 0; k < dimensions; k++) nodes *= (axes[k] = Along(distinct[k], share, shape.Reach * rows.Scaling.Units[k], density, most)).Length;
            if (nodes <= most) return axes;
        }
    }

    /// <summary>The radius holds a share of the values, or is the bandwidth if that share is 0. It stops early with too many nodes.</summary>
    private static double[] Along(double[] distinct, double share, double bandwidth, double density, int most)
    {
        if (distinct.Length <= 2) return distinct;
        int rank = Math.Clamp((int)(share * distinct.Length), 3, distinct.Length);
        List<double> nodes = [distinct[0]];
        while (nodes[^1] < distinct[^1] && nodes.Count <= most)
        {
            double last = nodes[^1], nearest = LineMoments.Distance(distinct, last, 1);
            double step = (share == 0 ? Math.Max(Math.Min(bandwidth, distinct[^1] - distinct[0]), nearest) : LineMoments.Distance(distinct, last, rank)) / density;
            nodes.Add(last + (1.4 * step) >= distinct[^1] ? distinct[^1] : Math.Max(last + step, Math.BitIncrement(last)));
        }

        // With no more values than nodes, the values themselves are cheaper and make every fitted row exact.
        return distinct.Length <= nodes.Count && IsEven(distinct) ? distinct : [.. nodes];
    }

    /// <summary>A cubic through two nodes that nearly coincide would magnify any roughness between them.</summary>
    private static bool IsEven(double[] values)
    {
        for (int i = 2; i < values.Length; i++)
        {
            if ((values[i] - values[i - 1]) / (values[i - 1] - values[i - 2]) is < 0.1 or > 10) return false;
        }

        return true;
    }
}
