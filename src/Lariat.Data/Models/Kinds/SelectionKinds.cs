using System.Text.Json;

namespace Lariat.Data;

internal static class SelectionKinds
{
    public static ModelKind[] All => [new RidgeKind(), new ComponentPathKind(), new PrincipalComponentsKind()];

    private static LinearModel[] ReadModels(JsonElement[] items)
    {
        LinearModel[] models = Array.ConvertAll(items, LinearModelKind.Instance.Read);
        Require.That(models.Length > 0 && models.All(model => model.Columns == models[0].Columns && model.Likelihood.IsQuadratic),
            $"The points of the path do not match.");
        return models;
    }

    private sealed class RidgeKind() : ModelKind<RidgePath>("ridge", Offers.Lambda)
    {
        public override void Write(RidgePath model, Utf8JsonWriter json)
        {
            json.WriteObjects("points", model.Points.ToArray().Index(), entry =>
            {
                json.WriteReal("lambda", entry.Item.Lambda);
                json.WriteReal("df", entry.Item.DegreesOfFreedom);
                json.WriteReal("sigma", entry.Item.Sigma);
                json.WriteReal("gcv", entry.Item.Gcv);
                json.WriteReal("loocv", entry.Item.LeaveOneOut);
                LinearModelKind.Instance.Write(model.At(entry.Index), json);
                json.WriteReals("se", model.StandardErrors(entry.Index));
            });
            if (model.Curve is not null) json.WriteCurve(model.Curve);
        }

        public override RidgePath Read(JsonElement json)
        {
            JsonElement[] items = json.Items("points");
            LinearModel[] models = ReadModels(items);
            RidgePoint[] points = Array.ConvertAll(items, item => new RidgePoint
            {
                Lambda = item.Real("lambda"),
                DegreesOfFreedom = item.Real("df"),
                Sigma = item.Real("sigma"),
                Gcv = item.Real("gcv"),
                LeaveOneOut = item.Real("loocv"),
            });
            return new(points, models, Array.ConvertAll(items, item => item.Reals("se", models[0].Columns)), json.Has("cv") ? json.Curve(items.Length) : null);
        }

        public override Model Choose(RidgePath model, PredictOptions options)
        {
            Require.That(options.LambdaRule != LambdaRule.OneStandardError || model.Curve is not null,
                $"The 1se rule needs a ridge model that was fitted with folds.");
            int point = options.Lambda is { } lambda ? Find(model, lambda)
                : options.LambdaRule == LambdaRule.OneStandardError ? model.Curve!.WithinOneStandardError : model.Best;
            return model.At(point);
        }

        /// <summary>A lambda as it is printed, to four digits, finds its point.</summary>
        private static int Find(RidgePath model, double lambda)
        {
            (int point, RidgePoint nearest) = model.Points.ToArray().Index().MinBy(entry => Math.Abs(entry.Item.Lambda - lambda));
            Require.That(Math.Abs(nearest.Lambda - lambda) <= 1e-3 * nearest.Lambda,
                $"This ridge model was not fitted at lambda {lambda}; the nearest that it has is {nearest.Lambda:G6}.");
            return point;
        }
    }

    private sealed class ComponentPathKind() : ModelKind<ComponentPath>("component-path", Offers.Components)
    {
        public override void Write(ComponentPath model, Utf8JsonWriter json)
        {
            json.WriteChoice("method", model.Method);
            json.WriteObjects("points", Enumerable.Range(1, model.Components), count => LinearModelKind.Instance.Write(model.WithComponents(count), json));
            json.WriteReals("predictorVariance", model.PredictorVariance);
            json.WriteReals("r2", model.RSquared);
            if (model.Curve is not null) json.WriteCurve(model.Curve);
        }

        public override ComponentPath Read(JsonElement json)
        {
            LinearModel[] models = ReadModels(json.Items("points"));
            return new(json.Choice<ComponentMethod>("method"), models, json.Reals("predictorVariance", models.Length), json.Reals("r2", models.Length),
                json.Has("cv") ? json.Curve(models.Length) : null);
        }

        public override Model Choose(ComponentPath model, PredictOptions options) =>
            model.WithComponents(Count(options.Components ?? model.BestComponents, model.Components));
    }

    private sealed class PrincipalComponentsKind() : ModelKind<PrincipalComponents>("pca", Offers.Components)
    {
        public override void Write(PrincipalComponents model, Utf8JsonWriter json)
        {
            json.WriteReals("centres", model.Centres);
            json.WriteReals("scales", model.Scales);
            json.WriteObjects("components", Enumerable.Range(0, model.Components), k =>
            {
                json.WriteReal("sd", model.StandardDeviations[k]);
                json.WriteReal("proportion", model.Proportions[k]);
                json.WriteReals("loadings", model.Loadings.Column(k));
            });
        }

        public override PrincipalComponents Read(JsonElement json)
        {
            double[] centres = json.Reals("centres"), scales = json.Reals("scales", centres.Length);
            JsonElement[] components = json.Items("components");
            double[] loadings = [.. components.SelectMany(component => component.Reals("loadings", centres.Length))];
            Require.That(loadings.Length > 0 && centres.Concat(loadings).All(double.IsFinite) && scales.All(scale => scale > 0 && double.IsFinite(scale)),
                $"The components are empty or not finite.");
            return new(centres, scales, Array.ConvertAll(components, component => component.Real("sd")),
                Array.ConvertAll(components, component => component.Real("proportion")),
                new(MatrixView.ColumnMajor(loadings, centres.Length, components.Length)));
        }

        public override Model Choose(PrincipalComponents model, PredictOptions options)
        {
            Require.That(options is { StandardErrors: false, Interval: PredictionInterval.None, Type: PredictionType.Response },
                $"Principal components give only scores, with no type, standard error or interval.");
            int count = Count(options.Components ?? model.Components, model.Components);
            return count == model.Components ? model : new PrincipalComponents(
                [.. model.Centres], [.. model.Scales], [.. model.StandardDeviations[..count]],
                [.. model.Proportions[..count]], new(model.Loadings.Slice(0, 0, model.Columns, count)));
        }

        public override IEnumerable<Prediction> Predict(PrincipalComponents model, PredictionRows rows, PredictOptions options)
        {
            var chosen = (PrincipalComponents)Choose(model, options);
            var scores = new Matrix(rows.Count, chosen.Components);
            chosen.Score(rows.X, scores);
            return [new("scores", [.. Enumerable.Range(0, scores.Columns).Select(k => rows.Column($"PC{k + 1}", scores.Column(k).ToArray()))])];
        }
    }

    private static int Count(int wanted, int most)
    {
        Require.That(wanted >= 1 && wanted <= most, $"The model has 1 to {most} components, not {wanted}.");
        return wanted;
    }
}
