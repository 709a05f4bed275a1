using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>
/// The partial sums of <see cref="Vectors.PortableDot"/> for a run of rows, filled column by column. Zeros add nothing, so every storage
/// gives the bits that the dense row would.
/// </summary>
internal readonly ref struct DotLanes
{
    private const int Lanes = 4;

    private readonly ReadOnlySpan<double> _coefficients;
    private readonly int _whole;

    // One column for each lane, then one for each column of the matrix beyond the last whole group.
    private readonly MatrixSpan _sums;

    public DotLanes(ReadOnlySpan<double> coefficients, int rows, Workspace workspace)
    {
        _coefficients = coefficients;
        _whole = coefficients.Length / Lanes * Lanes;
        _sums = workspace.Matrix(rows, Lanes + coefficients.Length - _whole);
        _sums.Clear();
    }

    public int Rows => _sums.Rows;

    [MethodImpl(Simd.Inline)]
    public void AddEntry(int row, int column, double value) => _sums[row, LaneOf(column)] += _coefficients[column] * value;

    public void AddColumn(int column, ReadOnlySpan<double> values)
    {
        Span<double> lane = _sums.Column(LaneOf(column));
        Loops.Map(new Unfused(_coefficients[column]), values, lane, lane);
    }

    public void Total(Span<double> products)
    {
        for (int i = 0; i < Rows; i++) products[i] = _sums[i, 0] + _sums[i, 2] + (_sums[i, 1] + _sums[i, 3]);
        for (int lane = Lanes; lane < _sums.Columns; lane++) Vectors.AddScaled(1, _sums.Column(lane), products);
    }

    [MethodImpl(Simd.Inline)]
    private int LaneOf(int column) => column < _whole ? column % Lanes : Lanes + column - _whole;

    private readonly struct Unfused(double factor) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => y + (x * factor);
    }
}
