using System.Text.Json;

namespace Lariat.Data;

/// <summary>A robust fit needs no kind of its own: its line is stored as any other.</summary>
internal static class RobustKinds
{
    public static ModelKind[] All => [new QuantileKind(), new QuantilesKind()];

    private static void WriteFit(QuantileModel fit, Utf8JsonWriter json)
    {
        json.WriteReal("lambda", fit.Lambda);
        json.WriteReal("objective", fit.Objective);
        json.WriteBoolean("converged", fit.Converged);
        if (fit.DependentColumns.Count > 0) json.WriteIntegers("dependent", [.. fit.DependentColumns]);
        if (fit.Estimated is { } estimated) EstimatedLinearKind.Instance.Write(estimated, json);
        else LinearModelKind.Instance.Write(fit, json);
    }

    private static QuantileModel ReadFit(JsonElement json, JsonElement quantile, bool intercept)
    {
        LinearModel line = json.Has("root") ? EstimatedLinearKind.Instance.Read(json) : LinearModelKind.Instance.Read(json);
        Require.That(line is not EstimatedLinearModel estimated || estimated.HasIntercept == intercept, $"The fits differ in having an intercept.");
        return new(line, intercept, quantile.Real("tau"), json.Real("objective"), json.Flag("converged"))
        {
            Lambda = json.Real("lambda"),
            Alpha = quantile.Real("alpha"),
            DependentColumns = json.Has("dependent") ? [.. json.Integers("dependent", line.Columns - 1)] : [],
        };
    }

    private sealed class QuantileKind() : ModelKind<QuantileModel>("quantile")
    {
        public override void Write(QuantileModel model, Utf8JsonWriter json)
        {
            json.WriteReal("tau", model.Tau);
            json.WriteReal("alpha", model.Alpha);
            json.WriteBoolean("hasIntercept", model.HasIntercept);
            json.WriteObject("fit", () => WriteFit(model, json));
        }

        public override QuantileModel Read(JsonElement json) => ReadFit(json.Child("fit"), json, json.Flag("hasIntercept"));
    }

    private sealed class QuantilesKind() : ModelKind<QuantileSet>("quantiles", Offers.Lambda)
    {
        public override void Write(QuantileSet model, Utf8JsonWriter json)
        {
            json.WriteBoolean("penalized", model.IsPenalized);
            json.WriteBoolean("hasIntercept", model.Path(0)[0].HasIntercept);
            json.WriteBoolean("converged", model.Converged);
            json.WriteObjects("quantiles", Enumerable.Range(0, model.Count), quantile =>
            {
                json.WriteReal("tau", model.Path(quantile)[0].Tau);
                json.WriteReal("alpha", model.Path(quantile)[0].Alpha);
                json.WriteObjects("fits", model.Path(quantile).ToArray(), fit => WriteFit(fit, json));
                if (model.Curves.Count > 0) json.WriteCurve(model.Curves[quantile]);
            });
        }

        public override QuantileSet Read(JsonElement json)
        {
            JsonElement[] quantiles = json.Items("quantiles");
            int points = quantiles.Length == 0 ? 0 : quantiles[0].Items("fits").Length;
            Require.That(points > 0, $"There are no fits.");
            QuantileModel[] fits = [.. quantiles.SelectMany(quantile =>
                quantile.Items("fits", points).Select(fit => ReadFit(fit, quantile, json.Flag("hasIntercept"))))];
            Require.That(fits.All(fit => fit.Columns == fits[0].Columns), $"The fits differ in their number of coefficients.");
            ValidationCurve[] curves = quantiles[0].Has("cv") ? Array.ConvertAll(quantiles, quantile => quantile.Curve(points)) : [];
            return new(fits, quantiles.Length, json.Flag("penalized"), curves, json.Flag("converged"));
        }

        public override Model Choose(QuantileSet model, PredictOptions options)
        {
            LinearModel[] each = ChooseEach(model, options);
            return each is [LinearModel only] ? only : new MultiResponseModel(each);
        }

        public override IEnumerable<Prediction> Predict(QuantileSet model, PredictionRows rows, PredictOptions options)
        {
            Require.That(options.Interval != PredictionInterval.Prediction,
                $"A quantile fit has only confidence intervals; for the range of a new row, fit two quantiles, such as 0.025 and 0.975.");
            Require.That(options.Type != PredictionType.Terms || model.Count == 1,
                $"The parts of a prediction are for one quantile, but this model has {model.Count}.");
            Prediction[][] each = Array.ConvertAll(ChooseEach(model, options), own => Predictor.Predict(own, rows, options).ToArray());
            return model.Count == 1 ? each[0] : each[0].Select((first, k) => new Prediction(first.Name,
                [.. each.Select((own, quantile) => TableColumn.OfNumbers(Require.Spell(model.Path(quantile)[0].Tau), own[k].Columns[0].Numbers.ToArray()))]));
        }

        private static LinearModel[] ChooseEach(QuantileSet model, PredictOptions options)
        {
            Require.That(model.IsPenalized || options is { Lambda: null, LambdaRule: null }, $"This quantile fit has no penalty, so no lambda to choose.");
            return [.. Enumerable.Range(0, model.Count).Select(quantile => Choose(model, quantile, options))];
        }

        private static LinearModel Choose(QuantileSet model, int quantile, PredictOptions options)
        {
            ReadOnlySpan<QuantileModel> path = model.Path(quantile);
            if (options.Lambda is { } lambda) return model.AtLambda(quantile, lambda);
            Require.That(model.Curves.Count > 0 || options.LambdaRule is null,
                $"This fit was not cross-validated, so it has no best lambda; give a number, or fit it again with cross-validation.");
            Require.That(model.Curves.Count > 0 || path.Length == 1,
                $"This fit has {path.Length} values of lambda, from {path[0].Lambda:G6} down to {path[^1].Lambda:G6}; choose one with PredictOptions.Lambda.");
            QuantileModel fit = options.LambdaRule == LambdaRule.Minimum ? model.AtMinimum(quantile) : model[quantile];
            return fit.Estimated ?? new LinearModel(fit.Intercept, fit.Coefficients);
        }
    }
}
