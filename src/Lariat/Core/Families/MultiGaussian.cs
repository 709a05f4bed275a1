namespace Lariat;

/// <summary>Several responses, each with a link of its own, whose squared errors add.</summary>
internal sealed class MultiGaussian()
    : Likelihood(Family.MultiGaussian, Link.Identity, new("multi-response", Link.Identity, ResponseRange.Several) { EstimatesDispersion = true })
{
    public override double Mean(double link) => link;

    public override double LinkOf(double mean) => mean;

    public override double Slope(double link) => 1;

    public override double LinkUnit(double mean) => Gaussian.LinkUnit(mean);

    public override (double Slope, double Variance) Describe(double link) => (1, 1);

    /// <summary>That of one response.</summary>
    public override double Deviance(double y, double link) => Gaussian.Deviance(y, link);

    public override double LeastLoss(ReadOnlySpan<double> y, ReadOnlySpan<double> weights) => 0;

    public override double LogLikelihood(ReadOnlySpan<double> y, ReadOnlySpan<double> weights, double deviance) => double.NaN;

    public override double Evaluate(in RowRun rows)
    {
        double loss = 0;
        for (int k = 0, top = 0; k < rows.Classes; k++, top += rows.Stride)
            loss += Gaussian.Evaluate(new(rows.Targets[top..], rows.Weights, rows.Links[top..], rows.Residuals[top..], rows.Curvatures[top..]));
        return loss;
    }
}
