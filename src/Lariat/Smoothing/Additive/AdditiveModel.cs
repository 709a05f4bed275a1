namespace Lariat;

/// <summary>One term of an <see cref="AdditiveModel"/>: a slope for each of its columns, and for a smooth term a curved part.</summary>
internal sealed record AdditivePart(int FirstColumn, int Columns)
{
    /// <summary>Of a penalised term, whose coefficients follow those of the earlier ones.</summary>
    public SmoothBasis? Basis { get; init; }

    /// <summary>Of a local term: its curved part, and the variance of that.</summary>
    public GridField? Surface { get; init; }
}

/// <summary>A fitted additive model. Smooth terms are straight beyond the data, unless they are cyclic. Nothing that it does allocates.</summary>
public sealed class AdditiveModel : RegressionModel, IHasStandardErrors
{
    private readonly int[] _splineStarts;

    /// <param name="likelihood">The family and the link.</param>
    /// <param name="parts">The terms, which cover the columns in order.</param>
    /// <param name="centres">Each column's mean.</param>
    /// <param name="coefficients">The intercept, the slopes, and each penalised term's coefficients.</param>
    /// <param name="covariance">Theirs at a variance of 1: the lower triangle, row by row.</param>
    /// <param name="sigma">NaN where the family fixes it.</param>
    /// <param name="intervalDegrees">Infinite where the normal applies.</param>
    internal AdditiveModel(Likelihood likelihood, AdditivePart[] parts, double[] centres, double[] coefficients,
        double[] covariance, double sigma, double intervalDegrees)
        : base(centres.Length, likelihood)
    {
        (Parts, Centres, Coefficients, Covariance, Sigma, IntervalDegreesOfFreedom) = (parts, centres, coefficients, covariance, sigma, intervalDegrees);
        _splineStarts = new int[parts.Length];
        for (int term = 0, start = 1 + Columns; term < parts.Length; start += parts[term++].Basis?.Count ?? 0) _splineStarts[term] = start;
    }

    /// <summary>The number of terms. They are numbered from 0 in the order of their columns.</summary>
    public int Terms => Parts.Length;

    /// <inheritdoc/>
    public double Sigma { get; }

    /// <inheritdoc/>
    public double IntervalDegreesOfFreedom { get; }

    internal AdditivePart[] Parts { get; }

    internal double[] Centres { get; }

    internal double[] Coefficients { get; }

    internal double[] Covariance { get; }

    internal double Scale => Likelihood.EstimatesDispersion ? Sigma : 1;

    /// <inheritdoc/>
    public override double PredictLink(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        double link = Coefficients[0];
        for (int term = 0; term < Parts.Length; term++) link += Effect(term, row.Slice(Parts[term].FirstColumn, Parts[term].Columns));
        return link;
    }

    /// <summary>The Bayesian standard error of the link, given the smoothness. A local term's curved part counts as independent of the rest.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double StandardError(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        return Deviation(0, Parts.Length, row, intercept: 1);
    }

    /// <summary>What one term adds to the link, centred on the fitted rows, with its standard error.</summary>
    /// <param name="term">The term's number.</param>
    /// <param name="values">A value for each of the term's own columns.</param>
    /// <exception cref="ArgumentException">There is no such term, or it has another number of columns.</exception>
    public (double Effect, double StandardError) PartialEffect(int term, ReadOnlySpan<double> values)
    {
        Guard.Range(term, 1, Parts.Length);
        Guard.Size(values.Length, Parts[term].Columns);
        return (Effect(term, values), Deviation(term, term + 1, values, intercept: 0));
    }

    /// <summary>The intercept, moved from the columns' means to zero, or else a slope.</summary>
    internal CoefficientRow Coefficient(int index)
    {
        if (index > 0) return new(Coefficients[index], Scale * Math.Sqrt(Covariance[index * (index + 3) / 2]), IntervalDegreesOfFreedom);
        double[] origin = [1, .. Centres.Select(centre => -centre)];
        double variance = Variance(origin, [.. Enumerable.Range(0, origin.Length)]);
        return new(Vectors.Dot(origin, Coefficients.AsSpan(0, origin.Length)), Scale * Math.Sqrt(variance), IntervalDegreesOfFreedom);
    }

    private double Effect(int term, ReadOnlySpan<double> values)
    {
        AdditivePart part = Parts[term];
        double effect = 0;
        for (int k = 0, j = part.FirstColumn; k < values.Length; k++, j++) effect += Coefficients[1 + j] * (values[k] - Centres[j]);
        if (part.Basis is not null) return effect + part.Basis.Evaluate(Coefficients.AsSpan(_splineStarts[term]), values);
        double curved = 0;
        part.Surface?.At(values, new(ref curved));
        return effect + curved;
    }

    /// <summary>The standard error of a run of terms, given the values of their columns.</summary>
    private double Deviation(int from, int to, ReadOnlySpan<double> values, double intercept)
    {
        // A model has at most a few thousand coefficients, and a row meets only a few of each smooth term's.
        int most = Math.Min(Coefficients.Length, 1 + values.Length + (SmoothBasis.MostEntries * (to - from))),
            count = 1, first = from < to ? Parts[from].FirstColumn : 0;
        Span<double> entries = stackalloc double[most], channels = stackalloc double[2];
        Span<int> places = stackalloc int[most];
        (entries[0], places[0]) = (intercept, 0);
        for (int k = 0; k < values.Length; k++, count++) (entries[count], places[count]) = (values[k] - Centres[first + k], 1 + first + k);
        double variance = 0;
        for (int term = from; term < to; term++)
        {
            ReadOnlySpan<double> own = values.Slice(Parts[term].FirstColumn - first, Parts[term].Columns);
            if (Parts[term].Surface is { } surface)
            {
                surface.At(own, channels);
                variance += Math.Max(0, channels[1]);
            }
            else if (Parts[term].Basis is { } basis)
            {
                count += basis.List(own, _splineStarts[term], entries[count..], places[count..]);
            }
        }

        return Scale * Math.Sqrt(variance + Variance(entries[..count], places));
    }

    /// <summary>Of a combination of the coefficients at some rising places.</summary>
    private double Variance(ReadOnlySpan<double> entries, ReadOnlySpan<int> places)
    {
        double variance = 0;
        for (int a = 0; a < entries.Length; a++)
        {
            ReadOnlySpan<double> covariances = Covariance.AsSpan(places[a] * (places[a] + 1) / 2);
            double sum = 0;
            for (int b = 0; b < a; b++) sum += covariances[places[b]] * entries[b];
            variance += entries[a] * ((2 * sum) + (covariances[places[a]] * entries[a]));
        }

        return Math.Max(0, variance);
    }
}
