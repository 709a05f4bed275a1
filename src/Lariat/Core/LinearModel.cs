using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>link = intercept + Σ coefficientⱼ·xⱼ, in the data's units. Predicting allocates nothing.</summary>
public class LinearModel : RegressionModel
{
    private readonly double[] _coefficients;

    internal LinearModel(double intercept, ReadOnlySpan<double> coefficients, Likelihood? likelihood = null)
        : base(coefficients.Length, likelihood ?? Likelihood.Gaussian)
    {
        Check.That(double.IsFinite(intercept), nameof(intercept), $"intercept is {intercept}, but must be finite.");
        Check.Finite(coefficients);
        (Intercept, _coefficients) = (intercept, coefficients.ToArray());
    }

    /// <summary>The link when every predictor is zero.</summary>
    public double Intercept { get; }

    /// <summary>The change in the link for one unit of each predictor.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients;

    /// <summary>A model with the given coefficients, which are copied.</summary>
    /// <remarks>It has the family's own link. A Tweedie family is given a power of 1.5, and a negative binomial a θ of 1, which no prediction uses.</remarks>
    /// <exception cref="ArgumentException">A number is not finite, or the family has several linear predictors.</exception>
    public static LinearModel Of(double intercept, ReadOnlySpan<double> coefficients, Family family = Family.Gaussian) =>
        new(intercept, coefficients, Likelihoods.Of(family));

    /// <summary>The same coefficients under another link.</summary>
    /// <exception cref="ArgumentException">The link does not suit the family.</exception>
    public LinearModel WithLink(Link link) => new(Intercept, _coefficients, Likelihoods.Of(Family, link, Likelihood.Traits.Power, Likelihood.Traits.Theta));

    /// <inheritdoc/>
    public sealed override double PredictLink(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        return Intercept + Vectors.PortableDot(_coefficients, row);
    }

    /// <summary>The link for a sparse row, given the columns (from 0) and the values of its non-zero entries.</summary>
    /// <exception cref="ArgumentException">The spans differ in length, or a column is out of range.</exception>
    public double PredictLink(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        Guard.Size(values.Length, columns.Length);
        double sum = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            Guard.Range(columns[k], 1, Columns, nameof(columns));
            sum += _coefficients[columns[k]] * values[k];
        }

        return Intercept + sum;
    }

    /// <summary>Writes one row's link under each of some models. The links may overwrite the row.</summary>
    internal static void PredictEach(LinearModel[] models, ReadOnlySpan<double> row, Span<double> links)
    {
        Guard.Size(links.Length, models.Length);
        using var source = new Unaliased(row, MatrixView.FromColumn(links));
        for (int k = 0; k < models.Length; k++) links[k] = models[k].PredictLink(source.Span);
    }

    [MethodImpl(Simd.Hot)]
    internal sealed override double PredictEntries(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        EntrySum sum = default;
        for (int k = 0; k < columns.Length; k++) sum = sum.Add(new(_coefficients, columns[k]), values[k]);
        return Intercept + sum.Total;
    }

    internal sealed override void PredictLinks(MatrixView x, Span<double> links)
    {
        CheckSizes(x.Rows, x.Columns, links);
        PortableProducts.Of(x, _coefficients, links, Scratch);
        Vectors.Add(Intercept, links, links);
    }

    internal sealed override void PredictLinks(SparseMatrix x, Span<double> links)
    {
        PortableProducts.Of(x, _coefficients, links, Scratch);
        Vectors.Add(Intercept, links, links);
    }

    internal sealed override void PredictLinks(ColumnMatrix x, Span<double> links)
    {
        CheckSizes(x.Rows, x.Columns, links);
        PortableProducts.Of(x, _coefficients, links, Scratch);
        Vectors.Add(Intercept, links, links);
    }
}
