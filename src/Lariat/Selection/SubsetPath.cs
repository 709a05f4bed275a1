namespace Lariat;

/// <summary>
/// The least-squares fit to one subset of the columns. Below, n counts the rows of positive weight and k the coefficients, intercept
/// included. A criterion is NaN where n = k.
/// </summary>
public sealed class Subset
{
    private readonly int[] _columns;
    private readonly double[] _slopes;
    private readonly double _intercept;
    private readonly int _allColumns;

    internal Subset(int allColumns, int[] columns, double intercept, double[] slopes) =>
        (_allColumns, _columns, _intercept, _slopes) = (allColumns, columns, intercept, slopes);

    /// <summary>The number of columns, the intercept aside.</summary>
    public int Size => _columns.Length;

    /// <summary>The columns, from 0, in increasing order.</summary>
    public ReadOnlySpan<int> Columns => _columns;

    /// <summary>Σ wᵢrᵢ².</summary>
    public double ResidualSumOfSquares { get; internal init; }

    /// <summary>1 − (RSS / (n − k)) / (TSS / (n − 1)); without an intercept, TSS is about zero and has n degrees of freedom.</summary>
    public double AdjustedRSquared { get; internal init; }

    /// <summary>Mallows' RSS / σ² − n + 2k, with σ² from the fit to every column; NaN if that fit leaves no residual.</summary>
    public double Cp { get; internal init; }

    /// <summary>−2·log-likelihood + 2(k + 1), as R's <c>AIC</c>. From moments it lacks the constant −Σ log wᵢ.</summary>
    public double Aic { get; internal init; }

    /// <summary>−2·log-likelihood + (k + 1)·log n, as R's <c>BIC</c>. From moments it lacks the constant −Σ log wᵢ.</summary>
    public double Bic { get; internal init; }

    /// <summary>The fit as a model of all the columns, with zeros for those left out.</summary>
    public LinearModel ToModel()
    {
        double[] coefficients = new double[_allColumns];
        for (int k = 0; k < Size; k++) coefficients[_columns[k]] = _slopes[k];
        return new(_intercept, coefficients);
    }
}

/// <summary>The subset found for each size, and the choice among them. It is immutable.</summary>
public sealed class SubsetPath : IHasCandidates
{
    internal SubsetPath(SubsetMethod method, SubsetCriterion criterion, Subset[] subsets, int[] dependentColumns, ValidationCurve? curve)
    {
        (Method, Criterion, Subsets, DependentColumns, Curve) = (method, criterion, subsets.AsReadOnly(), dependentColumns.AsReadOnly(), curve);
        Best = criterion == SubsetCriterion.CrossValidation ? subsets[curve!.Best] : subsets.MinBy(subset => criterion switch
        {
            SubsetCriterion.Aic => subset.Aic,
            SubsetCriterion.Cp => subset.Cp,
            SubsetCriterion.AdjustedRSquared => -subset.AdjustedRSquared,
            _ => subset.Bic,
        } is var value && double.IsNaN(value) ? double.PositiveInfinity : value)!;
    }

    /// <summary>The search that was run.</summary>
    public SubsetMethod Method { get; }

    /// <summary>The criterion that chose <see cref="Best"/>.</summary>
    public SubsetCriterion Criterion { get; }

    /// <summary>One subset for each size, from 1 or from the number of forced columns.</summary>
    public IReadOnlyList<Subset> Subsets { get; }

    /// <summary>The smallest subset that is best by the criterion.</summary>
    public Subset Best { get; }

    /// <summary>
    /// The columns that are constant or depend on earlier ones; none are listed where there are no more rows than columns. No subset
    /// holds a whole dependency. A backward search starts without these columns; the others may choose them.
    /// </summary>
    public IReadOnlyList<int> DependentColumns { get; }

    /// <summary>The held-out loss of each of <see cref="Subsets"/>; null without folds.</summary>
    public ValidationCurve? Curve { get; }

    Model IHasCandidates.Choose(ChoiceRule rule) => (rule == ChoiceRule.OneStandardError ? Subsets[rule.Among(Curve, 0)] : Best).ToModel();
}
