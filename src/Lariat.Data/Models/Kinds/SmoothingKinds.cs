using System.Text.Json;

namespace Lariat.Data;

internal static class SmoothingKinds
{
    public static ModelKind[] All => [new SplineKind(), new LocalKind(), new AdditiveKind()];

    /// <summary>Knots or nodes: finite, and each above the one before.</summary>
    public static double[] Rising(this JsonElement json, string name, int fewest)
    {
        double[] values = json.Reals(name);
        Require.That(values.Length >= fewest && values.All(double.IsFinite) && values.Zip(values.Skip(1)).All(pair => pair.First < pair.Second),
            $"'{name}' must be at least {fewest} rising numbers.");
        return values;
    }

    public static void WriteGrid(this Utf8JsonWriter json, GridField grid) => json.WriteObject("grid", () =>
    {
        json.WriteReals("origin", grid.Layout.Origin);
        json.WriteReals("directions", grid.Layout.Directions);
        json.WriteObjects("axes", grid.Layout.Axes, axis => json.WriteReals("nodes", axis));
        json.WriteReals("values", grid.Values);
    });

    public static GridField Grid(this JsonElement parent, int dimensions, int channels)
    {
        JsonElement json = parent.Child("grid");
        double[][] axes = Array.ConvertAll(json.Items("axes", dimensions), axis => axis.Rising("nodes", 1));
        var layout = new GridLayout(axes, json.Reals("origin", dimensions), json.Reals("directions", dimensions * dimensions));
        return new(layout, json.Reals("values", (long)Math.Min(long.MaxValue / 2, axes.Aggregate((double)channels, (product, axis) => product * axis.Length))));
    }
}

internal sealed class SplineKind() : ModelKind<SplineModel>("spline", Offers.Derivative)
{
    public override void Write(SplineModel model, Utf8JsonWriter json)
    {
        json.WriteReal("lambda", model.Summary.Lambda);
        json.WriteReal("df", model.Summary.DegreesOfFreedom);
        json.WriteReal("dfResidual", model.Summary.ResidualDegreesOfFreedom);
        json.WriteReal("sigma", model.Summary.Sigma);
        json.WriteReal("gcv", model.Summary.Gcv);
        json.WriteReal("loocv", model.Summary.LeaveOneOut);
        json.WriteBoolean("converged", model.Summary.Converged);
        json.WriteReals("knots", model.Knots);
        json.WriteReals("coefficients", model.View.Coefficients);
        json.WriteReals("inverseBand", model.View.InverseBand);
    }

    public override SplineModel Read(JsonElement json)
    {
        double[] knots = json.Rising("knots", 2);
        return new(knots, json.Reals("coefficients", knots.Length + 2), json.Reals("inverseBand", CubicBasis.Order * (knots.Length + 2L)), new()
        {
            Lambda = json.Real("lambda"),
            DegreesOfFreedom = json.Real("df"),
            ResidualDegreesOfFreedom = json.Real("dfResidual"),
            Sigma = json.Real("sigma"),
            Gcv = json.Real("gcv"),
            LeaveOneOut = json.Real("loocv"),
            Converged = json.Flag("converged"),
        });
    }

    public override IEnumerable<Prediction> Predict(SplineModel model, PredictionRows rows, PredictOptions options)
    {
        if (options.Derivative == 0) return base.Predict(model, rows, options);
        Require.That(options.Derivative is 1 or 2, $"The derivative is {options.Derivative}, but must be 0, 1 or 2.");
        Require.That(options is { StandardErrors: false, Interval: PredictionInterval.None, Type: not (PredictionType.Class or PredictionType.Terms) },
            $"A derivative has no standard error, interval or class.");
        return [rows.Single("fit", rows.X.Column(0).ToArray().Select(x => model.Evaluate(x, options.Derivative)))];
    }
}

internal sealed class LocalKind() : ModelKind<LocalModel>("loess")
{
    public override void Write(LocalModel model, Utf8JsonWriter json)
    {
        json.WriteNumber("degree", model.Shape.Degree);
        json.WriteChoice("kernel", model.Shape.Kernel);
        json.WriteNumber("neighbours", model.Shape.Neighbours);
        json.WriteReal("reach", model.Shape.Reach);
        json.WriteReals("centres", model.Scaling.Centres);
        json.WriteReals("units", model.Scaling.Units);
        json.WriteObject("summary", () => WriteSummary(model.Summary, json));
        json.WriteObjects("candidates", model.Candidates.ToArray(), summary => WriteSummary(summary, json));
        if (model.Field is GridField grid) json.WriteGrid(grid);
        if (model.Field is PatchedField patched) json.WriteObject("patched", () => WritePatched(patched, json));
        if ((model.Field is PatchedField own ? own.Direct : model.Field) is not DirectField { Rows: var rows }) return;
        json.WriteReals("x", rows.X.Data);
        json.WriteReals("y", rows.Y);
        json.WriteReals("weights", rows.Weights);
    }

    public override LocalModel Read(JsonElement json)
    {
        var scaling = new LocalScaling(json.Reals("centres"), json.Reals("units"));
        var shape = new LocalShape(scaling.Units.Length, scaling.Centres.Length, json.Integer("degree", 0, 2), json.Choice<LocalKernel>("kernel"))
        {
            Neighbours = json.Integer("neighbours"),
            Reach = json.Real("reach"),
        };
        Require.That(shape is { Dimensions: >= 1 and <= LocalShape.MostDimensions, Varying: <= LocalShape.MostVarying },
            $"'units' or 'centres' has a wrong length.");
        Require.That(scaling.Units.Append(shape.Reach).All(unit => unit is > 0 and < double.PositiveInfinity),
            $"'units' and 'reach' must be positive and finite.");
        LocalField field = json.Has("grid") ? json.Grid(shape.Dimensions, shape.Channels) : new DirectField(ReadRows(json, shape, scaling), shape);
        if (json.Has("patched") && field is DirectField direct)
            field = new PatchedField(json.Child("patched").Grid(shape.Dimensions, shape.Channels), direct, shape, json.Child("patched").Real("roughness"));
        return new(shape, scaling, field, ReadSummary(json.Child("summary")), Array.ConvertAll(json.Items("candidates"), ReadSummary));
    }

    /// <summary>This has a key of its own so that a reader that does not know it solves every point directly, which is still right.</summary>
    private static void WritePatched(PatchedField field, Utf8JsonWriter json)
    {
        json.WriteReal("roughness", field.MostRoughness);
        json.WriteGrid(field.Grid);
    }

    private static LocalRows ReadRows(JsonElement json, LocalShape shape, LocalScaling scaling)
    {
        double[] y = json.Reals("y"), x = json.Reals("x", (long)y.Length * shape.Columns);
        var rows = new LocalRows(new(MatrixView.ColumnMajor(x, y.Length, shape.Columns)), y, json.Reals("weights", y.Length), scaling);
        double[] first = rows.Axis(0).ToArray();
        Require.That(y.Length >= Math.Max(1, shape.Neighbours) && x.All(double.IsFinite) && first.SequenceEqual(first.Order()),
            $"'x' must be finite and sorted, with a row for every neighbour.");
        return rows;
    }

    private static void WriteSummary(LocalSummary summary, Utf8JsonWriter json)
    {
        json.WriteReal("span", summary.Span);
        json.WriteReal("df", summary.DegreesOfFreedom);
        json.WriteReal("equivalentParameters", summary.EquivalentParameters);
        json.WriteReal("dfResidual", summary.ResidualDegreesOfFreedom);
        json.WriteReal("sigma", summary.Sigma);
        json.WriteReal("loocv", summary.LeaveOneOut);
        json.WriteReal("interpolationError", summary.InterpolationError);
    }

    private static LocalSummary ReadSummary(JsonElement json) => new()
    {
        Span = json.Real("span"),
        DegreesOfFreedom = json.Real("df"),
        EquivalentParameters = json.Real("equivalentParameters"),
        ResidualDegreesOfFreedom = json.Real("dfResidual"),
        Sigma = json.Real("sigma"),
        LeaveOneOut = json.Real("loocv"),
        InterpolationError = json.Real("interpolationError"),
    };
}

internal sealed class AdditiveKind() : ModelKind<AdditiveModel>("additive")
{
    public override void Write(AdditiveModel model, Utf8JsonWriter json)
    {
        json.WriteFamily(model.Likelihood);
        json.WriteReal("sigma", model.Sigma);
        json.WriteReal("intervalDf", model.IntervalDegreesOfFreedom);
        json.WriteObjects("terms", model.Parts, part =>
        {
            json.WriteNumber("columns", part.Columns);
            if (part.Basis is { IsPlainSpline: true }) json.WriteReals("knots", part.Basis.Margins[0].Knots);
            else if (part.Basis is { } basis) json.WriteObject("basis", () => WriteBasis(basis, json));
            if (part.Surface is not null) json.WriteGrid(part.Surface);
        });
        json.WriteReals("centres", model.Centres);
        json.WriteReals("coefficients", model.Coefficients);
        json.WriteReals("covariance", model.Covariance);
    }

    public override AdditiveModel Read(JsonElement json)
    {
        List<AdditivePart> parts = [];
        int columns = 0, size = 1;
        foreach (JsonElement term in json.Items("terms"))
        {
            SmoothBasis? basis = term.Has("basis") ? ReadBasis(term.Child("basis")) : term.Has("knots") ? new([new(term.Rising("knots", 2))]) : null;
            int own = term.Integer("columns", Math.Max(1, basis?.Columns ?? 1), basis?.Columns ?? (term.Has("grid") ? 2 : Additive.MostCoefficients));
            parts.Add(new(columns, own) { Basis = basis, Surface = basis is null && term.Has("grid") ? term.Grid(own, 2) : null });
            columns += own;
            size += own + (basis?.Count ?? 0);
            Require.That(size <= Additive.MostCoefficients, $"The terms have more than {Additive.MostCoefficients:N0} coefficients.");
        }

        return new(json.Likelihood(), [.. parts], json.Reals("centres", columns),
            json.Reals("coefficients", size), json.Reals("covariance", size * (size + 1) / 2),
            json.Real("sigma"), json.Real("intervalDf"));
    }

    private static void WriteBasis(SmoothBasis basis, Utf8JsonWriter json)
    {
        json.WriteObjects("margins", basis.Margins, margin =>
        {
            json.WriteReals("knots", margin.Knots);
            json.WriteBoolean("cyclic", margin.IsCyclic);
        });
        json.WriteNumber("levels", basis.Levels);
        json.WriteBoolean("multiplier", basis.HasMultiplier);
    }

    private static SmoothBasis ReadBasis(JsonElement json)
    {
        MarginBasis[] margins = Array.ConvertAll(json.Items("margins"), margin => new MarginBasis(margin.Rising("knots", 2), margin.Flag("cyclic")));
        int levels = json.Integer("levels", margins.Length == 0 ? 1 : 0);
        Require.That(margins.Length <= 2 && margins.Aggregate(Math.Max(1.0, levels), (count, margin) => count * margin.Count) <= Additive.MostCoefficients,
            $"A basis has more than two margins, or more than {Additive.MostCoefficients:N0} coefficients.");
        return new(margins, levels, json.Flag("multiplier"));
    }
}
