namespace Lariat;

/// <summary>
/// The problem that <see cref="ElasticNet"/> solves. With weights scaled to sum to 1, β̃ⱼ = βⱼ·sd(xⱼ) and penalty factors vⱼ scaled to
/// sum to p, it minimises ½ Σ wᵢ·devianceᵢ + λ Σ vⱼ (α|β̃ⱼ| + (1 − α) β̃ⱼ² / 2s). These are glmnet's conventions, so its λ carries over.
/// </summary>
public sealed record ElasticNetOptions : FitOptions, IFamilyOptions
{
    /// <summary>The family of the response; Gaussian by default.</summary>
    public Family Family { get; init; }

    /// <summary>The link; by default the family's own.</summary>
    public Link? Link { get; init; }

    /// <summary>The power of the mean in the variance, between 1 and 2, which the Tweedie family needs.</summary>
    public double? Power { get; init; }

    /// <summary>θ, which the negative binomial family needs.</summary>
    public double? Theta { get; init; }

    /// <summary>α, from 0 (ridge) to 1 (the lasso, the default).</summary>
    public double Alpha { get; init; } = 1;

    /// <summary>Values of α for cross-validation to choose among, on shared folds, in place of <see cref="Alpha"/>.</summary>
    public IReadOnlyList<double>? AlphaGrid { get; init; }

    /// <summary>The values of λ, solved in full from the largest to the smallest. Without them a grid is made from the data.</summary>
    public IReadOnlyList<double>? Lambdas { get; init; }

    /// <summary>
    /// The length of a grid made from the data, which is even in log λ from the smallest λ that zeroes every penalised coefficient.
    /// After five values it stops once the deviance ratio passes 0.999 or gains less than 1e-5 of itself.
    /// </summary>
    public int LambdaCount { get; init; } = 100;

    /// <summary>The last λ of a grid made from the data, as a fraction of the first. The default is 0.01 if n &lt; p, else 1e-4.</summary>
    public double? LambdaRatio { get; init; }

    /// <summary>Whether the penalty applies to βⱼ·sd(xⱼ) (the default) or to βⱼ. Coefficients come back in the data's units either way.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>Whether there is an unpenalised intercept (the default). A Cox model never has one.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>Whether s is sd(y) for a Gaussian response, as in glmnet (the default), or 1, as in scikit-learn and the textbooks.</summary>
    public bool ScaleResponse { get; init; } = true;

    /// <summary>
    /// A point has converged when the KKT violation of each column is at most this times λ·min(1, vⱼ). The intercept and unpenalised
    /// columns take the smallest positive vⱼ.
    /// </summary>
    public double Tolerance { get; init; } = 1e-4;

    /// <summary>vⱼ for each column; 0 leaves a column unpenalised, and infinity leaves it out. The default is 1.</summary>
    public IReadOnlyList<double>? PenaltyFactors { get; init; }

    /// <summary>The least value, at most 0, of each coefficient in the data's units; a single entry applies to all.</summary>
    public IReadOnlyList<double>? LowerBounds { get; init; }

    /// <summary>The greatest value, at least 0, of each coefficient in the data's units; a single entry applies to all.</summary>
    public IReadOnlyList<double>? UpperBounds { get; init; }

    /// <summary>
    /// Any number that names each column's group. A group's columns enter together: its share of the α part is λα·v·√(its columns)·‖β̃‖, and they must
    /// have the same penalty factor v. There can be no bounds.
    /// </summary>
    public IReadOnlyList<int>? Groups { get; init; }

    /// <summary>Whether a column's coefficients in all the classes of a multinomial response share one norm, as those of several responses always do.</summary>
    public bool GroupClasses { get; init; }

    /// <summary>
    /// γ, from 0 to 1: each point is γ times the penalised fit plus 1 − γ times the fit to its columns in use without a penalty. Cross-validation
    /// chooses among several. The default is 1.
    /// </summary>
    public IReadOnlyList<double>? Relax { get; init; }

    /// <summary>Whether to divide each penalty factor by the relative size of its column's coefficient in a ridge fit, which each fold makes again.</summary>
    public bool Adaptive { get; init; }

    /// <summary>The path ends before the first λ with more columns in use than this.</summary>
    public int? MaxNonzero { get; init; }

    /// <summary>Chooses <see cref="ElasticNetPath.Best"/>, in place of cross-validation.</summary>
    public PathCriterion? Criterion { get; init; }

    /// <summary>The loss that cross-validation scores held-out rows by.</summary>
    public Measure Measure { get; init; }

    bool IFamilyOptions.TakesSurvival => true;
}
