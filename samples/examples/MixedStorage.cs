using Lariat;
using Lariat.Numerics;

namespace Examples;

/// <summary>Shown in docs/embedding.md.</summary>
internal static class MixedStorage
{
    public static void Run()
    {
        float[] ages = [23, 35, 47, 52, 64, 71];
        int[] regions = [-1, 0, 1, -1, 0, 1];
        double[] claims = [3, 2, 0, 1, 1, 0];
        var x = new ColumnMatrix(
            ColumnBlock.Dense(ages, rows: 6, columns: 1),
            ColumnBlock.Factor(regions, columns: 2),
            ColumnBlock.SparseRows(columns: 1000, rowStarts: [0, 1, 1, 1, 2, 2, 2], columnIndices: [17, 802], values: [2, 1]));
        ElasticNetPath path = ElasticNet.FitPath(x, claims, new() { Family = Family.Poisson });
        Console.WriteLine($"{x.Columns} columns; the path starts from {Math.Exp(path.At(0).Intercept):F3} claims");
    }
}
