using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Independent rows that a fit passes through, in k slots. Each slot has a direction in which to move the coefficients: that of a held
/// row raises its fitted value by 1 and leaves the other held rows alone; that of a free slot leaves them all alone.
/// </summary>
internal sealed class RowBasis(int columns)
{
    public const int Free = -1;

    private readonly Matrix _directions = new(columns, columns);
    private readonly double[] _row = new double[columns];
    private readonly double[] _rates = new double[columns];

    /// <summary>The row in each slot, or <see cref="Free"/>.</summary>
    public int[] Rows { get; } = new int[columns];

    public bool IsFull => !Rows.AsSpan().Contains(Free);

    /// <summary>How fast the row last given to <see cref="Aim"/> changes along each direction.</summary>
    public Span<double> Rates => _rates;

    public Span<double> Direction(int slot) => _directions.Data.AsSpan(slot * columns, columns);

    public void Reset()
    {
        Array.Fill(Rows, Free);
        Array.Clear(_directions.Data);
        for (int j = 0; j < columns; j++) Direction(j)[j] = 1;
    }

    /// <summary>The product of a vector with every direction.</summary>
    public void Along(ReadOnlySpan<double> vector, Span<double> products)
    {
        products.Clear();
        ColumnKernels.Project(_directions, [], [], 1, vector, products);
    }

    /// <summary>Reads a row and sets <see cref="Rates"/>. The copy returned lasts until the next call.</summary>
    [MethodImpl(Simd.Hot)]
    public ReadOnlySpan<double> Aim(in MatrixView z, int row)
    {
        for (int j = 0; j < _row.Length; j++) _row[j] = z.At(row, j);
        Along(_row, _rates);
        return _row;
    }

    /// <summary>Puts the row last aimed at into a slot: one step of Gauss–Jordan elimination.</summary>
    [MethodImpl(Simd.Hot)]
    public void Hold(int slot, int row)
    {
        Span<double> own = Direction(slot);
        Vectors.Scale(1 / _rates[slot], own);
        for (int j = 0; j < columns; j++)
        {
            if (j != slot && _rates[j] != 0) Vectors.AddScaled(-_rates[j], own, Direction(j));
        }

        Rows[slot] = row;
    }

    /// <summary>Holds a row unless it depends, to a relative tolerance, on those held already.</summary>
    [MethodImpl(Simd.Hot)]
    public bool TryHold(in MatrixView z, int row, double tolerance)
    {
        double size = Vectors.MaxAbs(Aim(z, row));
        int best = Free;
        for (int j = 0; j < columns; j++)
        {
            if (Rows[j] == Free && (best == Free || Math.Abs(_rates[j]) > Math.Abs(_rates[best]))) best = j;
        }

        if (best == Free || !(Math.Abs(_rates[best]) > tolerance * size * Vectors.MaxAbs(Direction(best)))) return false;
        Hold(best, row);
        return true;
    }

    /// <summary>Moves the coefficients so that the fit passes through the row in a slot.</summary>
    [MethodImpl(Simd.Hot)]
    public void PassThrough(int slot, in MatrixView z, ReadOnlySpan<double> y, Span<double> coefficients)
    {
        int row = Rows[slot];
        if (row == Free) return;
        double residual = y[row];
        for (int j = 0; j < coefficients.Length; j++) residual -= z.At(row, j) * coefficients[j];
        Vectors.AddScaled(residual, Direction(slot), coefficients);
    }

    /// <summary>Moves the coefficients so that the fit passes through every held row.</summary>
    public void PassThrough(in MatrixView z, ReadOnlySpan<double> y, Span<double> coefficients)
    {
        for (int slot = 0; slot < columns; slot++) PassThrough(slot, z, y, coefficients);
    }
}
