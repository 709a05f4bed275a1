namespace Lariat;

/// <summary>The function of the mean μ that a model's linear predictor equals.</summary>
public enum Link
{
    /// <summary>μ.</summary>
    Identity,

    /// <summary>log μ.</summary>
    Log,

    /// <summary>log(μ / (1 − μ)), for a proportion.</summary>
    Logit,

    /// <summary>Φ⁻¹(μ), for a proportion.</summary>
    Probit,

    /// <summary>log(−log(1 − μ)), for a proportion.</summary>
    ComplementaryLogLog,

    /// <summary>1/μ, for anything but a proportion.</summary>
    Inverse,

    /// <summary>√μ.</summary>
    SquareRoot,

    /// <summary>1/μ², for anything but a proportion.</summary>
    InverseSquare,
}
