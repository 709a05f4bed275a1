namespace Lariat;

/// <summary>The distribution of the response. Each has a default <see cref="Link"/>, which is R's.</summary>
public enum Family
{
    /// <summary>Any number; identity link.</summary>
    Gaussian,

    /// <summary>0 or 1, or a proportion between them; logit link.</summary>
    Binomial,

    /// <summary>A count, or any number that is not negative; log link.</summary>
    Poisson,

    /// <summary>A class numbered from 0; softmax link.</summary>
    Multinomial,

    /// <summary>A positive number whose variance grows as the square of its mean; inverse link.</summary>
    Gamma,

    /// <summary>A positive number whose variance grows as the cube of its mean; inverse-square link.</summary>
    InverseGaussian,

    /// <summary>Zero or a positive number, whose variance grows as a given power of its mean; log link.</summary>
    Tweedie,

    /// <summary>A count with variance μ + μ²/θ; log link.</summary>
    NegativeBinomial,

    /// <summary><see cref="Poisson"/> with an estimated dispersion.</summary>
    QuasiPoisson,

    /// <summary><see cref="Binomial"/> with an estimated dispersion.</summary>
    QuasiBinomial,

    /// <summary>A time to an event, given as <see cref="SurvivalTimes"/>; the link is the log of the relative hazard.</summary>
    Cox,

    /// <summary>Several <see cref="Gaussian"/> responses, given as a matrix, whose paths use the same columns.</summary>
    MultiGaussian,
}
