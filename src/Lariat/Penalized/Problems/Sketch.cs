using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// Wide data in single precision, each column centred and of length 1. Screening is bound by memory, and this halves the traffic;
/// a rigorous margin of error keeps the optimality check exact.
/// </summary>
internal sealed class Sketch
{
    private const int ColumnsPerPiece = 1024;
    private const double SingleRounding = 1.2e-7;

    // Longer sums are carried on in double, so that the margin does not grow with the rows.
    private const int RowsPerSum = 2048;

    private float[] _entries = [];
    private double[] _means = [];
    private double[] _lengths = [];
    private int _stride;

    /// <summary>A matrix with no rows turns the sketch off.</summary>
    public void Prepare(MatrixView x, Workspace workspace)
    {
        _stride = (x.Rows + Vector<float>.Count - 1) / Vector<float>.Count * Vector<float>.Count;
        if ((long)_stride * x.Columns > Array.MaxLength) _stride = 0;
        if (_stride == 0) return;
        Buffers.Sized(ref _entries, _stride * x.Columns);
        Buffers.Sized(ref _means, x.Columns);
        Buffers.Sized(ref _lengths, x.Columns);
        var job = new LoadJob(this, x);
        workspace.Run((x.Columns + ColumnsPerPiece - 1) / ColumnsPerPiece, ref job);
    }

    /// <summary>Writes each centred column's product with the rows, and its margin of error. False if the sketch is off.</summary>
    [MethodImpl(Hot)]
    public bool TryEstimate(
        ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> rows, Span<double> products, Span<double> margins, Workspace workspace)
    {
        if (_stride == 0) return false;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> padded = workspace.Zeros(_stride);
        Span<float> narrow = workspace.Take<float>(_stride);
        rows.CopyTo(padded);
        double length = Narrow(padded, narrow), sum = Vectors.Sum(rows);
        double margin = length * SingleRounding * ((Math.Min(_stride, RowsPerSum) / Vector<float>.Count) + 8);

        ref float vector = ref MemoryMarshal.GetReference(narrow);
        for (int k = 0, last = columns.Length - 1; k <= last; k += 4)
        {
            ref float a = ref _entries[columns[k] * _stride], b = ref _entries[columns[Math.Min(k + 1, last)] * _stride];
            ref float c = ref _entries[columns[Math.Min(k + 2, last)] * _stride], d = ref _entries[columns[Math.Min(k + 3, last)] * _stride];
            double ofA = 0, ofB = 0, ofC = 0, ofD = 0;
            for (nuint i = 0; i < (nuint)_stride;)
            {
                Vector<float> sa = default, sb = default, sc = default, sd = default;
                for (nuint end = Math.Min(i + RowsPerSum, (nuint)_stride); i < end; i += (nuint)Vector<float>.Count)
                {
                    Vector<float> v = Vector.LoadUnsafe(ref vector, i);
                    sa = Fused.MultiplyAdd(Vector.LoadUnsafe(ref a, i), v, sa);
                    sb = Fused.MultiplyAdd(Vector.LoadUnsafe(ref b, i), v, sb);
                    sc = Fused.MultiplyAdd(Vector.LoadUnsafe(ref c, i), v, sc);
                    sd = Fused.MultiplyAdd(Vector.LoadUnsafe(ref d, i), v, sd);
                }

                ofA += Vector.Sum(sa);
                ofB += Vector.Sum(sb);
                ofC += Vector.Sum(sc);
                ofD += Vector.Sum(sd);
            }

            products[Math.Min(k + 3, last)] = ofD;
            products[Math.Min(k + 2, last)] = ofC;
            products[Math.Min(k + 1, last)] = ofB;
            products[k] = ofA;
        }

        for (int k = 0; k < columns.Length; k++)
        {
            int j = columns[k];
            (products[k], margins[k]) = ((products[k] * length * _lengths[j]) + ((_means[j] - centres[j]) * sum), margin * _lengths[j]);
        }

        return true;
    }

    /// <summary>Writes a vector scaled to length 1, and returns the length that it had.</summary>
    [MethodImpl(Hot)]
    private static double Narrow(ReadOnlySpan<double> wide, Span<float> narrow)
    {
        double length = Vectors.Norm(wide);
        Narrowing.Copy(length > 0 ? 1 / length : 0, wide, narrow);
        return length;
    }

    private readonly ref struct LoadJob(Sketch sketch, MatrixView x) : IJob
    {
        private readonly MatrixView _x = x;

        [MethodImpl(Hot)]
        public void Run(int piece, Workspace workspace)
        {
            Span<double> centred = workspace.Zeros(sketch._stride);
            for (int j = piece * ColumnsPerPiece; j < Math.Min(_x.Columns, (piece + 1) * ColumnsPerPiece); j++)
            {
                sketch._means[j] = Vectors.Sum(_x.Column(j)) / _x.Rows;
                Vectors.Add(-sketch._means[j], _x.Column(j), centred[.._x.Rows]);
                sketch._lengths[j] = Narrow(centred, sketch._entries.AsSpan(j * sketch._stride, sketch._stride));
            }
        }
    }
}
