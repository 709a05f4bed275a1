using System.Numerics;

namespace Lariat;

/// <summary>A quantile, the columns of a design to fit it with, and each of those columns' penalties; none means zero.</summary>
internal sealed record QuantileGoal(double Tau, int[] Columns, double[] Lasso, double[] Ridge)
{
    public static QuantileGoal Plain(double tau, int columns) => new(tau, [.. Enumerable.Range(0, columns)], [], []);

    /// <summary>
    /// The problem over the listed rows, then the sums of the rows whose side is 1 and −1, then a row for each lasso penalty. The
    /// penalties are multiplied by a share, for a sample of the rows.
    /// </summary>
    public AbsoluteProblem Pose(ScaledDesign design, ReadOnlySpan<int> rows, ReadOnlySpan<double> sides, double share, Workspace workspace)
    {
        int count = rows.Length;
        var problem = new AbsoluteProblem(count + 2 + Lasso.Length, Columns.Length, workspace);
        Fill(design.Y, rows, sides, problem.Y);
        for (int j = 0; j < Columns.Length; j++)
        {
            Span<double> column = problem.Z.Column(j);
            Fill(design.Z.Column(Columns[j]), rows, sides, column);
            problem.Linear[j] = (1 - (2 * Tau)) * Vectors.Sum(column);
            if (Lasso.Length > 0) column[count + 2 + j] = share * Lasso[j];
            if (Ridge.Length > 0) problem.Ridge[j] = share * Ridge[j];
        }

        return problem;
    }

    /// <summary>A coefficient that its lasso row holds is zero but for rounding, which this removes.</summary>
    public void ClearZeros(Span<double> b)
    {
        double rounding = ScaledDesign.Rounding(b);
        for (int j = 0; j < Lasso.Length; j++)
        {
            if (Lasso[j] > 0 && Math.Abs(b[j]) <= rounding) b[j] = 0;
        }
    }

    private static void Fill(ReadOnlySpan<double> source, ReadOnlySpan<int> rows, ReadOnlySpan<double> sides, Span<double> column)
    {
        if (!sides.IsEmpty)
            (column[rows.Length], column[rows.Length + 1]) = (Loops.Sum(new OnSide(1), source, sides), Loops.Sum(new OnSide(-1), source, sides));
        for (int k = 0; k < rows.Length; k++) column[k] = source[rows[k]];
    }

    private readonly struct OnSide(double side) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.Equals(y, new(side)), x);
    }
}
