using System.Globalization;

namespace Lariat.Tests;

/// <summary>Data and arithmetic that the robust and quantile tests share.</summary>
internal static class RobustSamples
{
    private static readonly double[][] Cells =
        [.. File.ReadLines(Reference.Diabetes).Skip(1).Select(line =>
            Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture)))];

    /// <summary>The diabetes sample's bmi, bp, ltg and hdl.</summary>
    public static Matrix X { get; } = new(MatrixView.RowMajor([.. Cells.SelectMany(row => new[] { row[2], row[3], row[8], row[6] })], Cells.Length, 4));

    public static double[] Y { get; } = [.. Cells.Select(row => row[10])];

    public static double[] Age { get; } = [.. Cells.Select(row => row[0])];

    public static double[] Parameters(this LinearModel model) => [model.Intercept, .. model.Coefficients];

    public static double[] Fitted(this LinearModel model, MatrixView x)
    {
        double[] fitted = new double[x.Rows];
        model.Predict(x, fitted);
        return fitted;
    }

    public static double[] ResidualsOf(this LinearModel model, MatrixView x, double[] y) => [.. y.Zip(model.Fitted(x), (actual, fitted) => actual - fitted)];

    /// <summary>The signal plus errors from a t distribution on about two degrees of freedom.</summary>
    public static double[] HeavyResponse(this Random random, MatrixView x) =>
        Array.ConvertAll(Simulated.Signal(x), mean => mean + (random.Normal() / Math.Sqrt(-Math.Log(random.NextDouble()))));

    /// <summary>Mixed and shifted predictors, and a response that is rescaled and has a plane added: fitted values must follow.</summary>
    public static (Matrix X, double[] Y, Func<double[], double[]> Follow) Transform(this Random random, Matrix x, double[] y, double factor)
    {
        var mixed = new Matrix(x);
        for (int j = 0; j < x.Columns; j++)
        {
            (double scale, double shift, double blend) = (Math.Pow(10, random.Next(-4, 5)), 100 * random.Normal(), random.Normal());
            for (int i = 0; i < x.Rows; i++) mixed[i, j] = scale * (x[i, j] + shift + (j > 0 ? blend * x[i, j - 1] : 0));
        }

        double[] plane = new LinearModel(random.Normal(), random.Normals(x.Columns)).Fitted(x);
        double[] Follow(double[] values) => [.. values.Zip(plane, (value, added) => factor * (value + added))];
        return (mixed, Follow(y), Follow);
    }
}
