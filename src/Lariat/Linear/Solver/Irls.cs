namespace Lariat;

/// <summary>Iteratively reweighted least squares, which under a canonical link is Newton's method.</summary>
internal static class Irls<TLoss> where TLoss : ILoss
{
    // A step that would take less than this fraction off the deviance has nothing left to gain.
    private const double Stalled = 1e-10;

    public static void Fit(
        LinearEstimate estimate, MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset,
        GlmOptions options, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var rows = new GlmRows<TLoss>(y, weights, offset, workspace);
        LinearFactor factor = estimate.Factor;
        (double least, double saturated) = Saturated(estimate.Family, y, rows.Weights);
        estimate.Weight = Vectors.Sum(rows.Weights);

        // Standard errors, and so the tolerance, are taken for weights that average 1.
        double unit = estimate.Weight / estimate.Rows, level = FitNull(ref rows, estimate, y, unit), previous = double.PositiveInfinity;
        estimate.NullDeviance = Math.Max(0, 2 * (rows.Loss - least));
        Span<double> steps = workspace.Doubles(x.Columns + 1), oldShifts = workspace.Zeros(x.Columns);
        if (options.Intercept) estimate.Solution[0] = level;
        for (estimate.Converged = false; !estimate.Converged && !estimate.Separated && estimate.Iterations < options.MaxIterations; estimate.Iterations++)
        {
            var data = new WeightedRows(x, y, rows.RootWeights);
            estimate.Moments.Set(data, [], workspace);
            factor.Set(estimate.Moments, data, [], estimate.Iterations == 0 ? options.RankTolerance : null, workspace);
            ShiftedColumns z = factor.Columns;
            Span<double> solution = estimate.Solution, step = steps[..z.Size];
            for (int k = 0; k < z.Kept.Length && z.Lead > 0; k++) solution[0] += (z.Shifts[z.Kept[k]] - oldShifts[z.Kept[k]]) * solution[1 + k];
            z.Shifts.CopyTo(oldShifts);

            z.Project(x, rows.Residuals, step, workspace);
            double decrement = factor.Step(step);
            if (Vectors.IndexOfNonFinite(step) >= 0) break;
            z.Multiply(x, step, rows.Direction, workspace);

            // Ill-conditioning can put the rounding of the gradient above the tolerance; the steps then stop shrinking.
            bool stalled = decrement <= Stalled * ((2 * (rows.Loss - least)) + (0.1 * unit));
            estimate.Converged = (decrement <= options.Tolerance * options.Tolerance * unit || (stalled && decrement >= previous)) && rows.IsSettled();
            estimate.Separated = stalled && !estimate.Converged && Separation.Shows(estimate.Family, y, rows.Weights, rows.Direction);
            if (estimate.Separated) Separation.Blame(x, y, rows.Weights, estimate, step);
            else Vectors.AddScaled(rows.Search(decrement), step, solution);
            previous = decrement;
            options.Progress?.Report(1 - Math.Pow(0.7, estimate.Iterations + 1));
        }

        estimate.Intercept = Refinement.Intercept(factor.Columns, estimate.Solution).Value;
        estimate.Deviance = Math.Max(0, 2 * (rows.Loss - least));
        estimate.LogLikelihood = saturated - (estimate.Deviance / 2);
        estimate.Finish();
        options.Progress?.Report(1);
    }

    /// <summary>Fits the intercept alone, if there is one, and returns it.</summary>
    private static double FitNull(ref GlmRows<TLoss> rows, LinearEstimate estimate, ReadOnlySpan<double> y, double unit)
    {
        double mean = Math.Clamp(Vectors.Dot(y, rows.Weights) / estimate.Weight, 1e-12, estimate.Family == Family.Binomial ? 1 - 1e-12 : double.MaxValue);
        double level = estimate.Factor.HasIntercept ? TLoss.Link(mean) - (Vectors.Dot(rows.Links, rows.Weights) / estimate.Weight) : 0;
        rows.Direction.Fill(1);
        rows.Move(level);
        Check.That(rows.Loss < 1e290, "offset", $"The offset or the response is so large that the likelihood overflows; an exposure enters as its log.");
        for (int iteration = 0; iteration < 1000 && estimate.Factor.HasIntercept; iteration++)
        {
            double gradient = Vectors.Sum(rows.Residuals), step = Math.Clamp(gradient / Vectors.Dot(rows.RootWeights, rows.RootWeights), -30, 30);
            if (gradient * step <= 1e-12 * unit || Math.Abs(step) < 1e-12) break;
            rows.Direction.Fill(step);
            level += step * rows.Search(gradient * step);
        }

        return level;
    }

    /// <summary>The loss and the log-likelihood of a perfect fit. A binomial row's weight is its number of trials.</summary>
    private static (double Loss, double LogLikelihood) Saturated(Family family, ReadOnlySpan<double> y, ReadOnlySpan<double> weights)
    {
        double loss = 0, logLikelihood = 0;
        for (int i = 0; i < y.Length; i++)
        {
            double w = weights[i];
            if (w == 0 || y[i] == 0 || (family == Family.Binomial && y[i] == 1)) continue;
            loss += w * TLoss.Least(y[i]);
            logLikelihood += family == Family.Poisson ? w * AtMean(y[i]) : AtMean(w * y[i]) + AtMean(w * (1 - y[i])) - AtMean(w);
        }

        return (loss, logLikelihood);
    }

    /// <summary>The log of the Poisson probability of a count that equals its mean.</summary>
    private static double AtMean(double count) => (-0.5 * Math.Log(Math.Tau * count)) - Gamma.StirlingError(count);
}
