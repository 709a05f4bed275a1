using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>Matrix-vector products over chosen columns of a sparse matrix. The caller must have checked its indices.</summary>
internal static class SparseKernels
{
    /// <summary>y ← y + Σₖ coefficientsₖ·column k.</summary>
    [MethodImpl(Hot)]
    public static void Combine(SparseMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<double> coefficients, Span<double> y)
    {
        Guard.Size(y.Length, x.Rows);
        ReadOnlySpan<int> starts = x.ColumnStarts;
        ref int rows = ref MemoryMarshal.GetReference(x.RowIndices);
        ref double values = ref Start(x.Values), result = ref Start(y);
        for (int k = 0; k < coefficients.Length; k++)
        {
            double coefficient = coefficients[k];
            for (nint entry = starts[columns[k]], end = starts[columns[k] + 1]; entry < end; entry++)
                At(ref result, Unsafe.Add(ref rows, entry)) += coefficient * At(ref values, entry);
        }
    }

    /// <summary>productsₖ ← productsₖ + (column k)ᵀy.</summary>
    [MethodImpl(Hot)]
    public static void Project(SparseMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<double> y, Span<double> products)
    {
        Guard.Size(y.Length, x.Rows);
        ReadOnlySpan<int> starts = x.ColumnStarts;
        ref int rows = ref MemoryMarshal.GetReference(x.RowIndices);
        ref double values = ref Start(x.Values), vector = ref Start(y);
        for (int k = 0; k < products.Length; k++)
        {
            double sum = 0;
            for (nint entry = starts[columns[k]], end = starts[columns[k] + 1]; entry < end; entry++)
                sum += At(ref values, entry) * At(ref vector, Unsafe.Add(ref rows, entry));
            products[k] += sum;
        }
    }
}
