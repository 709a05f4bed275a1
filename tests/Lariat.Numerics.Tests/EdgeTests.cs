namespace Lariat.Numerics.Tests;

/// <summary>Arguments at the edges of their range, and memory that is shared between them.</summary>
public class EdgeTests
{
    [Fact]
    public void HugeDegreesOfFreedomGiveTheNormalLimit()
    {
        Assert.Equal(0.5, Distributions.ChiSquaredCdf(1e15, 1e15), 1e-7);
        Assert.Equal(Distributions.NormalCdf(1), Distributions.ChiSquaredCdf(1e15 + Math.Sqrt(2e15), 1e15), 1e-7);
        Assert.Equal(0.5, Distributions.FCdf(1, 1e15, 1e15), 1e-7);
    }

    [Fact]
    public void AnInfiniteDiagonalIsNotPositiveDefinite() =>
        Assert.False(Cholesky.TryFactor(new Matrix(new[,] { { 1, 0 }, { 0, double.PositiveInfinity } }), new()));

    [Seeded]
    public void TheMillsRatioIsTheNormalTailOverItsDensity(int seed)
    {
        double z = 30 * Math.Pow(new Random(seed).NextDouble(), 3);
        Near.Equal(Distributions.NormalCdf(-z) / Math.Exp(-z * z / 2) * Math.Sqrt(Math.Tau), MillsRatio.Of(new(z))[0], 1e-12);
    }

    [Seeded]
    public void LogOnePlusKeepsTheDigitsOfASmallArgument(int seed)
    {
        double x = Math.Pow(10, new Random(seed).Uniforms(1, -30, -4)[0]);
        Near.Equal(x * (1 - (x / 2) + (x * x / 3) - (x * x * x / 4)), Exponentials.LogOnePlus(new(x))[0], 1e-14);
    }

    [Fact]
    public void ADestinationThatOverlapsAnInputIsRightOrRefused()
    {
        var random = new Random(1);
        Matrix a = random.Matrix(9, 9), original = new(a);
        double[] v = random.Normals(9);
        Assert.Throws<ArgumentException>(() => Products.Multiply(a, v, v));
        Assert.Throws<ArgumentException>(() => Products.Multiply(a, original, a, new()));
        Assert.Throws<ArgumentException>(() => Products.Gram(a, a, new()));
        Assert.Throws<ArgumentException>(() => Triangular.SolveLower(a, a.Column(0)));
        a.View.Transpose().CopyTo(a);
        Near.Equal(original.View.Transpose(), a, 0);
    }

    [Fact]
    public void AWorkspaceThatAnotherThreadHoldsIsRefused()
    {
        var workspace = new Workspace();
        Exception? failure = null;
        using (Workspace.ClaimFor(workspace))
        {
            var other = new Thread(() => failure = Record.Exception(() => Products.Gram(new Matrix(3, 3), new Matrix(3, 3), workspace)));
            other.Start();
            other.Join();
        }

        Assert.IsType<InvalidOperationException>(failure);
    }
}
