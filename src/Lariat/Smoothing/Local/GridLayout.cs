namespace Lariat;

/// <summary>Where a grid's nodes are. They lie a fixed fraction of the local radius apart, since that is the scale on which a local fit can change.</summary>
/// <param name="Axes">The rising nodes along each of the grid's directions.</param>
/// <param name="Origin">The position at which the grid's coordinates are zero.</param>
/// <param name="Directions">Row k of this square matrix turns a position, less the origin, into coordinate k.</param>
internal sealed record GridLayout(double[][] Axes, double[] Origin, double[] Directions)
{
    private const double StrongCorrelation = 0.4;

    public int Nodes => Axes.Aggregate(1, (product, axis) => product * axis.Length);

    /// <summary>The inverse of <see cref="Directions"/>, which only a fit needs.</summary>
    private double[] Steps { get; init; } = [];

    private static ReadOnlySpan<double> NodesPerRadius => [16, 6, 4.5, 3.5];

    private static ReadOnlySpan<int> MostNodes => [200_000, 10_000, 10_000, 10_000];

    /// <summary>The fineness multiplies the usual number of nodes along each axis, as far as the limit on nodes allows.</summary>
    public static GridLayout Place(LocalRows rows, LocalShape shape, double fineness, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int dimensions = shape.Dimensions, most = MostNodes[dimensions - 1];
        (GridLayout layout, bool turned) = Orient(rows, workspace);
        double[][] distinct = new double[dimensions][];
        Span<double> coordinates = workspace.Doubles(rows.Count), shifted = workspace.Doubles(rows.Count);
        for (int k = 0; k < dimensions; k++)
        {
            using Workspace.Frame sorting = workspace.Enter();
            coordinates.Clear();
            for (int j = 0; j < dimensions; j++)
            {
                Vectors.Add(-layout.Origin[j], rows.Axis(j), shifted);
                Vectors.AddScaled(layout.Directions[(k * dimensions) + j], shifted, coordinates);
            }

            Ordering.SortedRows(coordinates, [], workspace, out Span<double> sorted);
            distinct[k] = Ordering.Distinct(sorted, workspace).ToArray();
        }

        for (double density = fineness * NodesPerRadius[dimensions - 1]; ; density *= 0.85)
        {
            double nodes = 1, share = Math.Pow((double)shape.Neighbours / rows.Count, 1.0 / dimensions);
            for (int k = 0; k < dimensions; k++)
                nodes *= (layout.Axes[k] = Along(distinct[k], share, shape.Reach * (turned ? 1 : rows.Scaling.Units[k]), density, most)).Length;
            if (nodes <= most) return layout;
        }
    }

    public double Coordinate(int axis, ReadOnlySpan<double> position)
    {
        double sum = 0;
        for (int j = 0; j < position.Length; j++) sum += Directions[(axis * position.Length) + j] * (position[j] - Origin[j]);
        return sum;
    }

    /// <summary>Nodes are numbered with the first axis changing fastest.</summary>
    public void Position(int node, Span<double> position)
    {
        Origin.CopyTo(position);
        for (int k = 0; k < Axes.Length; node /= Axes[k++].Length)
            Vectors.AddScaled(Axes[k][node % Axes[k].Length], Steps.AsSpan(k * Axes.Length, Axes.Length), position);
    }

    /// <summary>Correlated predictors get a grid along their principal axes; most nodes of any other would be far from every row.</summary>
    private static (GridLayout Layout, bool Turned) Orient(LocalRows rows, Workspace workspace)
    {
        double[] units = rows.Scaling.Units, means = [.. units.Select((_, j) => Vectors.Sum(rows.Axis(j)) / rows.Count)], variances = new double[units.Length];
        int size = units.Length;
        var spread = new Matrix(size, size);
        BlockedProduct.AddGram(1, new Operand(rows.X.View.Slice(0, rows.X.Columns - size, rows.Count, size)) { Shifts = means }, spread, workspace);
        bool turned = false;
        for (int j = 0; j < size; j++)
        {
            for (int i = j + 1; i < size; i++) turned |= Math.Abs(spread[i, j]) > StrongCorrelation * Math.Sqrt(spread[i, i]) * Math.Sqrt(spread[j, j]);
            for (int i = j; i < size; i++) spread[j, i] = spread[i, j] /= units[i] * units[j];
        }

        if (turned) SymmetricEigen.Decompose(spread, variances, workspace);

        // An axis that is only rounding error has no width to interpolate over.
        turned &= variances[^1] > 1e-10 * variances[0];
        double[] Entries(int power) =>
            [.. spread.Data.Select((entry, at) => turned ? entry * Math.Pow(units[at % size], power) : at / size == at % size ? 1 : 0)];
        return (new(new double[size][], turned ? means : new double[size], Entries(-1)) { Steps = Entries(1) }, turned);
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
            double step = (share == 0 ? Math.Max(Math.Min(bandwidth, distinct[^1] - distinct[0]), nearest)
                : LineMoments.Distance(distinct, last, rank)) / density;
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
