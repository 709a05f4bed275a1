using System.Text.Json;

namespace Lariat.Data;

/// <summary>Stores a family inside a model, with its link and parameter if it has any beyond its defaults.</summary>
internal static class FamilyFormat
{
    /// <summary>Whether a reader of format version 1 would understand it.</summary>
    public static bool FitsVersion1(Likelihood likelihood) => likelihood.Family <= Family.Multinomial && likelihood.Link == likelihood.Traits.DefaultLink;

    public static void WriteFamily(this Utf8JsonWriter json, Likelihood likelihood)
    {
        json.WriteChoice("family", likelihood.Family);
        if (FitsVersion1(likelihood)) return;
        json.WriteChoice("link", likelihood.Link);
        if (likelihood.Traits.Power is { } power) json.WriteReal("power", power);
        if (likelihood.Traits.Theta is { } theta) json.WriteReal("theta", theta);
        if (likelihood.EstimatesTheta) json.WriteBoolean("thetaEstimated", true);
    }

    public static Likelihood Likelihood(this JsonElement json)
    {
        bool isEstimated = json.Has("thetaEstimated") && json.Flag("thetaEstimated");
        Likelihood likelihood = Likelihoods.Of(
            json.Choice<Family>("family"), json.Has("link") ? json.Choice<Link>("link") : null, json.Has("power") ? json.Real("power") : null,
            json.Has("theta") && !isEstimated ? json.Real("theta") : null);
        if (isEstimated) likelihood.SetTheta(json.Real("theta"));
        return likelihood;
    }
}
