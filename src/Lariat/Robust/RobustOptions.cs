namespace Lariat;

/// <summary>A way of fitting a line that outliers have limited say in. Below, u is a residual over the scale.</summary>
public enum RobustMethod
{
    /// <summary>Huber's M-estimator: ψ(u) = u up to k = 1.345, and constant beyond. It resists outlying responses, but not outlying predictors.</summary>
    Huber,

    /// <summary>Hampel's M-estimator: ψ rises up to a = 2, is level up to b = 4, and falls to zero at c = 8.</summary>
    Hampel,

    /// <summary>Tukey's M-estimator: ψ(u) = u·(1 − (u/c)²)² up to c = 4.685, and zero beyond.</summary>
    Bisquare,

    /// <summary>Minimises the sum of the h = ⌊(n + p + 1)/2⌋ smallest squared residuals.</summary>
    LeastTrimmedSquares,

    /// <summary>Minimises the h-th smallest squared residual, where h = ⌊(n + 1)/2⌋.</summary>
    LeastMedianOfSquares,

    /// <summary>
    /// The MM-estimator, as R's lmrob: a bisquare S-estimate of 50% breakdown, then the bisquare with c = 4.685061 at its scale, which is
    /// 95% efficient for normal errors. It resists outlying predictors too, and has standard errors.
    /// </summary>
    MM,
}

/// <summary>Where an M-estimator's iterations begin.</summary>
public enum RobustStart
{
    /// <summary>At the least-squares fit, as in R.</summary>
    LeastSquares,

    /// <summary>At the least-trimmed-squares fit, so that a redescending ψ also resists outlying predictors.</summary>
    Trimmed,
}

/// <summary>The estimator that <see cref="RobustRegression"/> computes.</summary>
public sealed record RobustOptions : FitOptions
{
    /// <summary>The method; Huber's by default.</summary>
    public RobustMethod Method { get; init; }

    /// <summary>The constants of ψ in place of the usual ones: k for Huber's, c for the bisquare and MM's last stage, and a ≤ b &lt; c for Hampel's.</summary>
    public IReadOnlyList<double>? Tuning { get; init; }

    /// <summary>Where an M-estimator begins. MM always begins at its S-estimate.</summary>
    public RobustStart Start { get; init; }

    /// <summary>Whether there is an intercept (the default).</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>The share of the rows that a trimmed fit keeps, from 0.5 to 1: h = ⌊share·n⌋, or the method's own h if that is more.</summary>
    public double KeptShare { get; init; } = 0.5;

    /// <summary>The number of random starts of a trimmed fit (3,000 by default) or of MM (1,000). Where the rows are subsampled the default is 500.</summary>
    public int? Starts { get; init; }

    /// <summary>The seed of those starts.</summary>
    public long Seed { get; init; } = 1;

    /// <summary>
    /// An M-estimate has converged when a step changes the fitted values, in root mean square, and the scale by at most this times the
    /// scale.
    /// </summary>
    public double Tolerance { get; init; } = 1e-10;

    /// <summary>The most steps that an M-estimator takes, or each of MM's two stages.</summary>
    public int MaxIterations { get; init; } = 2000;

    /// <summary>The loss that cross-validation scores held-out rows by.</summary>
    public Measure Measure { get; init; }

    internal bool IsTrimmed => Method is RobustMethod.LeastTrimmedSquares or RobustMethod.LeastMedianOfSquares;

    /// <summary>h, for a trimmed fit or a trimmed start. Keeping no more rows than coefficients would make every plane through them optimal.</summary>
    internal int KeptRows(int rows, int coefficients) =>
        Math.Max(Math.Max((int)((rows + (Method == RobustMethod.LeastMedianOfSquares ? 1L : coefficients + 1L)) / 2), coefficients + 1),
            (int)((KeptShare * rows) + 1e-9));

    /// <summary>Checks every option, and returns the constants of ψ.</summary>
    internal double[] Validate()
    {
        const string Name = "options";
        Check.That(Enum.IsDefined(Method) && Enum.IsDefined(Start), Name, $"The method or the start is not one that exists.");
        Check.That(KeptShare is >= 0.5 and <= 1, Name, $"The share of rows to keep is {KeptShare}, but must be between 0.5 and 1.");
        Check.That(Starts is null or (>= 1 and <= 10_000_000), Name, $"The number of starts is {Starts}, but must be between 1 and 10,000,000.");
        Check.That(Tolerance is > 0 and < 1, Name, $"The tolerance is {Tolerance}, but must be above 0 and below 1.");
        Check.That(MaxIterations >= 1, Name, $"The limit on iterations is {MaxIterations}, but must be at least 1.");
        double[] usual = Method switch
        {
            RobustMethod.Huber => [1.345],
            RobustMethod.Hampel => [2, 4, 8],
            RobustMethod.Bisquare => [4.685],
            RobustMethod.MM => [4.685061],
            _ => [],
        };
        double[] tuning = Tuning?.ToArray() ?? usual;
        Check.That(tuning.Length == usual.Length, Name, $"{Method} takes {usual.Length} tuning constant{(usual.Length == 1 ? "" : "s")}, not {tuning.Length}.");
        foreach (double constant in tuning)
            Check.That(constant is > 1e-100 and < 1e100, Name, $"A tuning constant is {constant}, but must be positive and finite.");
        Check.That(tuning is not [var a, var b, var c] || (a <= b && b < c), Name, $"Hampel's tuning constants must be in order: a ≤ b < c.");
        Check.That(Method != RobustMethod.MM || tuning[0] >= BisquareScale.Tuning, Name,
            $"MM's tuning constant is {tuning[0]}, but must be at least its S-estimate's, {BisquareScale.Tuning}, to keep the breakdown point.");
        return tuning;
    }
}
