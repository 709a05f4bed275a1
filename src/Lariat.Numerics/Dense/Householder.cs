using static Lariat.Numerics.Reflectors;

namespace Lariat.Numerics;

/// <summary>A = QR by Householder reflections. Nothing is allocated once the workspace has grown.</summary>
public static class Householder
{
    /// <summary>
    /// Factors a column-major matrix in place. A column that depends on earlier ones moves to the end, as in R's <c>qr</c>; the others
    /// keep their order. R is the upper triangle of the first <c>rank</c> rows, and the reflections lie below it.
    /// </summary>
    /// <param name="matrix">A on entry, and the factors of its reordered columns on return.</param>
    /// <param name="scales">Receives one number a column, which <see cref="MultiplyByQ"/> needs.</param>
    /// <param name="order">Receives the original index of each column.</param>
    /// <param name="workspace">Scratch memory.</param>
    /// <param name="tolerance">A column is dependent if no more than this fraction of its length is orthogonal to the earlier ones.</param>
    /// <returns>The rank.</returns>
    /// <exception cref="ArgumentException">The matrix is not column-major, or a size does not match.</exception>
    public static int Factor(MatrixSpan matrix, Span<double> scales, Span<int> order, Workspace workspace, double tolerance = 1e-11)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        RequireColumns(matrix, nameof(matrix));
        Guard.Size(scales.Length, matrix.Columns);
        Guard.Size(order.Length, matrix.Columns);
        Overlap.Refuse(scales, matrix);
        using Workspace.Frame frame = workspace.Enter();
        int rank = 0, candidates = matrix.Columns;
        Span<double> floors = workspace.Doubles(candidates);
        for (int j = 0; j < candidates; j++) (order[j], scales[j], floors[j]) = (j, 0, tolerance * Vectors.Norm(matrix.Column(j)));
        while (rank < Math.Min(candidates, matrix.Rows))
        {
            int first = rank;
            bool dependent = false;
            while (!dependent && rank < Math.Min(first + Group, Math.Min(candidates, matrix.Rows)))
            {
                Span<double> column = matrix.Column(rank);
                for (int k = first; k < rank; k++) Apply(scales[k], matrix.Column(k)[(k + 1)..], ref column[k], column[(k + 1)..]);
                dependent = Vectors.Norm(column[rank..]) <= floors[order[rank]];
                if (!dependent) (scales[rank], rank) = (Make(ref column[rank], column[(rank + 1)..]), rank + 1);
            }

            int next = dependent ? rank + 1 : rank;
            ApplyStored(matrix, scales, first, rank - first, transposed: true, matrix.Slice(0, next, matrix.Rows, matrix.Columns - next), workspace);
            if (!dependent) continue;
            MoveToEnd(matrix, order, rank, workspace);
            candidates--;
        }

        return rank;
    }

    /// <summary>
    /// Finds the x that minimises ‖Ax − b‖, for a matrix in any layout, which is only read. A column that depends on earlier ones
    /// gets a zero.
    /// </summary>
    /// <returns>The rank.</returns>
    /// <exception cref="ArgumentException">A size does not match.</exception>
    public static int Solve(MatrixView matrix, ReadOnlySpan<double> b, Span<double> x, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        Guard.Size(b.Length, matrix.Rows);
        Guard.Size(x.Length, matrix.Columns);
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan factors = workspace.Matrix(matrix.Rows, x.Length), rotated = workspace.Matrix(matrix.Rows, 1);
        Span<double> scales = workspace.Doubles(x.Length);
        Span<int> order = workspace.Take<int>(x.Length);
        matrix.CopyTo(factors);
        b.CopyTo(rotated.Column(0));

        int rank = Factor(factors, scales, order, workspace);
        MultiplyByQ(factors, scales, rotated, workspace, transposed: true);
        Triangular.SolveUpper(factors.Slice(0, 0, rank, rank), rotated.Column(0)[..rank]);
        for (int k = 0; k < x.Length; k++) x[order[k]] = k < rank ? rotated[k, 0] : 0;
        return rank;
    }

    /// <summary>B ← QB, or QᵀB, for the square Q of <see cref="Factor"/>. Multiplying the identity's first columns forms the thin Q.</summary>
    /// <exception cref="ArgumentException">A matrix is not column-major, or a size does not match.</exception>
    public static void MultiplyByQ(MatrixView factors, ReadOnlySpan<double> scales, MatrixSpan b, Workspace workspace, bool transposed = false)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        RequireColumns(factors, nameof(factors));
        RequireColumns(b, nameof(b));
        Guard.Size(scales.Length, factors.Columns);
        Guard.Size(b.Rows, factors.Rows);
        Overlap.Refuse(b, factors);
        Overlap.Refuse(scales, b);
        int count = Math.Min(factors.Rows, factors.Columns), groups = (count + Group - 1) / Group;
        for (int group = 0; group < groups; group++)
        {
            int first = (transposed ? group : groups - 1 - group) * Group;
            ApplyStored(factors, scales, first, Math.Min(Group, count - first), transposed, b, workspace);
        }
    }

    /// <summary>
    /// R alone, for a matrix in any layout, which is only read: cache-sized blocks of rows are folded into the triangle, on the
    /// workspace's threads. This is the fast way for tall data. R is square and column-major, with a diagonal that is not negative.
    /// </summary>
    /// <exception cref="ArgumentException">R is not square and column-major with a column for each of the matrix's.</exception>
    public static void Triangle(MatrixView matrix, MatrixSpan r, Workspace workspace)
    {
        using Workspace.Claim claim = Workspace.ClaimFor(workspace);
        Overlap.Refuse(r, matrix);
        TallQr.Triangle(matrix, r, workspace);
    }

    internal static void RequireColumns(MatrixView matrix, string name)
    {
        if (!matrix.HasContiguousColumns) throw new ArgumentException($"{name} must be column-major, but has row stride {matrix.RowStride}.", name);
    }

    private static void ApplyStored(MatrixView factors, ReadOnlySpan<double> scales, int first, int count, bool transposed, MatrixSpan b, Workspace workspace)
    {
        if (count == 0) return;
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan v = workspace.Matrix(factors.Rows - first, Group);
        Span<double> ordered = workspace.Zeros(Group);
        v.Clear();
        for (int k = 0; k < count; k++)
        {
            int place = transposed ? k : count - 1 - k;
            factors.Column(first + k)[(first + k)..].CopyTo(v.Column(place)[k..]);
            (v[k, place], ordered[place]) = (1, scales[first + k]);
        }

        ApplyGroup(v, ordered, default, b.Slice(first, 0, v.Rows, b.Columns));
    }

    private static void MoveToEnd(MatrixSpan matrix, Span<int> order, int column, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> moved = workspace.Doubles(matrix.Rows);
        matrix.Column(column).CopyTo(moved);
        for (int j = column + 1; j < matrix.Columns; j++)
        {
            matrix.Column(j).CopyTo(matrix.Column(j - 1));
            (order[j - 1], order[j]) = (order[j], order[j - 1]);
        }

        moved.CopyTo(matrix.Column(matrix.Columns - 1));
    }
}
