namespace Lariat;

/// <summary>The distribution of the response, with its canonical link.</summary>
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
}
