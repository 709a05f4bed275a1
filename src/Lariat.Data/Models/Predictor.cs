namespace Lariat.Data;

/// <summary>Predictions of a single regression or multinomial model, on the scale asked for.</summary>
internal static class Predictor
{
    public static IEnumerable<Prediction> Predict(Model model, PredictionRows rows, PredictOptions options)
    {
        bool wantsUncertainty = options.StandardErrors || options.Interval != PredictionInterval.None;
        Require.That(!wantsUncertainty || model is IHasStandardErrors, $"This kind of model has no standard errors or intervals.");
        Require.That(!wantsUncertainty || options.Type != PredictionType.Class, $"A predicted class has no standard error or interval.");
        if (model is MultinomialModel multinomial) return [Multinomial(multinomial, rows, options.Type)];

        var regression = (RegressionModel)model;
        double[] links = rows.Links(regression);
        if (options.Type == PredictionType.Class)
        {
            Require.That(regression.Family == Family.Binomial, $"Only a binomial or multinomial model predicts classes.");
            return [rows.Classes(links.Select(link => link > 0 ? 1 : 0))];
        }

        Family scale = options.Type == PredictionType.Link ? Family.Gaussian : regression.Family;
        Prediction fit = rows.Single("fit", links.Select(link => scale.Mean(link)));
        return wantsUncertainty ? [fit, .. Uncertainty.Of((IHasStandardErrors)model, rows, links, scale, options)] : [fit];
    }

    private static Prediction Multinomial(MultinomialModel model, PredictionRows rows, PredictionType type)
    {
        double[][] links = Array.ConvertAll(model.Classes.ToArray(), rows.Links);
        double[][] byRow = [.. Enumerable.Range(0, rows.Count).Select(row => Array.ConvertAll(links, column => column[row]))];
        if (type == PredictionType.Class) return rows.Classes(byRow.Select(row => Links.IndexOfLargest(row)));
        if (type == PredictionType.Response) Array.ForEach(byRow, row => Links.Softmax(row));
        return new("fit", [.. links.Select((_, k) => rows.Column(rows.Label(k), byRow.Select(row => row[k])))]);
    }
}
