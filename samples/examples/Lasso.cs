using Lariat;

namespace Examples;

internal static class Lasso
{
    public static void Run()
    {
        var random = new Random(1);
        var x = new double[200, 10];
        var y = new double[200];
        for (int i = 0; i < 200; i++)
        {
            for (int j = 0; j < 10; j++) x[i, j] = random.NextDouble();
            y[i] = (3 * x[i, 0]) - (2 * x[i, 4]) + random.NextDouble();
        }

        CrossValidatedPath cv = ElasticNet.CrossValidate(x, y, Folds.Random(10, seed: 1));
        LinearModel model = cv.AtOneStandardError();
        Console.WriteLine($"lambda {cv.LambdaOneStandardError:F3}: slopes {model.Coefficients[0]:F1} and {model.Coefficients[4]:F1}");
    }
}
