namespace Lariat.Numerics.Tests;

public class CholeskyTests
{
    [Seeded(30)]
    public void TheFactorTimesItsTransposeIsTheMatrix(int seed)
    {
        (Matrix matrix, Matrix factor) = Factored(new Random(seed));
        Near.Equal(matrix, Layouts.Times(factor, factor.View.Transpose()), 1e-13);
    }

    [Seeded(30)]
    public void UpdateAddsAnOuterProductAndDowndateTakesItOff(int seed)
    {
        var random = new Random(seed);
        (Matrix matrix, Matrix factor) = Factored(random);
        double[] v = random.Normals(matrix.Rows);
        var original = new Matrix(factor);
        for (int j = 0; j < v.Length; j++) Vectors.AddScaled(v[j], v, matrix.Column(j));

        Cholesky.Update(factor, [.. v]);
        Near.Equal(matrix, Layouts.Times(factor, factor.View.Transpose()), 1e-13);
        Assert.True(Cholesky.TryDowndate(factor, [.. v]));
        Near.Equal(original, factor, 1e-11);
    }

    [Seeded(30)]
    public void TriangularSolvesUndoProductsInEveryLayout(int seed)
    {
        var random = new Random(seed);
        Matrix factor = Factored(random).Factor, solution = random.Matrix(factor.Rows, random.Next(1, 30));
        MatrixSpan lower = random.AnyLayout(factor.Rows, factor.Rows), b = random.AnyLayout(solution.Rows, solution.Columns);
        factor.View.CopyTo(lower);
        Layouts.Times(lower, Layouts.Times(lower.Transpose(), solution)).View.CopyTo(b);
        double[] first = new Matrix(b).Column(0).ToArray();

        Triangular.SolveLower(lower, b, new Workspace());
        Triangular.SolveUpper(lower.Transpose(), b, new Workspace());
        Cholesky.Solve(lower, first);
        Near.Equal(solution, b, 1e-10);
        Near.Equal(solution.Column(0), first, 1e-10);
    }

    [Fact]
    public void WhatIsNotPositiveDefiniteIsRefused()
    {
        Assert.False(Cholesky.TryFactor(new Matrix(new double[,] { { 1, 2 }, { 2, 1 } }), new Workspace()));
        var factor = new Matrix(new double[,] { { 1, 0 }, { 0, 1 } });
        Assert.False(Cholesky.TryDowndate(factor, [1, 1]));
        Assert.Equal([1, 0, 0, 1], factor.Data);
    }

    private static (Matrix Matrix, Matrix Factor) Factored(Random random)
    {
        int size = random.Next(1, 120);
        Matrix a = random.Matrix((2 * size) + 3, size), matrix = Layouts.Times(a.View.Transpose(), a), factor = new(matrix);
        Assert.True(Cholesky.TryFactor(factor, new Workspace()));
        return (matrix, Layouts.LowerTriangle(factor));
    }
}
