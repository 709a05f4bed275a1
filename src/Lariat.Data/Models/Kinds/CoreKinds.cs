using System.Text.Json;

namespace Lariat.Data;

/// <summary>An intercept and coefficients. Other kinds store their linear parts through <see cref="Instance"/>.</summary>
internal sealed class LinearModelKind() : ModelKind<LinearModel>("linear")
{
    public static LinearModelKind Instance { get; } = new();

    public override void Write(LinearModel model, Utf8JsonWriter json)
    {
        json.WriteFamily(model.Likelihood);
        json.WriteReal("intercept", model.Intercept);
        json.WriteReals("coefficients", model.Coefficients);
    }

    public override LinearModel Read(JsonElement json) => new(json.Real("intercept"), json.Reals("coefficients"), json.Likelihood());
}

internal sealed class MultinomialKind() : ModelKind<MultinomialModel>("multinomial")
{
    public override void Write(MultinomialModel model, Utf8JsonWriter json) =>
        json.WriteObjects("classes", model.Classes.ToArray(), linear => LinearModelKind.Instance.Write(linear, json));

    public override MultinomialModel Read(JsonElement json)
    {
        LinearModel[] classes = Array.ConvertAll(json.Items("classes"), LinearModelKind.Instance.Read);
        Require.That(classes.Length >= 2 && classes.All(linear => linear.Columns == classes[0].Columns), $"The classes do not match.");
        return new(classes);
    }
}

internal sealed class MultiResponseKind() : ModelKind<MultiResponseModel>("multi-response")
{
    public override void Write(MultiResponseModel model, Utf8JsonWriter json) =>
        json.WriteObjects("responses", model.Responses.ToArray(), linear => LinearModelKind.Instance.Write(linear, json));

    public override MultiResponseModel Read(JsonElement json)
    {
        LinearModel[] responses = Array.ConvertAll(json.Items("responses"), LinearModelKind.Instance.Read);
        Require.That(responses.Length > 0 && responses.All(linear => linear.Columns == responses[0].Columns), $"The responses do not match.");
        return new(responses);
    }
}

/// <summary>Stores a cross-validation curve inside a model.</summary>
internal static class CurveFormat
{
    public static void WriteCurve(this Utf8JsonWriter json, ValidationCurve curve) => json.WriteObject("cv", () =>
    {
        json.WriteChoice("measure", curve.Measure);
        json.WriteNumber("splits", curve.Splits);
        json.WriteReals("mean", curve.Mean);
        json.WriteReals("se", curve.StandardError);
        json.WriteNumber("best", curve.Best);
        json.WriteNumber("withinOneStandardError", curve.WithinOneStandardError);
    });

    public static ValidationCurve Curve(this JsonElement model, int candidates)
    {
        JsonElement json = model.Child("cv");
        return new(json.Choice<Measure>("measure"), json.Integer("splits"), json.Reals("mean", candidates), json.Reals("se", candidates),
            json.Integer("best", 0, candidates - 1), json.Integer("withinOneStandardError", 0, candidates - 1));
    }
}
