using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// Solves with a column-major lower triangle that is too small to pay for a kernel's call. Each unknown is one sum, two at a time, and the
/// newest term comes last, so only that waits for the unknown before.
/// </summary>
internal static class SmallTriangles
{
    [MethodImpl(Hot)]
    public static void SolveLower(in MatrixView lower, Span<double> b) => Solve(ref lower.At(0, 0), 1, lower.ColumnStride, ref Start(b), 1, b.Length);

    [MethodImpl(Hot)]
    public static void SolveTransposed(in MatrixView lower, Span<double> b)
    {
        int last = b.Length - 1;
        if (last >= 0) Solve(ref lower.At(last, last), -lower.ColumnStride, -1, ref b[last], -1, b.Length);
    }

    [MethodImpl(Inline)]
    private static void Solve(ref double corner, nint down, nint across, ref double b, nint step, nint size)
    {
        nint i = size & 1;
        if (i > 0) b *= 1 / corner;
        for (; i < size; i += 2)
        {
            double first = At(ref b, i * step), second = At(ref b, (i + 1) * step);
            nint at = i * down;
            double ofFirst = 1 / At(ref corner, at + (i * across)), ofSecond = 1 / At(ref corner, at + down + ((i + 1) * across));
            for (nint j = 0; j < i; j++, at += across)
            {
                double known = At(ref b, j * step);
                first -= At(ref corner, at) * known;
                second -= At(ref corner, at + down) * known;
            }

            At(ref b, i * step) = first *= ofFirst;
            At(ref b, (i + 1) * step) = (second - (At(ref corner, at + down) * first)) * ofSecond;
        }
    }
}
