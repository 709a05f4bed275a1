namespace Lariat.Tests;

/// <summary>Plain copies and fits, for checking the methods that update a factor or subtract moments.</summary>
internal static class Refit
{
    public static Matrix Columns(this Matrix x, IEnumerable<int> columns) => x.Part(Enumerable.Range(0, x.Rows), columns);

    public static Matrix Part(this Matrix x, IEnumerable<int> rows, IEnumerable<int>? columns = null)
    {
        (int[] down, int[] across) = ([.. rows], [.. columns ?? Enumerable.Range(0, x.Columns)]);
        var part = new Matrix(down.Length, across.Length);
        for (int j = 0; j < across.Length; j++)
        {
            for (int i = 0; i < down.Length; i++) part[i, j] = x[down[i], across[j]];
        }

        return part;
    }

    public static double[] Row(this Matrix x, int row) => [.. Enumerable.Range(0, x.Columns).Select(column => x[row, column])];

    public static double[] At(this double[] values, IEnumerable<int> rows) => [.. rows.Select(row => values[row])];

    /// <summary>The weighted mean held-out loss of each model that a fit to the listed training rows gives.</summary>
    public static double[] HeldOut(Matrix x, double[] y, double[] weights, int[] folds, Func<int[], IEnumerable<LinearModel>> fit, double power = 2)
    {
        double[][] byFold = [.. folds.Distinct().Select(fold =>
        {
            ILookup<bool, int> isTest = Enumerable.Range(0, x.Rows).ToLookup(row => folds[row] == fold);
            return fit([.. isTest[false]])
                .Select(model => isTest[true].Sum(row => weights[row] * Math.Pow(Math.Abs(y[row] - model.Predict(x.Row(row))), power))).ToArray();
        })];
        return [.. byFold[0].Select((_, model) => byFold.Sum(losses => losses[model]) / weights.Sum())];
    }

    public static int[] Dealt(int rows, int folds) => [.. Enumerable.Range(0, rows).Select(row => row % folds)];

    public static FoldMoments Moments(Matrix x, double[] y, double[] weights, int[] folds)
    {
        var moments = new FoldMoments(x.Columns, folds.Max() + 1);
        moments.Add(x, y, folds, weights);
        return moments;
    }
}
