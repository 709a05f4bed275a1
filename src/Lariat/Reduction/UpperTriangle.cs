namespace Lariat;

/// <summary>Operations on an upper triangular R, stored with its zeros, that skip most of them by working in blocks.</summary>
internal static class UpperTriangle
{
    private const int Block = 96;

    /// <summary>result ← RᵀR.</summary>
    public static void Gram(MatrixView r, MatrixSpan result, Workspace workspace)
    {
        result.Clear();
        for (int first = 0; first < r.Rows; first += Block)
        {
            int rest = r.Rows - first;
            BlockedProduct.AddGram(1, r.Slice(first, first, Math.Min(Block, rest), rest), result.Slice(first, first, rest, rest), workspace);
        }

        MatrixCopy.MirrorLower(result);
    }

    /// <summary>result ← RRᵀ.</summary>
    public static void OuterGram(MatrixView r, MatrixSpan result, Workspace workspace)
    {
        result.Clear();
        for (int first = 0; first < r.Rows; first += Block)
        {
            int end = Math.Min(first + Block, r.Rows);
            BlockedProduct.AddGram(1, r.Slice(0, first, end, end - first).Transpose(), result.Slice(0, 0, end, end), workspace);
        }

        MatrixCopy.MirrorLower(result);
    }

    /// <summary>R ← R⁻¹, a block of columns at a time from the last, which leaves the triangle that each one needs untouched.</summary>
    public static void Invert(MatrixSpan r, Workspace workspace)
    {
        for (int end = r.Rows; end > 0; end -= Block)
        {
            using Workspace.Frame frame = workspace.Enter();
            int count = Math.Min(Block, end);
            MatrixSpan columns = workspace.Matrix(count, end).Transpose();
            columns.Clear();
            for (int j = 0; j < count; j++) columns[end - count + j, j] = 1;
            Triangular.SolveUpper(r.Slice(0, 0, end, end), columns, workspace);
            columns.View.CopyTo(r.Slice(0, end - count, end, count));
        }
    }
}
