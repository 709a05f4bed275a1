namespace Lariat.Data;

/// <summary>Predictions of a single regression or multinomial model, on the scale asked for.</summary>
internal static class Predictor
{
    public static IEnumerable<Prediction> Predict(Model model, PredictionRows rows, PredictOptions options)
    {
        bool wantsUncertainty = options.StandardErrors || options.Interval != PredictionInterval.None;
        Require.That(!wantsUncertainty || model is IHasStandardErrors, $"This kind of model has no standard errors or intervals.");
        Require.That(!wantsUncertainty || options.Type != PredictionType.Class, $"A predicted class has no standard error or interval.");
        Require.That(!wantsUncertainty || options.Type != PredictionType.Terms, $"The parts of a prediction have no standard errors or intervals.");
        if (options.Type == PredictionType.Terms) return TermParts.Of(model, rows);
        if (model is MultinomialModel multinomial) return [OfClasses(multinomial, rows, options.Type)];

        if (model is MultiResponseModel several)
        {
            Require.That(options.Type != PredictionType.Class, $"Only a binomial or multinomial model predicts classes.");
            string[] names = rows.Design.OutputNames(Family.MultiGaussian, several.Responses.Length);
            return [new("fit", [.. several.Responses.ToArray().Select((own, k) => rows.Column(names[k], rows.Links(own)))])];
        }

        var regression = (RegressionModel)model;
        double[] links = rows.Links(regression);
        if (options.Type == PredictionType.Survival) return [OfSurvival(regression, rows, links, options.Times!)];
        if (options.Type == PredictionType.Class)
        {
            Require.That(regression.Likelihood.IsBinary, $"Only a binomial or multinomial model predicts classes.");
            double even = regression.Likelihood.LinkOf(0.5);
            return [rows.Classes(2, links.Select(link => link > even ? 1 : 0))];
        }

        Likelihood scale = options.Type == PredictionType.Link ? Likelihood.Gaussian : regression.Likelihood;
        Prediction fit = rows.Single("fit", links.Select(link => scale.Mean(link)));
        return wantsUncertainty ? [fit, .. Uncertainty.Of((IHasStandardErrors)model, rows, links, scale, options)] : [fit];
    }

    public static CoxModel WithBaseline(RegressionModel model) =>
        model as CoxModel ?? throw new InputException("This model has no baseline hazard, so it cannot predict survival.");

    private static Prediction OfSurvival(RegressionModel model, PredictionRows rows, double[] links, IReadOnlyList<double> times)
    {
        CoxModel cox = WithBaseline(model);
        Require.That(cox.Strata == Math.Max(1, rows.Design.Strata.Count), $"The model has {cox.Strata} strata, but its formula does not say which is a row's.");
        int[] strata = rows.Strata();
        return new("fit",
            [.. times.Select(time => rows.Column(Require.Spell(time), links.Select((link, i) => Math.Exp(-cox.CumulativeHazard(link, time, strata[i])))))]);
    }

    private static Prediction OfClasses(MultinomialModel model, PredictionRows rows, PredictionType type)
    {
        double[][] links = Array.ConvertAll(model.Classes.ToArray(), rows.Links);
        double[][] byRow = [.. Enumerable.Range(0, rows.Count).Select(row => Array.ConvertAll(links, column => column[row]))];
        if (type == PredictionType.Class) return rows.Classes(links.Length, byRow.Select(row => Multinomial.IndexOfLargest(row)));
        if (type == PredictionType.Response) Array.ForEach(byRow, row => Multinomial.Softmax(row));
        return new("fit", [.. rows.Design.OutputNames(Family.Multinomial, links.Length).Select((label, k) => rows.Column(label, byRow.Select(row => row[k])))]);
    }
}
