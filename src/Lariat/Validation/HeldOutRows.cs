namespace Lariat;

/// <summary>The test rows of one split, gathered once and then scored against any number of predictions.</summary>
internal readonly ref struct HeldOutRows
{
    private const double SmallestProbability = 1e-5;

    private static readonly double LargestLogOdds = Math.Log((1 - SmallestProbability) / SmallestProbability);

    private readonly Span<double> _y;
    private readonly Span<double> _weights;

    public HeldOutRows(ReadOnlySpan<int> rows, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Workspace workspace)
    {
        _y = workspace.Doubles(rows.Length);
        _weights = workspace.Doubles(rows.Length);
        for (int i = 0; i < rows.Length; i++) (_y[i], _weights[i]) = (y[rows[i]], weights.IsEmpty ? 1 : weights[rows[i]]);
        Weight = Vectors.Sum(_weights);
    }

    public double Weight { get; }

    public static void CheckSuits(Measure measure, Family family)
    {
        Check.That(measure is >= Measure.Deviance and <= Measure.AreaUnderCurve, nameof(measure), $"{measure} is not a measure.");
        Check.That(measure != Measure.Misclassification || family.HasClasses(), nameof(measure),
            $"The misclassification measure needs a binomial or multinomial family, not {family}.");
        Check.That(measure != Measure.AreaUnderCurve || family == Family.Binomial, nameof(measure),
            $"The AUC measure needs the binomial family, not {family}.");
    }

    /// <summary>The weighted sum of the loss, for links with one row a test row and one column a linear predictor.</summary>
    public double TotalLoss(Measure measure, Family family, MatrixView links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        if (measure == Measure.AreaUnderCurve) return Weight > 0 ? Weight * AreaUnderCurve(links.Column(0), workspace) : 0;
        Span<double> row = workspace.Doubles(links.Columns);
        double total = 0;
        for (int i = 0; i < _y.Length; i++)
        {
            if (_weights[i] == 0) continue;
            for (int k = 0; k < row.Length; k++) row[k] = links[i, k];
            total += _weights[i] * (family == Family.Multinomial ? ClassLoss(measure, (int)_y[i], row) : Loss(measure, family, _y[i], row[0]));
        }

        return total;
    }

    /// <summary>The weighted sum of a model's own loss, given as a function of the response and the prediction.</summary>
    public double TotalLoss(Func<double, double, double> loss, ReadOnlySpan<double> predictions)
    {
        double total = 0;
        for (int i = 0; i < _y.Length; i++) total += _weights[i] == 0 ? 0 : _weights[i] * loss(_y[i], predictions[i]);
        return total;
    }

    private static double Loss(Measure measure, Family family, double y, double link)
    {
        bool binomial = family == Family.Binomial;
        if (measure == Measure.Deviance) return family.Deviance(y, binomial ? Math.Clamp(link, -LargestLogOdds, LargestLogOdds) : link);
        if (measure == Measure.Misclassification) return link > 0 ? 1 - y : y;
        double error = Math.Abs(y - family.Mean(link));
        return (binomial ? 2 : 1) * (measure == Measure.MeanSquaredError ? error * error : error);
    }

    private static double ClassLoss(Measure measure, int y, Span<double> links)
    {
        if (measure == Measure.Misclassification) return Links.IndexOfLargest(links) == y ? 0 : 1;
        Links.Softmax(links);
        if (measure == Measure.Deviance) return -2 * Math.Log(Math.Clamp(links[y], SmallestProbability, 1 - SmallestProbability));
        if (measure == Measure.MeanAbsoluteError) return 2 * (1 - links[y]);
        links[y] -= 1;
        return Vectors.Dot(links, links);
    }

    /// <summary>The chance that an event outscores a non-event, with ties counting half.</summary>
    private double AreaUnderCurve(ReadOnlySpan<double> links, Workspace workspace)
    {
        Span<double> sorted = workspace.Doubles(links.Length);
        Span<int> order = workspace.Take<int>(links.Length);
        links.CopyTo(sorted);
        for (int i = 0; i < order.Length; i++) order[i] = i;
        sorted.Sort(order);
        double area = 0, events = 0, nonEvents = 0;
        for (int start = 0, end = 0; start < order.Length; start = end)
        {
            double tiedEvents = 0, tiedNonEvents = 0;
            for (; end < order.Length && sorted[end].Equals(sorted[start]); end++)
            {
                tiedEvents += _weights[order[end]] * _y[order[end]];
                tiedNonEvents += _weights[order[end]] * (1 - _y[order[end]]);
            }

            area += tiedEvents * (nonEvents + (tiedNonEvents / 2));
            (events, nonEvents) = (events + tiedEvents, nonEvents + tiedNonEvents);
        }

        Check.That(events > 0 && nonEvents > 0, "folds", $"AUC needs both classes in every test fold; use fewer folds or another measure.");
        return area / (events * nonEvents);
    }
}
