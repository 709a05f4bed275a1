using System.Runtime.Intrinsics.X86;

namespace Lariat.Numerics;

/// <summary>C ← C + factor·AᵀB, on the best register tile that the processor has. GEMM, SYRK and the blocked factorisations all end here.</summary>
internal static class BlockedProduct
{
    public static void Add(double factor, in Operand a, in Operand b, MatrixSpan c, Workspace workspace) =>
        Run(new(factor, a, b, symmetric: false), c, workspace);

    /// <summary>The lower triangle of C ← C + factor·AᵀA. The upper triangle is left alone.</summary>
    public static void AddGram(double factor, in Operand a, MatrixSpan c, Workspace workspace) =>
        Run(new(factor, a, a, symmetric: true), c, workspace);

    private static void Run(in Product product, MatrixSpan c, Workspace workspace)
    {
        if (product.A.IsRough) Run<float>(product, c, workspace);
        else Run<double>(product, c, workspace);
    }

    private static void Run<T>(in Product product, MatrixSpan c, Workspace workspace) where T : unmanaged
    {
        if (Avx512F.IsSupported) TiledProduct<Avx512Tile<T>, T>.Add(product, c, workspace);
        else TiledProduct<NativeTile<T>, T>.Add(product, c, workspace);
    }
}
