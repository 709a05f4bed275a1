namespace Lariat;

/// <summary>
/// Draws the rows on which a fit finds its start. A row's chance grows with its squared standard scores, so that rare levels and rare
/// events are well represented, and its weight is divided by that chance (Horvitz and Thompson). It also sums what the likelihood
/// needs of the response alone.
/// </summary>
/// <param name="likelihood">The family.</param>
/// <param name="means">Those of the columns, and then that of the response.</param>
/// <param name="precisions">The share of each in a row's importance, over its variance.</param>
/// <param name="rate">The chance of a row of weight 1 and importance 1; infinite to take every row.</param>
internal sealed class SamplePass(Likelihood likelihood, double[] means, double[] precisions, double rate) : RowPass
{
    /// <summary>A sampled row's columns are followed by its response, weight, offset and fold.</summary>
    public const int ExtraCells = 4;

    // Importance is shared equally between being a row, the columns and the response.
    private const double Third = 1.0 / 3;

    public double[] Means => means;

    public double[] Precisions => precisions;

    public double Rate => rate;

    public override int SumCount => 2;

    public static SamplePass Of(StreamedRows rows, Likelihood likelihood, int count)
    {
        IEnumerable<int> columns = Enumerable.Range(0, rows.Columns);
        double[] precisions =
            [.. columns.Select(j => Precision(Third / rows.Columns, rows.Total.StandardDeviation(j))), Precision(Third, rows.ResponseDeviation)];
        double rate = rows.Total.Rows <= count ? double.PositiveInfinity : count / rows.Total.Weight;
        return new(likelihood, [.. columns.Select(rows.Total.Mean), rows.ResponseMean], precisions, rate);

        static double Precision(double share, double deviation) => deviation > 0 ? share / (deviation * deviation) : 0;
    }

    /// <summary>What a log-likelihood counts as its observations: the weight if a row of weight 2 counts twice, and otherwise the rows.</summary>
    public static double Observed(Likelihood likelihood, long rows, double weight)
    {
        double single = likelihood.LogLikelihood([1], [1], deviance: 1), doubled = likelihood.LogLikelihood([1], [2], deviance: 2);
        return Math.Abs(doubled - (2 * single)) < 1e-9 ? weight : rows;
    }

    public override void Add(Observations data, int[] folds, ulong firstDraw, PassResult result, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> weights = data.AllWeights(workspace);
        if (data.WeightedRows == 0) return;
        result.Sums[0] += likelihood.LeastLoss(data.Y, weights);
        result.Sums[1] += likelihood.LogLikelihood(data.Y, weights, Observed(likelihood, data.WeightedRows, Vectors.Sum(weights)));

        ReadOnlySpan<double> importance = Importance(data, workspace);
        for (int i = 0; i < weights.Length; i++)
        {
            double chance = weights[i] > 0 ? Math.Min(1, rate * weights[i] * importance[i]) : 0;
            double draw = (SeededRandom.Mix(firstDraw + (ulong)i) >> 11) / (double)(1L << 53);
            if (draw >= chance) continue;
            for (int j = 0; j < data.X.Columns; j++) result.Cells.Add(data.X.At(i, j));
            result.Cells.AddRange(data.Y[i], weights[i] / chance, data.Offset.IsEmpty ? 0 : data.Offset[i], folds[i]);
        }
    }

    /// <summary>Its weighted mean over all the rows is 1.</summary>
    private Span<double> Importance(Observations data, Workspace workspace)
    {
        Span<double> importance = workspace.Doubles(data.X.Rows), scores = workspace.Doubles(data.X.Rows);
        importance.Fill(Third);
        for (int j = 0; j < means.Length; j++)
        {
            if (j < data.X.Columns) data.X.Read(j, means[j], new(0, scores.Length), scores);
            else Vectors.Add(-means[j], data.Y, scores);
            Vectors.Multiply(scores, scores, scores);
            Vectors.AddScaled(precisions[j], scores, importance);
        }

        return importance;
    }
}
