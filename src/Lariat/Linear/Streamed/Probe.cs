namespace Lariat;

/// <summary>A point at which a pass evaluates the loss.</summary>
/// <param name="Point">The coefficients of the shifted columns, and then the intercept.</param>
/// <param name="LeftOut">The fold that is scored and not fitted; −1 for none, in which case each fold's sums are kept apart.</param>
/// <param name="HasHessian">Whether to sum the Hessian too.</param>
/// <param name="IsExpected">Whether the curvature is the expected one, in which case the score is Pearson's statistic.</param>
internal sealed record Probe(double[] Point, int LeftOut = -1, bool HasHessian = false, bool IsExpected = false);

/// <summary>What some rows sum to at a probe.</summary>
internal readonly ref struct ProbeSums(Span<double> cells, int size, int rareColumns)
{
    private const int Scalars = 3;

    private readonly Span<double> _cells = cells;

    public ref double Loss => ref _cells[0];

    /// <summary>The intercept's entry of the Hessian.</summary>
    public ref double Curvature => ref _cells[1];

    /// <summary>The loss on the fold that is left out, or Pearson's statistic.</summary>
    public ref double Score => ref _cells[2];

    public Span<double> NegativeGradient => _cells.Slice(Scalars, size);

    /// <summary>The Hessian's diagonal at the rare columns.</summary>
    public Span<double> RareCurvatures => _cells.Slice(Scalars + size, rareColumns);

    /// <summary>The lower triangle, if the probe asked for it.</summary>
    public MatrixSpan Hessian => MatrixSpan.ColumnMajor(_cells[(Scalars + size + rareColumns)..], size, size);

    public static int Length(Probe probe, int rareColumns) =>
        checked(Scalars + probe.Point.Length + rareColumns + (probe.HasHessian ? probe.Point.Length * probe.Point.Length : 0));
}

/// <summary>A probe with what a pass found there.</summary>
internal sealed class Evaluation(Probe probe, double[] cells, int rareColumns)
{
    public Probe Probe => probe;

    public double[] Point => probe.Point;

    /// <summary>The sums over all rows but those of a fold. The other folds are added up, since a subtraction could cancel.</summary>
    public ProbeSums Without(int leftOut = -1)
    {
        int length = ProbeSums.Length(probe, rareColumns);
        if (cells.Length == length) return new(cells, Point.Length, rareColumns);
        double[] total = new double[length];
        for (int fold = 0; fold < cells.Length / length; fold++)
        {
            if (fold != leftOut) Vectors.AddScaled(1, cells.AsSpan(fold * length, length), total);
        }

        return new(total, Point.Length, rareColumns);
    }
}
