using System.Runtime.CompilerServices;

namespace Lariat.Testing;

/// <summary>Comparisons of numbers. NaN matches only NaN.</summary>
internal static class Near
{
    /// <summary>The error is relative to the largest expected value.</summary>
    public static void Equal(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance,
        [CallerArgumentExpression(nameof(actual))] string name = "")
    {
        double size = expected.ToArray().Where(double.IsFinite).Select(Math.Abs).DefaultIfEmpty().Max();
        Compare(expected, actual, _ => tolerance * size, name);
    }

    /// <summary>The error is relative to each expected value.</summary>
    public static void Each(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, double tolerance,
        [CallerArgumentExpression(nameof(actual))] string name = "") =>
        Compare(expected, actual, value => tolerance * Math.Abs(value), name);

    public static void Equal(double expected, double actual, double tolerance, [CallerArgumentExpression(nameof(actual))] string name = "") =>
        Each([expected], [actual], tolerance, name);

    public static void Equal(MatrixView expected, MatrixView actual, double tolerance, [CallerArgumentExpression(nameof(actual))] string name = "")
    {
        Assert.Equal((expected.Rows, expected.Columns), (actual.Rows, actual.Columns));
        Equal([.. expected.ToArray().Cast<double>()], [.. actual.ToArray().Cast<double>()], tolerance, name);
    }

    private static void Compare(ReadOnlySpan<double> expected, ReadOnlySpan<double> actual, Func<double, double> allowed, string name)
    {
        Assert.True(expected.Length == actual.Length, $"{name} has {actual.Length} entries, not {expected.Length}.");
        for (int i = 0; i < expected.Length; i++)
        {
            if (!expected[i].Equals(actual[i]) && !(double.IsFinite(expected[i]) && Math.Abs(expected[i] - actual[i]) <= allowed(expected[i])))
                Assert.Fail($"{name}[{i}] is {actual[i]:R}, not {expected[i]:R} within {allowed(expected[i]):G2}.");
        }
    }
}
