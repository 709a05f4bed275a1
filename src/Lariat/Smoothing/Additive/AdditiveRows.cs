using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The rows of an additive model that have weight, and the weighted least-squares problem that stands for their likelihood.</summary>
internal sealed class AdditiveRows
{
    /// <summary>The columns of <see cref="Dense"/> before those of x.</summary>
    public const int Lead = 2;

    /// <summary>Keeps a row that is fitted perfectly in the problem, with a finite working response.</summary>
    public const double LeastVariance = 1e-13;

    public AdditiveRows(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Family family)
    {
        int[] kept = new int[y.Length];
        for (int i = 0; i < y.Length; i++)
        {
            if (weights.IsEmpty || weights[i] > 0) kept[Count++] = i;
        }

        (Family, X, Dense, Centres) = (family, new(Count, x.Columns), new(Count, Lead + x.Columns), new double[x.Columns]);
        (Y, Priors, Offset, Weights, Residuals) = (new double[Count], new double[Count], new double[Count], new double[Count], new double[Count]);
        for (int i = 0; i < Count; i++)
            (Y[i], Priors[i], Offset[i]) = (y[kept[i]], weights.IsEmpty ? 1 : weights[kept[i]], offset.IsEmpty ? 0 : offset[kept[i]]);
        MatrixCopy.Gather(x, kept.AsSpan(0, Count), X);
        Dense.Column(1).Fill(1);
        double total = Vectors.Sum(Priors);
        for (int j = 0; j < x.Columns; j++)
        {
            Centres[j] = X[0, j] + (Vectors.SumAbout(X[0, j], X.Column(j), Priors) / total);
            Vectors.Add(-Centres[j], X.Column(j), Dense.Column(Lead + j));
        }

        if (!double.IsFinite(Vectors.Dot(Dense.Data, Dense.Data) + Vectors.Dot(Y, Y))) Check.Overflow(x);
    }

    public Family Family { get; }

    public int Count { get; }

    public Matrix X { get; }

    /// <summary>The response of the linear and spline terms, then ones, then x less its <see cref="Centres"/>.</summary>
    public Matrix Dense { get; }

    public double[] Centres { get; }

    public double[] Y { get; }

    /// <summary>The caller's weights.</summary>
    public double[] Priors { get; }

    public double[] Offset { get; }

    /// <summary>The working weights.</summary>
    public double[] Weights { get; }

    /// <summary>The working response less the link.</summary>
    public double[] Residuals { get; }

    /// <summary>Links, offsets included, that are near the data and always finite.</summary>
    public void StartingLinks(Span<double> links)
    {
        Y.CopyTo(links);
        for (int i = 0; i < Count && Family != Family.Gaussian; i++)
            links[i] = Math.Log(Family == Family.Poisson ? Y[i] + 0.1 : ((Priors[i] * Y[i]) + 0.5) / ((Priors[i] * (1 - Y[i])) + 0.5));
    }

    /// <summary>Sets the working weights and residuals from the likelihood's slope and curvature at these links.</summary>
    [MethodImpl(Simd.Hot)]
    public void Linearize(ReadOnlySpan<double> links)
    {
        Span<double> residuals = Residuals, weights = Weights;
        if (Family == Family.Gaussian)
        {
            Vectors.AddScaled(-1, links, Y, residuals);
            Priors.CopyTo(weights);
            return;
        }

        Loops.Map(default(Exp), links, links, residuals);
        for (int i = 0; i < residuals.Length; i++)
        {
            double failure = Family == Family.Poisson ? 1
                : 1 / (1 + residuals[i]), mean = residuals[i] * failure, variance = Math.Max(mean * failure, LeastVariance);
            (residuals[i], weights[i]) = ((Y[i] - mean) / variance, Priors[i] * variance);
        }
    }

    /// <summary>Whether the links, less the offsets, put every row of a binomial response on the side of its class.</summary>
    public bool AreSplitBy(double[] links) => Family == Family.Binomial && Enumerable.Range(0, Count).All(i => Y[i] == (links[i] > Offset[i] ? 1 : 0));

    [MethodImpl(Simd.Hot)]
    public double Deviance(ReadOnlySpan<double> links)
    {
        double sum = 0;
        for (int i = 0; i < links.Length; i++) sum += Priors[i] * Family.Deviance(Y[i], links[i]);
        return Math.Max(0, sum);
    }

    private readonly struct Exp : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Exponentials.Exp(x);
    }
}
