using System.Numerics;

namespace Lariat.Numerics.Tests;

public class VectorsTests
{
    [Fact]
    public void MatchPlainLoopsAtEveryLength()
    {
        var random = new Random(1);
        for (int length = 0; length <= 256; length++)
        {
            double[] x = random.Uniforms(length, 0.5, 2), y = random.Uniforms(length, 0.5, 2), guarded = [7, .. y, 7];
            Near.Equal(x.Zip(y, (a, b) => a * b).Sum(), Vectors.Dot(x, y), 1e-14);
            Near.Equal(x.Zip(y, (a, b) => a * b).Sum(), Vectors.PortableDot(x, y), 1e-14);
            Near.Equal(x.Sum(), Vectors.Sum(x), 1e-14);
            Near.Equal(Math.Sqrt(x.Sum(a => a * a)), Vectors.Norm(x), 1e-14);
            Assert.Equal(x.DefaultIfEmpty().Max(), Vectors.MaxAbs([.. x.Select(a => -a)]));
            Vectors.AddScaled(3, x, guarded.AsSpan(1, length));
            Vectors.Scale(2, guarded.AsSpan(1, length));
            Near.Each([7, .. x.Zip(y, (a, b) => 2 * ((3 * a) + b)), 7], guarded, 1e-15);
        }
    }

    [Fact]
    public void ExtremesAndIndicesMatchPlainLoopsAtEveryLength()
    {
        var random = new Random(2);
        for (int length = 1; length <= 70; length++)
        {
            double[] x = random.Normals(length);
            int[] above = new int[length];
            Assert.Equal((x.Min(), x.Max()), Vectors.Extremes(x));
            Assert.Equal(Enumerable.Range(0, length).Where(i => x[i] > x[0]), above.Take(Vectors.IndicesAbove(x[0], x, above)));
        }
    }

    [Theory]
    [InlineData(1e200)]
    [InlineData(1e-200)]
    public void NormNeitherOverflowsNorUnderflows(double size) => Near.Equal(5 * size, Vectors.Norm([3 * size, 4 * size]), 1e-15);

    [Fact]
    public void DifferentLengthsAreRefused() => Assert.Throws<ArgumentException>(() => Vectors.Dot([1, 2], [1]));

    [Seeded(500)]
    public void ExpAndLogMatchTheFramework(int seed)
    {
        var random = new Random(seed);
        double x = random.Normal() * Math.Pow(10, random.Next(-5, 3));
        Near.Equal(Math.Exp(x), Exponentials.Exp(new Vector<double>(x))[0], 1e-15);
        Near.Equal(Math.Log(Math.Exp(x)), Exponentials.Log(new Vector<double>(Math.Exp(x)))[0], 1e-15);
    }

    [Fact]
    public void ExpStaysFiniteAndKeepsNaN()
    {
        Assert.True(double.IsNormal(Exponentials.Exp(new Vector<double>(1e9))[0]));
        Assert.True(double.IsNormal(Exponentials.Exp(new Vector<double>(double.NegativeInfinity))[0]));
        Assert.True(double.IsNaN(Exponentials.Exp(new Vector<double>(double.NaN))[0]));
    }

    /// <summary>CI reruns these tests at other widths, and says here which one it expects to have got.</summary>
    [Fact]
    public void TheVectorWidthIsTheOneAskedFor()
    {
        string? expected = Environment.GetEnvironmentVariable("LARIAT_EXPECTED_VECTORS");
        Assert.SkipWhen(expected is null, "No width was asked for.");
        Assert.Equal(expected, Vector.IsHardwareAccelerated ? $"{64 * Vector<double>.Count}" : "none");
    }
}
