namespace Lariat;

/// <summary>Tells when a GLM's likelihood has no maximum, and which columns are to blame.</summary>
internal static class Separation
{
    /// <summary>
    /// Whether a direction of the links improves some rows for ever and harms none: it may only fall where y is 0 and only rise where
    /// a binomial y is 1. Newton's steps turn into such a direction when there is one, each moving some link by 1 or more.
    /// </summary>
    public static bool Shows(Family family, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> direction)
    {
        double gain = 0, harm = 0;
        for (int i = 0; i < y.Length; i++)
        {
            if (weights[i] == 0) continue;
            double towards = y[i] == 0 ? -direction[i] : family == Family.Binomial && y[i] == 1 ? direction[i] : -Math.Abs(direction[i]);
            (gain, harm) = (Math.Max(gain, towards), Math.Max(harm, -towards));
        }

        return gain > 0.5 && harm <= 1e-6 * gain;
    }

    /// <summary>Lists a column that splits the classes alone, or else those that take a real part in the step.</summary>
    public static void Blame(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, LinearEstimate estimate, Span<double> step)
    {
        ShiftedColumns z = estimate.Factor.Columns;
        Span<double> parts = step[z.Lead..];
        for (int k = 0; k < parts.Length; k++)
        {
            (double Low, double High) events = (double.PositiveInfinity, double.NegativeInfinity), others = events;
            for (int i = 0; i < y.Length; i++)
            {
                double value = x.At(i, z.Kept[k]);
                if (weights[i] > 0 && y[i] > 0) events = (Math.Min(events.Low, value), Math.Max(events.High, value));
                if (weights[i] > 0 && (y[i] < 1 || estimate.Family != Family.Binomial)) others = (Math.Min(others.Low, value), Math.Max(others.High, value));
            }

            if (z.Lead > 0 && (events.Low > events.High || others.Low > others.High)) return;
            if (z.Lead > 0 && (events.Low > others.High || events.High < others.Low))
            {
                estimate.SeparatingColumns.Add(z.Kept[k]);
                return;
            }

            double low = Math.Min(events.Low, others.Low), high = Math.Max(events.High, others.High);
            parts[k] *= z.Lead > 0 ? high - low : Math.Max(high, -low);
        }

        double largest = Vectors.MaxAbs(parts);
        for (int k = 0; k < parts.Length; k++)
        {
            if (Math.Abs(parts[k]) > 1e-3 * largest) estimate.SeparatingColumns.Add(z.Kept[k]);
        }
    }
}
