using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// Triangular solves in place, for any layout; the transpose of a lower triangle is an upper one. The other triangle is never read,
/// and nothing is allocated once the workspace has grown. A zero on the diagonal gives infinities, not an exception.
/// </summary>
public static class Triangular
{
    private const int Group = 4;
    private const int Small = 32;

    // Up to this many right-hand sides do not pay for packing the triangle.
    internal const int FewColumns = 32;

    /// <summary>b ← L⁻¹b.</summary>
    [MethodImpl(Hot)]
    public static void SolveLower(MatrixView lower, Span<double> b)
    {
        int n = b.Length;
        Guard.Size(lower.Rows, n);
        Guard.Size(lower.Columns, n);
        Overlap.Refuse(b, lower);
        bool byColumns = lower.HasContiguousColumns;
        if (byColumns && n <= Small)
        {
            SmallTriangles.SolveLower(lower, b);
            return;
        }

        for (int start = 0; start < n; start += Group)
        {
            int size = Math.Min(Group, n - start), end = start + size;
            Span<double> group = b[start..end];
            if (!byColumns && start > 0) Products.AddProduct(-1, lower.Slice(start, 0, size, start), b[..start], group);
            for (int i = start; i < end; i++)
            {
                double sum = b[i], reciprocal = 1 / lower.At(i, i);
                for (int j = start; j < i; j++) sum -= lower.At(i, j) * b[j];
                b[i] = sum * reciprocal;
            }

            if (byColumns && end < n) ColumnKernels.Combine(lower.Slice(end, start, n - end, size), [], [], -1, group, b[end..]);
        }
    }

    /// <summary>b ← U⁻¹b.</summary>
    [MethodImpl(Hot)]
    public static void SolveUpper(MatrixView upper, Span<double> b)
    {
        int n = b.Length;
        Guard.Size(upper.Rows, n);
        Guard.Size(upper.Columns, n);
        Overlap.Refuse(b, upper);
        bool byColumns = upper.HasContiguousColumns;
        if (upper.HasContiguousRows && n <= Small)
        {
            SmallTriangles.SolveTransposed(upper.Transpose(), b);
            return;
        }

        for (int end = n; end > 0; end -= Group)
        {
            int size = Math.Min(Group, end), start = end - size;
            Span<double> group = b[start..end];
            if (!byColumns && end < n) Products.AddProduct(-1, upper.Slice(start, end, size, n - end), b[end..], group);
            for (int i = end - 1; i >= start; i--)
            {
                double sum = b[i], reciprocal = 1 / upper.At(i, i);
                for (int j = end - 1; j > i; j--) sum -= upper.At(i, j) * b[j];
                b[i] = sum * reciprocal;
            }

            if (byColumns && start > 0) ColumnKernels.Combine(upper.Slice(0, start, start, size), [], [], -1, group, b[..start]);
        }
    }

    /// <summary>B ← L⁻¹B.</summary>
    public static void SolveLower(MatrixView lower, MatrixSpan b, Workspace workspace) => Solve(lower, isLower: true, b, workspace);

    /// <summary>B ← U⁻¹B.</summary>
    public static void SolveUpper(MatrixView upper, MatrixSpan b, Workspace workspace) => Solve(upper, isLower: false, b, workspace);

    private static void Solve(MatrixView triangle, bool isLower, MatrixSpan b, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        Guard.Size(triangle.Rows, b.Rows);
        Guard.Size(triangle.Columns, b.Rows);
        Overlap.Refuse(b, triangle);
        bool isFew = isLower && b.Columns is > 1 and <= FewColumns && triangle.HasContiguousColumns && b.View.HasContiguousColumns;
        if (isFew) SolveLowerTogether(triangle, b);
        else SolveByHalves(triangle, isLower, b, workspace);
    }

    /// <summary>Substitution by columns, which reads the triangle once for all the right-hand sides.</summary>
    [MethodImpl(Hot)]
    private static void SolveLowerTogether(MatrixView lower, MatrixSpan b)
    {
        // The odd columns go first, so that the rows below are whole vectors more often.
        for (int n = b.Rows, start = 0, end = ((n - 1) % Group) + 1; start < n; start = end, end += Group)
        {
            for (int i = start; i < end; i++)
            {
                double reciprocal = 1 / lower.At(i, i);
                for (int m = 0; m < b.Columns; m++)
                {
                    double sum = b.At(i, m);
                    for (int j = start; j < i; j++) sum -= lower.At(i, j) * b.At(j, m);
                    b.At(i, m) = sum * reciprocal;
                }
            }

            MatrixView solved = b.Slice(start, 0, end - start, b.Columns);
            if (end < n) SeveralVectors.Combine(lower.Slice(end, start, n - end, end - start), [], -1, solved, b.Slice(end, 0, n - end, b.Columns));
        }
    }

    /// <summary>Halves the triangle until nearly all the work is matrix products.</summary>
    private static void SolveByHalves(MatrixView triangle, bool isLower, MatrixSpan b, Workspace workspace)
    {
        int n = b.Rows;
        if (b.Columns <= Group || n <= 24)
        {
            if (b.Columns > Group && b.View.HasContiguousRows) SolveByRows(triangle, isLower, b.Transpose());
            else SolveByColumns(triangle, isLower, b, workspace);
            return;
        }

        int half = ((n / 2) + 11) / 12 * 12;
        (int first, int firstSize, int second, int secondSize) = isLower ? (0, half, half, n - half) : (half, n - half, 0, half);
        MatrixSpan solved = b.Slice(first, 0, firstSize, b.Columns), rest = b.Slice(second, 0, secondSize, b.Columns);
        SolveByHalves(triangle.Slice(first, first, firstSize, firstSize), isLower, solved, workspace);
        Products.AddProduct(-1, triangle.Slice(second, first, secondSize, firstSize), solved, rest, workspace);
        SolveByHalves(triangle.Slice(second, second, secondSize, secondSize), isLower, rest, workspace);
    }

    private static void SolveByColumns(MatrixView triangle, bool isLower, MatrixSpan b, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan column = workspace.Matrix(b.Rows, 1);
        for (int j = 0; j < b.Columns; j++)
        {
            b.View.Slice(0, j, b.Rows, 1).CopyTo(column);
            if (isLower) SolveLower(triangle, column.Column(0));
            else SolveUpper(triangle, column.Column(0));
            column.View.CopyTo(b.Slice(0, j, b.Rows, 1));
        }
    }

    /// <summary>Substitution on all right-hand sides at once; each column of <paramref name="rows"/> is one row of B.</summary>
    [MethodImpl(Hot)]
    private static void SolveByRows(MatrixView triangle, bool isLower, MatrixSpan rows)
    {
        int n = triangle.Rows;
        Span<double> factors = stackalloc double[n];
        for (int done = 0; done < n; done++)
        {
            int i = isLower ? done : n - 1 - done, first = isLower ? 0 : i + 1;
            for (int k = 0; k < done; k++) factors[k] = triangle.At(i, first + k);
            ColumnKernels.Combine(rows.Slice(0, first, rows.Rows, done), [], [], -1, factors[..done], rows.Column(i));
            Vectors.Scale(1 / triangle.At(i, i), rows.Column(i));
        }
    }
}
