namespace Lariat.Numerics.Tests;

public class SolveTests
{
    [Seeded(40)]
    public void TheResidualIsOrthogonalToEveryColumnAndARepeatedOneGetsZero(int seed)
    {
        var random = new Random(seed);
        MatrixSpan a = random.AnyLayout(random.Next(2, 60), random.Next(3, 30));
        for (int i = 0; i < a.Rows; i++) a[i, 1] = 2 * a[i, 0];
        double[] b = random.Normals(a.Rows), x = new double[a.Columns];
        Assert.Equal(Math.Min(a.Rows, a.Columns - 1), Householder.Solve(a, b, x, new Workspace()));
        Assert.Equal(0, x[1]);
        Near.Equal(Layouts.Times(a.Transpose(), MatrixView.FromColumn(b)), Layouts.Times(a.Transpose(), Layouts.Times(a, MatrixView.FromColumn(x))), 1e-10);
    }
}
