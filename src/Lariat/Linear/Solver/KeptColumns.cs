using System.Buffers;

namespace Lariat;

/// <summary>
/// The coordinates that a linear fit works in: Z = [1, X − shifts] over the independent columns, or those columns alone without an
/// intercept. Shifting by a value near the mean keeps the digits of a column of timestamps.
/// </summary>
internal readonly ref struct KeptColumns(bool hasIntercept, ReadOnlySpan<double> shifts, ReadOnlySpan<int> kept)
{
    private const int MostOnStack = 256;

    /// <summary>One for each column of X.</summary>
    public ReadOnlySpan<double> Shifts { get; } = shifts;

    /// <summary>The independent columns of X, in increasing order.</summary>
    public ReadOnlySpan<int> Kept { get; } = kept;

    /// <summary>The number of columns of Z before those of X: 1 or 0.</summary>
    public int Lead { get; } = hasIntercept ? 1 : 0;

    public int Size => Lead + Kept.Length;

    public ChosenColumns Chosen => new(Kept, Shifts);

    /// <summary>The rows of Z, which have the ones last.</summary>
    public ColumnOperand Rows(ColumnMatrix x) => new(x, Chosen) { WithOnes = Lead > 0 };

    /// <summary>The column of Z at a position in <see cref="Rows"/>.</summary>
    public int AtPosition(int position) => position == Kept.Length ? 0 : Lead + position;

    /// <summary><see cref="AtPosition"/> for them all, in the workspace's current scope.</summary>
    public Span<int> ByPosition(Workspace workspace)
    {
        Span<int> order = workspace.Take<int>(Size);
        for (int position = 0; position < order.Length; position++) order[position] = AtPosition(position);
        return order;
    }

    /// <summary>The columns of Z that some neighbouring columns of X are, if they were kept.</summary>
    public (int Start, int Count) Find(int first, int count)
    {
        int start = Kept.BinarySearch(first), end = Kept.BinarySearch(first + count);
        (start, end) = (start < 0 ? ~start : start, end < 0 ? ~end : end);
        return (Lead + start, end - start);
    }

    /// <summary>destination ← Z·coefficients.</summary>
    public void Multiply(ColumnMatrix x, ReadOnlySpan<double> coefficients, Span<double> destination, Workspace workspace)
    {
        destination.Fill(Lead > 0 ? coefficients[0] : 0);
        Passes.Combine(x, Chosen, coefficients[Lead..], destination, workspace);
    }

    /// <summary>products ← Zᵀv.</summary>
    public void Project(ColumnMatrix x, ReadOnlySpan<double> v, Span<double> products, Workspace workspace)
    {
        if (Lead > 0) products[0] = Vectors.Sum(v);
        Passes.Project(x, Chosen, v, products[Lead..], workspace);
    }

    /// <summary>‖Uᵀz‖ for the z of a row of X (none means zeros) and an upper triangle U, with the same bits on every processor.</summary>
    public double Spread(MatrixView upper, ReadOnlySpan<double> row)
    {
        double[]? rented = Size > MostOnStack ? ArrayPool<double>.Shared.Rent(Size) : null;
        Span<double> z = rented ?? stackalloc double[MostOnStack];
        z[0] = 1;
        for (int k = 0; k < Kept.Length; k++) z[Lead + k] = (row.IsEmpty ? 0 : row[Kept[k]]) - Shifts[Kept[k]];
        double sum = 0;
        for (int j = 0; j < Size; j++)
        {
            double product = Vectors.PortableDot(upper.Column(j)[..(j + 1)], z[..(j + 1)]);
            sum += product * product;
        }

        if (rented is not null) ArrayPool<double>.Shared.Return(rented);
        return Math.Sqrt(sum);
    }
}
