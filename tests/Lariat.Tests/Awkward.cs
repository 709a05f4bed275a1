namespace Lariat.Tests;

/// <summary>Rows with everything drawn at random that has made fits go wrong: units, levels, weights, offsets and far rows.</summary>
internal sealed record Awkward(Matrix X, double[] Y, double[] Weights, double[] Offset)
{
    public double[] AllWeights => Weights.Length > 0 ? Weights : [.. Y.Select(_ => 1.0)];

    public double[] LessOffset => [.. Y.Select((y, i) => y - Offset.ElementAtOrDefault(i))];

    /// <summary>The far row, if there is one, is the last. The classes and the counts of the others always overlap.</summary>
    public static Awkward Draw(Random random, Family family = Family.Gaussian, int mostColumns = 5, int farthest = 6)
    {
        Matrix x = random.Matrix(random.Next(120, 200), random.Next(1, mostColumns + 1), 0.9 * random.Next(2));
        double unit = family is Family.Binomial or Family.Multinomial ? 1 : Math.Pow(10, random.Next(-8, 9)), weightUnit = Math.Pow(10, random.Next(-8, 9));
        double[] y = Array.ConvertAll(Simulated.Signal(x), signal => unit * family switch
        {
            Family.Binomial => signal + (2 * random.Normal()) > 0 ? 1 : 0,
            Family.Multinomial => Math.Clamp(Math.Round(1 + (signal / 2) + random.Normal()), 0, 2),
            Family.Poisson or Family.Tweedie => Math.Floor(Math.Exp(0.5 + (signal / 2) + (0.5 * random.Normal()))),
            _ => 20 + signal + random.Normal(),
        });
        if (random.Next(3) == 0) x[x.Rows - 1, random.Next(x.Columns)] = Math.Pow(10, random.Next(2, farthest + 1)) * (random.Next(2) - 0.5);
        for (int j = 0; j < x.Columns; j++)
        {
            Vectors.Add(random.Next(3) == 0 ? 1000 : 0, x.Column(j), x.Column(j));
            Vectors.Scale(Math.Pow(10, random.Next(-10, 11)), x.Column(j));
        }

        return new(x, y,
            random.Next(2) == 0 ? [] : [.. y.Select((_, i) => i % 11 == 3 ? 0 : weightUnit * Math.Exp(random.Normal()))],
            random.Next(2) == 0 ? [] : random.Uniforms(y.Length, 0, family is Family.Gaussian or Family.MultiGaussian ? unit : 1));
    }

    /// <summary>
    /// The largest score of a column, over the sum of its terms' sizes: 0 at a stationary point. A far row whose score is only the
    /// rounding of its link adds that rounding to the size.
    /// </summary>
    public double Imbalance(Textbook pair, Func<double[], double> predictLink, bool intercept)
    {
        double[] weights = AllWeights, links = [.. Y.Select((_, i) => predictLink(X.Row(i)) + Offset.ElementAtOrDefault(i))];
        double[] Scores(double stretch) => [.. Y.Select((y, i) => weights[i] > 0 ? pair.Score(y, stretch * links[i]) : 0)];
        return Imbalance(Scores(1), intercept, [.. Scores(1).Zip(Scores(1 + 1e-5), (score, moved) => Math.Abs(moved - score))]);
    }

    public double Imbalance(double[] scores, bool intercept, double[]? rounding = null)
    {
        double[] weights = AllWeights;
        IEnumerable<double[]> columns = Enumerable.Range(0, X.Columns).Select(j => X.Column(j).ToArray())
            .Select(column => intercept ? Array.ConvertAll(column, value => value - column[0]) : column);
        return (intercept ? columns.Append([.. Y.Select(_ => 1.0)]) : columns).Max(column =>
            Math.Abs(column.Select((value, i) => weights[i] * value * scores[i]).Sum())
            / column.Select((value, i) => weights[i] * Math.Abs(value) * (Math.Abs(scores[i]) + (rounding?[i] ?? 0))).Append(double.Epsilon).Sum());
    }

    public double ResidualSquares(RegressionModel model) => LessOffset.Zip(AllWeights).Select((row, i) => row.Second * Math.Pow(row.First - model.Predict(X.Row(i)), 2)).Sum();

    public (double Mean, double Deviation) Spread(int column)
    {
        double[] weights = AllWeights, values = X.Column(column).ToArray();
        double mean = values.Zip(weights, (value, weight) => value * weight).Sum() / weights.Sum();
        return (mean, Math.Sqrt(values.Zip(weights, (value, weight) => weight * (value - mean) * (value - mean)).Sum() / weights.Sum()));
    }
}
