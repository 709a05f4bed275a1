namespace Lariat;

/// <summary>Options that have been checked and copied, so that a caller who changes a list later changes nothing here.</summary>
internal sealed class PathSettings
{
    private const int MostLambdas = 100_000;

    // Within this, a lasso can be strong enough for the least factor without overflowing at the greatest.
    private const double WidestFactorRatio = 1e100;

    private readonly double[]? _grid;
    private readonly double[] _single = new double[1];
    private readonly double[]? _factors;
    private readonly double[] _lower;
    private readonly double[] _upper;

    public PathSettings(ElasticNetOptions options)
    {
        (Options, Likelihood) = (options, options.Likelihood());
        Alphas = options.AlphaGrid?.ToArray() ?? [options.Alpha];
        Lambdas = _grid = options.Lambdas?.OrderDescending().ToArray();
        (_factors, _lower, _upper) = (options.PenaltyFactors?.ToArray(), [.. options.LowerBounds ?? [double.NegativeInfinity]],
            [.. options.UpperBounds ?? [double.PositiveInfinity]]);
        Relaxes = options.Relax?.Distinct().OrderDescending().ToArray() ?? [1];
        Require(options.Relax, "relax", relax => relax is >= 0 and <= 1, "between 0 and 1");
        Require([options.MaxNonzero ?? 0], "most nonzero columns", count => count >= 0, "at least 0");
        Check.That(options.Criterion is null or PathCriterion.Aic or PathCriterion.Bic, nameof(options), $"{options.Criterion} is not a criterion.");
        Check.That(!options.GroupClasses || Likelihood.HasSeveralLinks, nameof(options),
            $"ElasticNetOptions.GroupClasses is for the classes of a multinomial response, but a {Likelihood.Traits.Name} one has a single link.");
        Require(Alphas, "alpha", alpha => alpha is >= 0 and <= 1, "between 0 and 1");
        Require(options.Lambdas, "lambda", lambda => lambda is >= 0 and < double.PositiveInfinity, "finite and not negative");
        Require(_factors, "penalty factor", factor => factor >= 0, "at least 0");
        Require(_lower, "lower bound", bound => bound <= 0, "at most 0");
        Require(_upper, "upper bound", bound => bound >= 0, "at least 0");
        Require([options.Tolerance], "tolerance", tolerance => tolerance is > 0 and < 1, "above 0 and below 1");
        Require([options.LambdaCount], "lambda count", count => count is >= 1 and <= MostLambdas, "between 1 and 100,000");
        Require([options.LambdaRatio ?? 0.5], "lambda ratio", ratio => ratio is > 0 and < 1, "above 0 and below 1");
        HeldOutRows.CheckSuits(options.Measure, Likelihood);
        HasBounds = _lower.Concat(_upper).Any(double.IsFinite);
        Check.That(!HasBounds || (options.Groups is null && !JoinsClasses), nameof(options),
            $"Bounds on coefficients cannot be combined with groups of columns, grouped classes or several responses.");
        if (_factors is null) return;
        ScaleFactors(_factors);
        HasUnpenalized = _factors.Contains(0);
        SmallestFactor = _factors.Where(factor => factor > 0).Append(1).Min();
    }

    public ElasticNetOptions Options { get; }

    public Likelihood Likelihood { get; }

    public double[] Alphas { get; }

    /// <summary>The values of γ, largest first, so that ties favour the more shrunken fit.</summary>
    public double[] Relaxes { get; }

    /// <summary>Whether a column's coefficients in all classes or responses share a norm.</summary>
    public bool JoinsClasses => Options.GroupClasses || Likelihood is { HasSeveralLinks: true, IsQuadratic: true };

    /// <summary>The caller's grid, largest first.</summary>
    public double[]? Lambdas { get; private set; }

    public int MostPoints => Lambdas?.Length ?? Options.LambdaCount;

    public bool HasUnpenalized { get; }

    public bool HasBounds { get; }

    /// <summary>A Cox model has none: its baseline hazard takes up any constant.</summary>
    public bool HasIntercept => Options.Intercept && !Likelihood.IsSurvival;

    /// <summary>Whether a column's mean has no effect on the fit.</summary>
    public bool IsCentred => Options.Intercept || Likelihood.IsSurvival;

    /// <summary>The smallest positive penalty factor, or 1 if that is less.</summary>
    public double SmallestFactor { get; } = 1;

    /// <summary>Infinite for a column that is left out.</summary>
    public double Factor(int column) => _factors is null ? 1 : _factors[column];

    public double Lower(int column) => _lower[_lower.Length == 1 ? 0 : column];

    public double Upper(int column) => _upper[_upper.Length == 1 ? 0 : column];

    /// <summary>Puts one λ in place of the grid, or with none puts the grid back.</summary>
    public void UseOnly(double? lambda) => (Lambdas, _single[0]) = (lambda is null ? _grid : _single, lambda ?? 0);

    /// <summary>For a path that is not cross-validated.</summary>
    public void CheckNothingToChoose()
    {
        Check.That(Alphas.Length == 1, "options", $"A path has one alpha; choosing among several takes cross-validation.");
        Check.That(Relaxes.Length == 1, "options", $"A path has one value of relax; choosing among several takes cross-validation.");
    }

    public void CheckColumns(int columns)
    {
        Check.That(columns > 0, "x", $"A path needs at least one predictor.");
        Check.That(_factors is null || _factors.Length == columns, "options", $"There are {_factors!.Length} penalty factors, but {columns} columns.");
        Check.That(_lower.Length == 1 || _lower.Length == columns, "options", $"There are {_lower.Length} lower bounds, but {columns} columns.");
        Check.That(_upper.Length == 1 || _upper.Length == columns, "options", $"There are {_upper.Length} upper bounds, but {columns} columns.");
    }

    /// <summary>Makes the factors sum to their number, an infinite one counting as 1.</summary>
    private static void ScaleFactors(double[] factors)
    {
        double[] counted = [.. factors.Where(factor => factor > 0).Select(factor => double.IsFinite(factor) ? factor : 1)];
        Check.That(counted.Length > 0, "options", $"Every penalty factor is 0; at least one column must be penalised.");
        double largest = counted.Max();
        Check.That(largest / counted.Min() <= WidestFactorRatio, "options",
            $"The penalty factors run from {counted.Min()} to {largest}, more than {WidestFactorRatio} apart; use 0 or infinity for the extremes.");
        double mean = counted.Sum(factor => factor / largest) / factors.Length;
        foreach (ref double factor in factors.AsSpan()) factor = factor / largest / mean;
    }

    private static void Require(IReadOnlyList<double>? values, string name, Func<double, bool> isValid, string rule)
    {
        Check.That(values is not { Count: 0 }, "options", $"The list of {name} values is empty.");
        for (int i = 0; i < values?.Count; i++)
            Check.That(isValid(values[i]), "options",
                $"The {name}{(values.Distinct().Count() > 1 ? $" in position {i + 1}" : "")} is {values[i]}, but must be {rule}.");
    }
}
