using System.Text.Json;

namespace Lariat.Data;

internal static class PenalizedKinds
{
    public static ModelKind[] All => [LinearModelKind.Instance, new MultinomialKind(), new MultiResponseKind(), new PathKind(), new CrossValidatedPathKind()];

    private sealed class PathKind() : ModelKind<ElasticNetPath>("path", Offers.Lambda)
    {
        public override void Write(ElasticNetPath model, Utf8JsonWriter json)
        {
            json.WriteFamily(model.Store.Likelihood);
            json.WriteReal("alpha", model.Alpha);
            if (model.Relax < 1) json.WriteReal("relax", model.Relax);
            json.WriteNumber("columns", model.Columns);
            bool isSurvival = model.Store.Likelihood.IsSurvival;
            if (isSurvival) CoxKind.WriteGrid(model.Store.Grid(), json);
            json.WriteObjects("points", model.Points.ToArray().Index(), entry =>
            {
                json.WriteReal("lambda", entry.Item.Lambda);
                json.WriteNumber("nonzero", entry.Item.Nonzero);
                json.WriteReal("devianceRatio", entry.Item.DevianceRatio);
                json.WriteReal("kkt", entry.Item.KktViolation);
                json.WriteBoolean("converged", entry.Item.Converged);
                if (entry.Item.Criterion is { } criterion) json.WriteReal("criterion", criterion);
                json.WriteReals("intercepts", model.Intercepts(entry.Index));
                json.WriteIntegers("indices", model.Store.Indices(entry.Index));
                json.WriteReals("values", model.Store.Values(entry.Index));
                if (isSurvival) json.WriteReals("logHazards", model.Store.Baseline(entry.Index));
            });
        }

        public override ElasticNetPath Read(JsonElement json)
        {
            JsonElement[] points = json.Items("points");
            Require.That(points.Length > 0, $"The path has no points.");
            Likelihood likelihood = json.Likelihood();
            int columns = json.Integer("columns", 1, Limits.SparseColumns), classes = points[0].Items("intercepts").Length;
            Require.That(likelihood.HasSeveralLinks ? classes >= (likelihood.HasClasses ? 2 : 1) : classes == 1, $"The intercepts do not suit the family.");
            Array.ForEach(points, point => point.Items("intercepts", classes));
            var store = new PathStore();
            store.Reset(likelihood, json.Real("alpha"), columns, classes, points.Length);
            store.Relax = json.Has("relax") ? json.Real("relax") : 1;
            TimeGrid? grid = likelihood.IsSurvival ? CoxKind.ReadGrid(json) : null;
            if (grid is not null) store.KeepBaselines(grid.Times, grid.Starts);
            foreach (JsonElement point in points)
            {
                if (grid is not null) point.Reals("logHazards", grid.Times.Length).CopyTo(store.NextBaseline);
                point.Reals("intercepts").CopyTo(store.NextIntercepts);
                int[] indices = point.Integers("indices", checked(columns * classes) - 1);
                foreach ((int index, double value) in indices.Zip(point.Reals("values", indices.Length))) store.Add(index, value);
                store.EndPoint(new()
                {
                    Lambda = point.Real("lambda"),
                    Nonzero = point.Integer("nonzero"),
                    DevianceRatio = point.Real("devianceRatio"),
                    KktViolation = point.Real("kkt"),
                    Converged = point.Flag("converged"),
                    Criterion = point.Has("criterion") ? point.Real("criterion") : null,
                });
            }

            return new(store.Copy());
        }

        public override Model Choose(ElasticNetPath model, PredictOptions options)
        {
            Require.That(options.LambdaRule is null || (options.LambdaRule == LambdaRule.Minimum && model.Best is not null),
                $"This path was not cross-validated, so it has no such lambda; give a number, or fit it again with cross-validation.");
            Require.That(options.Lambda is not null || model.Best is not null || model.Points.Length == 1,
                $"This path has {model.Points.Length} values of lambda, from {model.Points[0].Lambda:G6} down "
                + $"to {model.Points[^1].Lambda:G6}; choose one with PredictOptions.Lambda.");
            return model.Interpolate(options.Lambda ?? model.Points[model.Best ?? 0].Lambda);
        }
    }

    private sealed class CrossValidatedPathKind() : ModelKind<CrossValidatedPath>("cross-validated-path", Offers.Lambda)
    {
        private readonly PathKind _path = new();

        public override void Write(CrossValidatedPath model, Utf8JsonWriter json)
        {
            _path.Write(model.Path, json);
            json.WriteCurve(model.Curve);
            json.WriteBoolean("converged", model.Converged);
        }

        public override CrossValidatedPath Read(JsonElement json)
        {
            ElasticNetPath path = _path.Read(json);
            return new(path, json.Curve(path.Points.Length).Marked(json.Flag("converged")));
        }

        public override Model Choose(CrossValidatedPath model, PredictOptions options)
        {
            double lambda = options.Lambda ?? (options.LambdaRule == LambdaRule.Minimum ? model.LambdaMin : model.LambdaOneStandardError);
            return _path.Choose(model.Path, options with { Lambda = lambda, LambdaRule = null });
        }
    }
}
