using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Lariat;

/// <summary>One variable's B-splines at the rows of a fit. Only each row's interval is kept, and x is read again in every pass.</summary>
internal sealed class MarginRows
{
    private const int BucketsPerKnot = 64;

    private readonly ColumnMatrix _x;
    private readonly int _column;
    private readonly CubicPiece[] _pieces;

    public MarginRows(MarginBasis basis, ColumnMatrix x, int column, Workspace workspace)
    {
        _x = x;
        _column = column;
        _pieces = [.. Enumerable.Range(0, basis.Knots.Length - 1).Select(interval => basis.Splines.Piece(interval))];
        Intervals = GC.AllocateUninitializedArray<ushort>(x.Rows);
        FindIntervals(basis.Knots, workspace);
    }

    /// <summary>The first B-spline of each row.</summary>
    public ushort[] Intervals { get; }

    /// <summary>The four B-splines of the rows from <paramref name="top"/>, each row's times its scale.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(int top, ReadOnlySpan<double> scales, Span<Vector256<double>> splines, Workspace workspace)
    {
        ReadOnlySpan<double> x = Read(top, workspace.Doubles(scales.Length));
        ReadOnlySpan<ushort> intervals = Intervals.AsSpan(top);
        CubicPiece[] pieces = _pieces;
        for (int i = 0; i < scales.Length; i++) splines[i] = pieces[intervals[i]].At(x[i]) * scales[i];
    }

    /// <summary>Splits each row's cell in equal parts, by how far along its interval the row lies.</summary>
    [MethodImpl(Simd.Hot)]
    public void Subdivide(int top, int parts, Span<int> cells, Workspace workspace)
    {
        ReadOnlySpan<double> x = Read(top, workspace.Doubles(cells.Length));
        ReadOnlySpan<ushort> intervals = Intervals.AsSpan(top);
        CubicPiece[] pieces = _pieces;
        for (int i = 0; i < cells.Length; i++)
            cells[i] = (parts * cells[i]) + Math.Min(parts - 1, double.ConvertToIntegerNative<int>(parts * pieces[intervals[i]].Share(x[i])));
    }

    private Span<double> Read(int top, Span<double> values)
    {
        _x.Read(_column, 0, new(top, values.Length), values);
        return values;
    }

    /// <summary>Most buckets of an even grid hold no knot, so that their rows need no search.</summary>
    [MethodImpl(Simd.Hot)]
    private void FindIntervals(ReadOnlySpan<double> knots, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> inner = knots[1..^1];
        int buckets = BucketsPerKnot * knots.Length;
        double origin = knots[0], scale = buckets / (knots[^1] - origin);
        Span<int> knotsBefore = workspace.Zeros<int>(buckets + 2);
        foreach (double knot in inner) knotsBefore[double.ConvertToIntegerNative<int>((knot - origin) * scale) + 1]++;
        for (int bucket = 1; bucket < knotsBefore.Length; bucket++) knotsBefore[bucket] += knotsBefore[bucket - 1];
        Span<double> buffer = workspace.Doubles(SmoothRows.BatchRows);
        for (int top = 0; top < Intervals.Length; top += buffer.Length)
        {
            ReadOnlySpan<double> x = Read(top, buffer[..Math.Min(buffer.Length, Intervals.Length - top)]);
            Span<ushort> intervals = Intervals.AsSpan(top);
            for (int i = 0; i < x.Length; i++)
            {
                int bucket = double.ConvertToIntegerNative<int>((x[i] - origin) * scale);
                int from = knotsBefore[bucket], to = knotsBefore[bucket + 1];
                intervals[i] = (ushort)(from == to ? from : from + OrderStatistics.CountUpTo(inner[from..to], x[i]));
            }
        }
    }
}
