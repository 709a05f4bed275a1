using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The test rows of one split, gathered once and then scored against any number of predictions.</summary>
internal readonly ref struct HeldOutRows
{
    private const double SmallestProbability = 1e-5;

    private readonly MatrixSpan _responses;
    private readonly Span<double> _y;
    private readonly Span<double> _weights;

    /// <summary>Several responses come one after another, each with an entry for all the rows.</summary>
    public HeldOutRows(ReadOnlySpan<int> rows, int allRows, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Workspace workspace)
    {
        _responses = workspace.Matrix(rows.Length, y.Length / allRows);
        MatrixCopy.Gather(MatrixView.ColumnMajor(y, allRows, _responses.Columns), rows, _responses);
        _y = _responses.Column(0);
        _weights = workspace.Doubles(rows.Length);
        for (int i = 0; i < rows.Length; i++) _weights[i] = weights.IsEmpty ? 1 : weights[rows[i]];
        Weight = Vectors.Sum(_weights);
    }

    public double Weight { get; }

    public static void CheckSuits(Measure measure, Likelihood likelihood)
    {
        Check.That(measure is >= Measure.Deviance and <= Measure.Concordance, nameof(measure), $"{measure} is not a measure.");
        Check.That(measure is Measure.Deviance or Measure.Concordance || !likelihood.IsSurvival, nameof(measure), $"A Cox model is scored by its deviance or its concordance.");
        Check.That(measure != Measure.Concordance || likelihood.IsSurvival, nameof(measure), $"The concordance measure is for Cox models.");
        Check.That(measure != Measure.Misclassification || likelihood.HasClasses, nameof(measure),
            $"The misclassification measure needs a binomial or multinomial family, not {likelihood.Traits.Name}.");
        Check.That(measure != Measure.AreaUnderCurve || likelihood.IsBinary, nameof(measure),
            $"The AUC measure needs the binomial family, not {likelihood.Traits.Name}.");
    }

    /// <summary>The weighted sum of the loss, for links with one row a test row and one column a linear predictor.</summary>
    public double TotalLoss(Measure measure, Likelihood likelihood, MatrixView links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        if (measure == Measure.AreaUnderCurve) return Weight > 0 ? Weight * AreaUnderCurve(links.Column(0), workspace) : 0;
        double total = 0;
        if (!likelihood.HasSeveralLinks || likelihood.IsQuadratic)
        {
            for (int k = 0; k < links.Columns; k++) total += TotalLoss(measure, likelihood, _responses.Column(k), links.Column(k), workspace);
            return total;
        }

        Span<double> row = workspace.Doubles(links.Columns);
        for (int i = 0; i < _y.Length; i++)
        {
            if (_weights[i] == 0) continue;
            for (int k = 0; k < row.Length; k++) row[k] = links[i, k];
            total += _weights[i] * ClassLoss(measure, (int)_y[i], row);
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

    [MethodImpl(Simd.Hot)]
    private double TotalLoss(Measure measure, Likelihood likelihood, ReadOnlySpan<double> response, ReadOnlySpan<double> links, Workspace workspace)
    {
        // As in glmnet, a probability is kept off 0 and 1, and its error counts for both classes.
        (double lowest, double even, double highest) = !likelihood.IsBinary ? (double.NegativeInfinity, 0, double.PositiveInfinity)
            : (likelihood.LinkOf(SmallestProbability), likelihood.LinkOf(0.5), likelihood.LinkOf(1 - SmallestProbability));
        double total = 0, classes = likelihood.IsBinary ? 2 : 1;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> deviances = workspace.Doubles(measure == Measure.Deviance ? _y.Length : 0);
        for (int i = 0; i < deviances.Length; i++) deviances[i] = Math.Clamp(links[i], lowest, highest);
        likelihood.ToDeviances(response[..deviances.Length], deviances);
        for (int i = 0; i < _y.Length; i++)
        {
            if (_weights[i] == 0) continue;
            (double y, double link) = (response[i], links[i]);
            total += _weights[i] * measure switch
            {
                Measure.Deviance => deviances[i],
                Measure.Misclassification => link > even ? 1 - y : y,
                Measure.MeanSquaredError => classes * Square(y - likelihood.Mean(link)),
                _ => classes * Math.Abs(y - likelihood.Mean(link)),
            };
        }

        return total;
    }

    private static double Square(double error) => error * error;

    private static double ClassLoss(Measure measure, int y, Span<double> links)
    {
        if (measure == Measure.Misclassification) return Multinomial.IndexOfLargest(links) == y ? 0 : 1;
        Multinomial.Softmax(links);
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
