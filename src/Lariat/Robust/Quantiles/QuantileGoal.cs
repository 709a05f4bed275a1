using System.Numerics;
using System.Runtime.CompilerServices;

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
        Fill(design, rows, sides, problem);
        for (int j = 0; j < Columns.Length; j++)
        {
            Span<double> column = problem.Z.Column(j);
            problem.Linear[j] = (1 - (2 * Tau)) * Vectors.Sum(column);
            if (Lasso.Length > 0) column[count + 2 + j] = share * Lasso[j];
            if (Ridge.Length > 0) problem.Ridge[j] = share * Ridge[j];
        }

        return problem;
    }

    public double Penalty(ReadOnlySpan<double> b)
    {
        double sum = 0;
        for (int j = 0; j < Lasso.Length; j++) sum += Lasso[j] * Math.Abs(b[j]);
        for (int j = 0; j < Ridge.Length; j++) sum += 0.5 * Ridge[j] * b[j] * b[j];
        return sum;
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

    /// <summary>Goes by runs of rows, so that the two sums and the copy read each entry from memory once. The list must be in order.</summary>
    [MethodImpl(Simd.Hot)]
    private void Fill(ScaledDesign design, ReadOnlySpan<int> rows, ReadOnlySpan<double> sides, in AbsoluteProblem problem)
    {
        int runRows = sides.IsEmpty ? design.Rows : 8192;
        for (int top = 0, first = 0, last = 0; top < design.Rows; top += runRows, first = last)
        {
            int length = Math.Min(runRows, design.Rows - top);
            while (last < rows.Length && rows[last] < top + length) last++;
            for (int j = 0; j <= Columns.Length; j++)
            {
                ReadOnlySpan<double> source = j < Columns.Length ? design.Z.Column(Columns[j]) : design.Y;
                Span<double> target = j < Columns.Length ? problem.Z.Column(j) : problem.Y;
                if (!sides.IsEmpty)
                {
                    target[rows.Length] += Loops.Sum(new OnSide(1), source.Slice(top, length), sides.Slice(top, length));
                    target[rows.Length + 1] += Loops.Sum(new OnSide(-1), source.Slice(top, length), sides.Slice(top, length));
                }

                for (int k = first; k < last; k++) target[k] = source[rows[k]];
            }
        }
    }

    private readonly struct OnSide(double side) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.Equals(y, new(side)), x);
    }
}
