using Lariat;
using Lariat.Numerics;

namespace Examples;

internal static class Classes
{
    public static void Run()
    {
        var random = new Random(1);
        float[][] rows = [.. Enumerable.Range(0, 300).Select(_ => new[] { random.NextSingle(), random.NextSingle() })];
        int[] classes = [.. rows.Select(row => (int)((2.7 * row[0]) + (0.3 * random.NextDouble())))];

        Matrix x = Matrix.FromRows(rows);
        CrossValidatedPath cv = ElasticNet.CrossValidate(x, Vectors.From(classes), Folds.Random(5), new() { Family = Family.Multinomial });
        var probabilities = new Matrix(x.Rows, 3);
        cv.Chosen<MultinomialModel>().Predict(x, probabilities);
        Console.WriteLine($"the true class gets {classes.Select((k, i) => probabilities[i, k]).Average():F1} on average");
    }
}
