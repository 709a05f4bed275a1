using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>The rows of an additive model that have weight, and the weighted least-squares problem that stands for their likelihood.</summary>
internal sealed class AdditiveRows
{
    // Bounds the working response of a row that is fitted very badly.
    private const double LongestResidual = 1e13;

    // A mean this many typical deviations from the median is one far row's doing, and centring on it would cost the others their digits.
    private const double FarMean = 1e3;
    private const int SampledRows = 101;

    public AdditiveRows(Observations data, Likelihood likelihood, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> kept = workspace.Take<int>(data.Y.Length);
        for (int i = 0; i < kept.Length; i++)
        {
            if (data.Weights.IsEmpty || data.Weights[i] > 0) kept[Count++] = i;
        }

        ChosenRows rows = Count < kept.Length ? new(kept[..Count]) : new(0, Count);
        AllColumns = [.. Enumerable.Range(0, data.X.Columns)];
        (Likelihood, X) = (likelihood, data.X.Select(AllColumns, rows.List, workspace));
        (Y, Priors) = (rows.Pick(data.Y, workspace).ToArray(), rows.Pick(data.AllWeights(workspace), workspace).ToArray());
        Offset = data.Offset.IsEmpty ? new double[Count] : rows.Pick(data.Offset, workspace).ToArray();
        (Weights, Residuals, Response) = (new double[Count], new double[Count], new double[Count]);
        (Centres, Shifts) = (new double[X.Columns], new double[X.Columns]);
        Centre(workspace);
        Mean = NullModel.Mean(likelihood, Y, Priors);
    }

    public Likelihood Likelihood { get; }

    public int Count { get; }

    public ColumnMatrix X { get; }

    public int[] AllColumns { get; }

    /// <summary>What the model takes off each column.</summary>
    public double[] Centres { get; }

    /// <summary>The part of each centre that is taken off entry by entry: all of it, or none for a sparse column.</summary>
    public double[] Shifts { get; }

    public double[] Y { get; }

    /// <summary>That of the response, inside the link's domain.</summary>
    public double Mean { get; }

    /// <summary>The caller's weights.</summary>
    public double[] Priors { get; }

    public double[] Offset { get; }

    /// <summary>The working weights.</summary>
    public double[] Weights { get; }

    /// <summary>The working response less the link.</summary>
    public double[] Residuals { get; }

    /// <summary>The response of the linear and spline terms.</summary>
    public double[] Response { get; }

    public double[] Row(int row) => Array.ConvertAll(AllColumns, column => X.At(row, column));

    /// <summary>Links, offsets included, that are near the data and inside the link's domain.</summary>
    public void StartingLinks(Span<double> links)
    {
        Y.CopyTo(links);
        double share = Likelihood.IsCanonical ? 0.1 : 0.5, ofMean = Likelihood.LinkOf(Mean);
        for (int i = 0; i < Count && !Likelihood.IsQuadratic; i++)
        {
            double near = Likelihood.IsBinary ? ((Priors[i] * Y[i]) + 0.5) / (Priors[i] + 1) : Y[i] + (share * (Mean - Y[i]));
            links[i] = Likelihood.LinkOf(near) is var link && double.IsFinite(link) && near * Mean > 0 ? link : ofMean;
        }
    }

    /// <summary>Sets the working weights and residuals from the likelihood's slope and expected curvature at these links.</summary>
    [MethodImpl(Simd.Hot)]
    public void Linearize(ReadOnlySpan<double> links)
    {
        Span<double> residuals = Residuals, weights = Weights;
        Likelihood.Evaluate(new(Y, Priors, links, residuals, weights) { IsExpected = true });
        double leastShare = Likelihood.IsQuadratic ? 0 : 1 / (LongestResidual * Likelihood.LinkUnit(Mean));
        for (int i = 0; i < residuals.Length; i++)
        {
            weights[i] = double.MaxNative(double.MaxNative(weights[i], leastShare * Math.Abs(residuals[i])), 1e-300);
            residuals[i] /= weights[i];
        }
    }

    /// <summary>Whether the links, less the offsets, put every row on the side that it can escape to.</summary>
    public bool AreSplitBy(double[] links) =>
        Likelihood.IsBinary && Enumerable.Range(0, Count).All(i => Likelihood.Escape(Y[i]) * (links[i] - Offset[i] - Likelihood.LinkOf(0.5)) > 0);

    /// <summary>The deviance is infinite if some link is outside the domain.</summary>
    public (double Deviance, double Pearson) Misfit(ReadOnlySpan<double> links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> residuals = workspace.Doubles(Count), curvatures = workspace.Doubles(Count);
        double loss = Likelihood.Evaluate(new(Y, Priors, links, residuals, curvatures) { IsExpected = true });
        return (Math.Max(0, 2 * (loss - Likelihood.LeastLoss(Y, Priors))), Likelihood.Pearson(residuals, curvatures));
    }

    /// <summary>That of one mean for every row.</summary>
    public double ConstantDeviance(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> links = workspace.Doubles(Count);
        links.Fill(Likelihood.LinkOf(Mean));
        return Misfit(links, workspace).Deviance;
    }

    private void Centre(Workspace workspace)
    {
        Span<double> shares = workspace.Doubles(Count), variances = workspace.Doubles(X.Columns), sample = workspace.Doubles(Math.Min(Count, SampledRows));
        Vectors.Scale(1 / Vectors.Sum(Priors), Priors, shares);
        ColumnMoments.Compute(X, shares, Centres, variances, workspace);
        if (!double.IsFinite(Vectors.Sum(variances) + Vectors.Dot(Centres, Centres) + Vectors.Dot(Y, Y))) Check.Overflow(X);
        for (int j = 0; j < X.Columns; j++)
        {
            if (ColumnMoments.StaysSparse(X, j, Centres[j], variances[j])) continue;
            for (int k = 0; k < sample.Length; k++) sample[k] = X.At((int)((long)k * Count / sample.Length), j);
            double median = OrderStatistics.Median(sample, workspace);
            foreach (ref double value in sample) value = Math.Abs(value - median);
            double spread = OrderStatistics.Median(sample, workspace);
            if (spread > 0 && Math.Abs(Centres[j] - median) > FarMean * spread) Centres[j] = median;
            Shifts[j] = Centres[j];
        }
    }
}
