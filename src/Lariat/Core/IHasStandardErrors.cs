namespace Lariat;

/// <summary>A regression model that knows how uncertain its predictions are, which is what intervals are made from.</summary>
public interface IHasStandardErrors
{
    /// <summary>The estimated standard deviation of a response of weight 1 about its mean; NaN where the family fixes it.</summary>
    double Sigma { get; }

    /// <summary>The degrees of freedom of the t distribution for intervals; infinite where the normal applies.</summary>
    double IntervalDegreesOfFreedom { get; }

    /// <summary>The standard error of the prediction for a row, on the link scale.</summary>
    double StandardError(ReadOnlySpan<double> row);
}
