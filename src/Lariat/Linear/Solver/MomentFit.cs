namespace Lariat;

/// <summary>Least squares when the rows are gone. With no QR to fall back on, what would keep fewer than about six digits is refused.</summary>
internal static class MomentFit
{
    private const double MostInflation = 1e9;

    // A column of which earlier ones leave no more than this share of its squares is, for all that moments can tell, in their span.
    private const double RoundingShare = 1e-13;
    private const double LeastResidualShare = 1e-10;

    /// <exception cref="ColumnsException">A column is too near the span of earlier ones.</exception>
    public static void Solve(LinearEstimate estimate, Moments moments, bool hasIntercept, Workspace workspace)
    {
        double inflation = Factorize(estimate, moments, hasIntercept, workspace);
        if (!(inflation <= MostInflation) && estimate.Factor.RemoveSpannedColumns(moments, RoundingShare, workspace) > 0)
            inflation = estimate.Factor.SetFromMoments(moments, workspace);
        int coefficients = moments.Predictors + (hasIntercept ? 1 : 0);
        LinearEstimate.CheckRows(moments.Rows >= coefficients || estimate.Factor.Rank < moments.Rows, moments.Rows, coefficients, hasIntercept);
        if (!(inflation <= MostInflation))
        {
            throw new ColumnsException([estimate.Factor.Weakest], name =>
                $"The moments are too ill-conditioned: {name} nearly depends on earlier ones. Leave it out, or fit the rows themselves.");
        }

        SolveFactored(estimate);
    }

    /// <summary>Fits the estimate's own moments, for a caller who has the rows to fall back on. False if they do not suffice.</summary>
    public static bool TryFit(LinearEstimate estimate, bool hasIntercept, Workspace workspace)
    {
        Moments moments = estimate.Moments;
        if (moments.Rows <= moments.Predictors + 1 || !(Factorize(estimate, moments, hasIntercept, workspace) <= MostInflation)) return false;
        SolveFactored(estimate);
        return TrySetDeviance(estimate);
    }

    public static void SetDeviance(LinearEstimate estimate) => Check.That(TrySetDeviance(estimate), "moments",
        $"The fit is so nearly perfect that moments are too ill-conditioned to give its residual variance; fit the rows themselves.");

    /// <summary>Returns the sum of the variance inflation factors.</summary>
    private static double Factorize(LinearEstimate estimate, Moments moments, bool hasIntercept, Workspace workspace)
    {
        moments.CheckUnderflow();
        estimate.Reset(Likelihood.Gaussian, moments.Rows, moments.Predictors, hasIntercept);
        estimate.Factor.RemoveConstantColumns(moments);
        return estimate.Factor.SetFromMoments(moments, workspace);
    }

    private static void SolveFactored(LinearEstimate estimate)
    {
        estimate.Factor.Solve(estimate.Solution);
        estimate.Intercept = Refinement.Intercept(estimate.Factor.Columns, estimate.Solution).Value;
    }

    /// <summary>The residual sum of squares is here a difference of sums as large as the fit's terms.</summary>
    private static bool TrySetDeviance(LinearEstimate estimate)
    {
        LinearFactor factor = estimate.Factor;
        double terms = Math.Pow(factor.Length(factor.Rank), 2);
        for (int j = factor.Columns.Lead; j < factor.Rank; j++) terms += Math.Pow(factor.Length(j) * estimate.Solution[j], 2);
        estimate.Deviance = factor.Effects[^1] * factor.Effects[^1];
        return estimate.Deviance >= LeastResidualShare * terms || estimate.ResidualDegreesOfFreedom == 0;
    }
}
