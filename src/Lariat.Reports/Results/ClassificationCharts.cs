namespace Lariat.Reports;

/// <summary>How well held-out probabilities of an event rank the rows, and how well they match its rate.</summary>
internal static class ClassificationCharts
{
    private const int MostGroups = 10;
    private const int FewestRowsInGroup = 20;

    private static Line Diagonal => new([0, 1], [0, 1]);

    /// <summary>None but for two classes. Of a path's predictions the last are shown, which are those of the λ that a saved model uses.</summary>
    public static IEnumerable<Chart> Of(ModelData data, Lazy<Predictions> heldOut)
    {
        if (!Likelihoods.Of(data.Family).IsBinary) return [];
        Prediction shown = heldOut.Value.All[^1];
        Tie[] ties = Ties(data, shown.Columns[0].Numbers);
        if (ties.Sum(tie => tie.Events) == 0 || ties.Sum(tie => tie.Others) == 0) return [];
        string at = heldOut.Value.All.Count > 1 ? $" at lambda {shown.Name}" : "";
        return [Roc(ties, at), Calibration(ties, at, data.Design.Classes[1])];
    }

    /// <summary>The rows of each probability, from the highest down.</summary>
    private static Tie[] Ties(ModelData data, ReadOnlyMemory<double> probabilities)
    {
        Tie Of(int row)
        {
            double weight = data.Weights.IsEmpty ? 1 : data.Weights[row];
            return new(probabilities.Span[data.Source.TableRow(row)], weight * data.Y[row], weight * (1 - data.Y[row]), 1);
        }

        return [.. Enumerable.Range(0, data.Rows).Select(Of).Where(tie => !double.IsNaN(tie.Probability) && tie.Weight > 0)
            .GroupBy(tie => tie.Probability, (probability, rows) => Tie.Join(rows) with { Probability = probability })
            .OrderByDescending(tie => tie.Probability)];
    }

    private static Chart Roc(Tie[] ties, string at)
    {
        Tie all = Tie.Join(ties);
        (double[] falseRate, double[] trueRate, double area) = (new double[ties.Length + 1], new double[ties.Length + 1], 0);
        for (int k = 0; k < ties.Length; k++)
        {
            falseRate[k + 1] = falseRate[k] + (ties[k].Others / all.Others);
            trueRate[k + 1] = trueRate[k] + (ties[k].Events / all.Events);
            area += (falseRate[k + 1] - falseRate[k]) * (trueRate[k] + trueRate[k + 1]) / 2;
        }

        return new($"Held-out ROC curve{at}: area {area:F3}", "false positive rate", "true positive rate")
        {
            Series = [Diagonal with { IsGuide = true }, new Line(falseRate, trueRate)],
        };
    }

    /// <summary>Groups of about as many rows each, with two binomial standard errors about the rate observed.</summary>
    private static Chart Calibration(Tie[] ties, string at, string label)
    {
        int rows = ties.Sum(tie => tie.Rows), count = Math.Clamp(rows / FewestRowsInGroup, 2, MostGroups);
        long seen = 0;
        Tie[] groups = [.. ties.GroupBy(tie => ((seen += tie.Rows) - 1) * count / rows, (_, members) => Tie.Join(members))];
        double[] rates = Array.ConvertAll(groups, group => group.Events / group.Weight);
        double[] errors = [.. groups.Zip(rates, (group, rate) => 2 * Math.Sqrt(rate * (1 - rate) / group.Weight))];
        return new($"Held-out calibration{at}", $"predicted probability of {label}", "observed rate")
        {
            Series = [Diagonal with { IsGuide = true }, new ErrorBars(Array.ConvertAll(groups, group => group.Probability), rates, errors)],
        };
    }

    private readonly record struct Tie(double Probability, double Events, double Others, int Rows)
    {
        public double Weight => Events + Others;

        public static Tie Join(IEnumerable<Tie> ties) => ties.Aggregate((a, b) =>
            new(((a.Probability * a.Weight) + (b.Probability * b.Weight)) / (a.Weight + b.Weight), a.Events + b.Events, a.Others + b.Others, a.Rows + b.Rows));
    }
}
