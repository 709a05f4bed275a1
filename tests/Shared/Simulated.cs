namespace Lariat.Testing;

/// <summary>Random data for tests and benchmarks.</summary>
internal static class Simulated
{
    public static double Normal(this Random random) => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(2 * Math.PI * random.NextDouble());

    public static double[] Normals(this Random random, int count) => [.. Enumerable.Range(0, count).Select(_ => random.Normal())];

    public static double[] Uniforms(this Random random, int count, double low = 0, double high = 1) =>
        [.. Enumerable.Range(0, count).Select(_ => low + ((high - low) * random.NextDouble()))];

    /// <summary>Standard normal columns, each correlated with the one before.</summary>
    public static Matrix Matrix(this Random random, int rows, int columns, double correlation = 0)
    {
        var x = new Matrix(rows, columns);
        for (int j = 0; j < columns; j++)
        {
            for (int i = 0; i < rows; i++)
                x[i, j] = j == 0 ? random.Normal() : (correlation * x[i, j - 1]) + (Math.Sqrt(1 - (correlation * correlation)) * random.Normal());
        }

        return x;
    }

    /// <summary>A combination, with a standard deviation near 1, of up to 20 columns whose coefficients decay and alternate.</summary>
    public static double[] Signal(MatrixView x)
    {
        int used = Math.Clamp(x.Columns / 2, 1, 20);
        double[] coefficients = [.. Enumerable.Range(0, used).Select(k => (k % 2 == 0 ? 1 : -1) * Math.Exp(-k / 10.0))], signal = new double[x.Rows];
        double size = Math.Sqrt(coefficients.Sum(value => value * value));
        for (int k = 0; k < used; k++)
        {
            for (int i = 0; i < x.Rows; i++) signal[i] += coefficients[k] / size * x[i, (int)((long)k * x.Columns / used)];
        }

        return signal;
    }

    /// <summary>The signal plus normal noise.</summary>
    public static double[] Response(this Random random, MatrixView x, double noise = 0.6) =>
        Array.ConvertAll(Signal(x), mean => mean + (noise * random.Normal()));
}
