using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>zᵀ(ZᵀWZ)⁻¹z for every row z of Z, as the squared rows of Z·R⁻¹, which is never stored. Times its weight, this is a row's leverage.</summary>
internal readonly ref struct Leverages(KeptColumns z, MatrixView inverse, ColumnMatrix x, Span<double> destination) : IRowJob
{
    private const int TileColumns = 4;

    // Whole tiles at every vector width, and with the spare line an odd number of cache lines.
    private const int BlockRows = 240;
    private const int Spare = 8;

    private readonly KeptColumns _z = z;
    private readonly MatrixView _inverse = inverse;
    private readonly Span<double> _destination = destination;

    /// <summary>The columns that R⁻¹ must have, those beyond its own being zero.</summary>
    public static int Padded(int size) => (size + TileColumns - 1) / TileColumns * TileColumns;

    public void Compute(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var batches = new RowBatches(_z.Rows(x), workspace);
        if (2 * batches.DensePositions.Length >= _z.Size) new RowLanes(x.Rows, BlockRows).Run(this, workspace);
        else QuadraticForms.Compute(_z, batches, _inverse, _destination, workspace);
    }

    [MethodImpl(Hot)]
    public void Run(int lane, int top, int count, Workspace workspace)
    {
        int size = _z.Size, tileRows = 3 * Width, padded = (count + tileRows - 1) / tileRows * tileRows;
        MatrixSpan block = workspace.Matrix(BlockRows + Spare, size).Slice(0, 0, padded, size);
        Span<double> sums = workspace.Zeros(padded);
        if (_z.Lead > 0) block.Column(0).Fill(1);
        for (int k = 0; k < _z.Kept.Length; k++) x.Read(_z.Kept[k], _z.Chosen.Shift(k), new(top, count), block.Column(_z.Lead + k)[..count]);
        if (count < padded) block.Slice(count, 0, padded - count, size).Clear();
        for (int i = 0; i < padded; i += tileRows)
        {
            for (int j = 0; j < size; j += TileColumns)
                AddSquares(ref block.At(i, 0), ref _inverse.At(0, j), size, Math.Min(size, j + TileColumns), ref sums[i]);
        }

        sums[..count].CopyTo(_destination[top..]);
    }

    [MethodImpl(Hot)]
    private static void AddSquares(ref double rows, ref double first, nint stride, nint depth, ref double sums)
    {
        Vector<double> a0 = default, a1 = default, a2 = default, b0 = default, b1 = default, b2 = default;
        Vector<double> c0 = default, c1 = default, c2 = default, d0 = default, d1 = default, d2 = default;
        ref double second = ref At(ref first, stride), third = ref At(ref second, stride), fourth = ref At(ref third, stride);
        for (nint k = 0, at = 0; k < depth; k++, at += BlockRows + Spare)
        {
            Vector<double> top = Load(ref rows, at), middle = Load(ref rows, at + Width), bottom = Load(ref rows, at + (2 * Width));
            Vector<double> value = new(At(ref first, k));
            a0 = Fma(top, value, a0);
            a1 = Fma(middle, value, a1);
            a2 = Fma(bottom, value, a2);
            value = new(At(ref second, k));
            b0 = Fma(top, value, b0);
            b1 = Fma(middle, value, b1);
            b2 = Fma(bottom, value, b2);
            value = new(At(ref third, k));
            c0 = Fma(top, value, c0);
            c1 = Fma(middle, value, c1);
            c2 = Fma(bottom, value, c2);
            value = new(At(ref fourth, k));
            d0 = Fma(top, value, d0);
            d1 = Fma(middle, value, d1);
            d2 = Fma(bottom, value, d2);
        }

        Store(Fma(a0, a0, Fma(b0, b0, Fma(c0, c0, Fma(d0, d0, Load(ref sums, 0))))), ref sums, 0);
        Store(Fma(a1, a1, Fma(b1, b1, Fma(c1, c1, Fma(d1, d1, Load(ref sums, Width))))), ref sums, Width);
        Store(Fma(a2, a2, Fma(b2, b2, Fma(c2, c2, Fma(d2, d2, Load(ref sums, 2 * Width))))), ref sums, 2 * Width);
    }
}
