namespace Lariat;

/// <summary>A way to choose λ without cross-validation: the least deviance plus a charge for each degree of freedom.</summary>
public enum PathCriterion
{
    /// <summary>Akaike's, which charges 2.</summary>
    Aic,

    /// <summary>Schwarz's, which charges log n; for a Cox model n counts the events.</summary>
    Bic,
}

internal static class Criteria
{
    /// <summary>Where the dispersion is not known the deviance enters as n times its log. It is given for weights that sum to 1.</summary>
    public static double Of(PathCriterion criterion, PathData data, double meanDeviance, double degreesOfFreedom)
    {
        (double count, double weight) = data.SampleSize;
        double deviance = Math.Max(meanDeviance, double.Epsilon) * weight;
        bool isScaled = data.Likelihood is { EstimatesDispersion: true, Traits.Theta: null };
        return (isScaled ? count * data.Responses * Math.Log(deviance) : deviance)
            + (degreesOfFreedom * (criterion == PathCriterion.Aic ? 2 : Math.Log(count)));
    }
}
