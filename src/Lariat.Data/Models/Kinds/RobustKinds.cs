using System.Text.Json;

namespace Lariat.Data;

/// <summary>A robust fit needs no kind of its own: its line is stored as any other.</summary>
internal static class RobustKinds
{
    public static ModelKind[] All => [new QuantilesKind()];

    private sealed class QuantilesKind() : ModelKind<QuantileFits>("quantiles", Offers.Lambda)
    {
        public override void Write(QuantileFits model, Utf8JsonWriter json)
        {
            json.WriteBoolean("penalized", model.IsPenalized);
            json.WriteBoolean("hasIntercept", model.Path(0)[0].HasIntercept);
            json.WriteBoolean("converged", model.Converged);
            json.WriteObjects("quantiles", Enumerable.Range(0, model.Count), quantile =>
            {
                json.WriteReal("tau", model.Path(quantile)[0].Tau);
                json.WriteReal("alpha", model.Path(quantile)[0].Alpha);
                json.WriteObjects("fits", model.Path(quantile).ToArray(), fit =>
                {
                    json.WriteReal("lambda", fit.Lambda);
                    json.WriteReal("objective", fit.Objective);
                    json.WriteBoolean("converged", fit.Converged);
                    if (fit.Estimated is { } estimated) EstimatedLinearKind.Instance.Write(estimated, json);
                    else LinearModelKind.Instance.Write(fit, json);
                });
                if (model.Curves.Count > 0) json.WriteCurve(model.Curves[quantile]);
            });
        }

        public override QuantileFits Read(JsonElement json)
        {
            JsonElement[] quantiles = json.Items("quantiles");
            int points = quantiles.Length == 0 ? 0 : quantiles[0].Items("fits").Length;
            Require.That(points > 0, $"There are no fits.");
            QuantileFit[] fits = [.. quantiles.SelectMany(quantile => quantile.Items("fits", points).Select(fit => ReadFit(fit, quantile, json.Flag("hasIntercept"))))];
            Require.That(fits.All(fit => fit.Columns == fits[0].Columns), $"The fits differ in their number of coefficients.");
            ValidationCurve[] curves = quantiles[0].Has("cv") ? Array.ConvertAll(quantiles, quantile => quantile.Curve(points)) : [];
            return new(fits, quantiles.Length, json.Flag("penalized"), curves, json.Flag("converged"));
        }

        public override IEnumerable<Prediction> Predict(QuantileFits model, PredictionRows rows, PredictOptions options)
        {
            Require.That(options.Interval != PredictionInterval.Prediction,
                $"A quantile fit has only confidence intervals; for the range of a new row, fit two quantiles, such as 0.025 and 0.975.");
            Require.That(model.IsPenalized || options is { Lambda: null, LambdaRule: null }, $"This quantile fit has no penalty, so no lambda to choose.");
            Prediction[][] each =
                [.. Enumerable.Range(0, model.Count).Select(quantile => Predictor.Predict(Choose(model, quantile, options), rows, options).ToArray())];
            return model.Count == 1 ? each[0] : each[0].Select((first, k) => new Prediction(first.Name,
                [.. each.Select((own, quantile) => TableColumn.OfNumbers(Require.Spell(model.Path(quantile)[0].Tau), own[k].Columns[0].Numbers.ToArray()))]));
        }

        private static QuantileFit ReadFit(JsonElement json, JsonElement quantile, bool intercept)
        {
            LinearModel line = json.Has("root") ? EstimatedLinearKind.Instance.Read(json) : LinearModelKind.Instance.Read(json);
            Require.That(line is not EstimatedLinearModel estimated || estimated.HasIntercept == intercept, $"The fits differ in having an intercept.");
            return new(line, intercept, quantile.Real("tau"), json.Real("objective"), json.Flag("converged"))
            {
                Lambda = json.Real("lambda"),
                Alpha = quantile.Real("alpha"),
            };
        }

        private static LinearModel Choose(QuantileFits model, int quantile, PredictOptions options)
        {
            ReadOnlySpan<QuantileFit> path = model.Path(quantile);
            if (options.Lambda is { } lambda) return Interpolate(path, lambda);
            Require.That(model.Curves.Count > 0 || options.LambdaRule is null,
                $"This fit was not cross-validated, so it has no best lambda; give a number, or fit it with --folds.");
            Require.That(model.Curves.Count > 0 || path.Length == 1,
                $"This fit has {path.Length} values of lambda, from {path[0].Lambda:G6} down to {path[^1].Lambda:G6}; choose one with --lambda.");
            QuantileFit fit = options.LambdaRule == LambdaRule.Minimum ? model.AtMinimum(quantile) : model[quantile];
            return fit.Estimated ?? new LinearModel(fit.Intercept, fit.Coefficients);
        }

        /// <summary>Between the two nearest fits. A λ copied from a printed table may lie just outside the grid.</summary>
        private static LinearModel Interpolate(ReadOnlySpan<QuantileFit> path, double lambda)
        {
            Require.That(lambda >= 0.999 * path[^1].Lambda && (lambda <= 1.001 * path[0].Lambda || !path[0].Coefficients.ContainsAnyExcept(0.0)),
                $"lambda is {lambda}, but the fits at tau {path[0].Tau} run from {path[0].Lambda:G6} down to {path[^1].Lambda:G6}; fit again with a grid that covers that value.");
            int index = 0;
            while (index < path.Length - 1 && path[index].Lambda > lambda) index++;
            QuantileFit after = path[index], before = path[Math.Max(0, index - 1)];
            double share = index > 0 && after.Lambda < lambda ? (lambda - after.Lambda) / (before.Lambda - after.Lambda) : 0;
            return new(double.Lerp(after.Intercept, before.Intercept, share),
                [.. after.Coefficients.ToArray().Zip(before.Coefficients.ToArray(), (low, high) => double.Lerp(low, high, share))]);
        }
    }
}
