namespace Lariat;

/// <summary>
/// Functions of one variable, whose values are the columns of a regression. A basis is immutable, is defined on the whole line, and
/// evaluates without allocating. NaN gives NaN in every column.
/// </summary>
public abstract class Basis
{
    /// <summary>The highest degree of a polynomial or a spline.</summary>
    internal const int MostDegree = 100;

    private protected Basis(int columns) => Columns = columns;

    /// <summary>The number of functions.</summary>
    public int Columns { get; }

    /// <summary>Writes the value of each function at x.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Columns"/> entries.</exception>
    public void Evaluate(double x, Span<double> row)
    {
        Guard.Size(row.Length, Columns);
        if (double.IsNaN(x)) row.Fill(double.NaN);
        else Write(x, row);
    }

    /// <summary>Writes one row for each x, to a matrix in any layout.</summary>
    /// <exception cref="ArgumentException">The destination has the wrong size.</exception>
    public void Evaluate(ReadOnlySpan<double> x, MatrixSpan destination)
    {
        Guard.Size(destination.Rows, x.Length);
        Guard.Size(destination.Columns, Columns);
        using var source = new Unaliased(x, destination);
        double[] buffer = System.Buffers.ArrayPool<double>.Shared.Rent(Columns);
        Span<double> row = buffer.AsSpan(0, Columns);
        ReadOnlySpan<double> values = source.Span;
        for (int i = 0; i < values.Length; i++)
        {
            Evaluate(values[i], row);
            for (int j = 0; j < row.Length; j++) destination.At(i, j) = row[j];
        }

        System.Buffers.ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>A new matrix with one row for each x.</summary>
    public Matrix Evaluate(ReadOnlySpan<double> x)
    {
        var matrix = new Matrix(x.Length, Columns);
        Evaluate(x, matrix);
        return matrix;
    }

    /// <summary>The quantiles of x at 1/(count + 1), …, count/(count + 1), by R's default rule: the usual places for knots.</summary>
    /// <exception cref="ArgumentException">x is empty or not finite, or the count is negative.</exception>
    public static double[] Quantiles(ReadOnlySpan<double> x, int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        Range(x);
        double[] sorted = count > 0 ? x.ToArray() : [], knots = new double[count];
        Array.Sort(sorted);
        for (int k = 0; k < count; k++)
        {
            (long below, long rest) = Math.DivRem((x.Length - 1L) * (k + 1), count + 1);
            knots[k] = rest == 0 ? sorted[below] : sorted[below] + ((sorted[below + 1] - sorted[below]) * rest / (count + 1));
        }

        return knots;
    }

    internal static (double Lower, double Upper) Range(ReadOnlySpan<double> x)
    {
        Check.That(!x.IsEmpty, nameof(x), $"x is empty.");
        Check.Finite(x);
        (double lower, double upper) = (x[0], x[0]);
        foreach (double value in x) (lower, upper) = (double.MinNative(lower, value), double.MaxNative(upper, value));
        return (lower, upper);
    }

    private protected static int CheckedDegree(int degree, int least)
    {
        Check.That(degree >= least && degree <= MostDegree, nameof(degree), $"The degree is {degree}, but must be between {least} and {MostDegree}.");
        return degree;
    }

    private protected static double[] Sorted(ReadOnlySpan<double> knots)
    {
        Check.Finite(knots);
        double[] sorted = knots.ToArray();
        Array.Sort(sorted);
        return sorted;
    }

    /// <summary>Fills a row of the right length. Only scalar, unfused arithmetic is used, so that the bits are portable.</summary>
    internal abstract void Write(double x, Span<double> row);
}
