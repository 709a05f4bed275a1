namespace Lariat;

/// <summary>Yohai's (1987) MM-estimate: a bisquare M-estimate that starts at an S-estimate and keeps its scale, and so its breakdown point.</summary>
internal sealed class MmEstimator(ScaledDesign design, double tuning, RobustOptions options, Workspace workspace)
{
    public RobustSolution Solve()
    {
        RobustSolution start = new SEstimator(design, options, workspace).Solve();
        if (start.Scale == 0) return start;
        var estimator = new MEstimator<BisquareInfluence>(design, new(tuning), options with { Progress = null }, workspace)
        {
            ScaleRule = (_, _, _) => start.Scale,
        };
        RobustSolution final = estimator.Solve(start.Coefficients);
        return final with
        {
            RelativeRoot = Sandwich(estimator, final, start.Residuals),
            Iterations = start.Iterations + final.Iterations,
            Converged = start.Converged && final.Converged,
        };
    }

    /// <summary>
    /// A root of H⁻¹MH⁻¹, which times s² is the covariance of Croux, Dhaene and Hoorelbeke (2003) that allows for skewed and unequal
    /// errors. H = Σ ψ′zzᵀ, and M = Σ (ψz − ρa)(ψz − ρa)ᵀ − n·aaᵀ/4, where a = Σ ψ′uz / Σ ρ′u carries the error in the scale; ψ is
    /// taken at the final residuals and ρ at the S-estimate's. Null if H is singular.
    /// </summary>
    private Matrix? Sandwich(MEstimator<BisquareInfluence> estimator, RobustSolution final, double[] startResiduals)
    {
        using Workspace.Frame frame = workspace.Enter();
        int n = design.Rows, p = design.Columns;
        if (estimator.HessianFactor(final.Scale) is not { } hessian) return null;
        Span<double> psi = workspace.Doubles(n), rho = workspace.Doubles(n), a = workspace.Doubles(p), cross = workspace.Doubles(p);
        estimator.Slopes(final.Scale, psi);
        Vectors.Multiply(psi, final.Residuals, psi);
        DesignSums.Project(design.Z, psi, a, workspace);
        Vectors.Scale(1 / (final.Scale * BisquareScale.TotalSlope(startResiduals, final.Scale)), a);

        Vectors.Multiply(final.Weights, final.Residuals, psi);
        Vectors.Scale(1 / final.Scale, psi);
        MatrixSpan gram = workspace.Matrix(p, p);
        gram.Clear();
        BlockedProduct.AddGram(1, new(design.Z) { RowScales = psi }, gram, workspace);
        BisquareScale.Losses(startResiduals, final.Scale, rho);
        Vectors.Multiply(psi, rho, psi);
        DesignSums.Project(design.Z, psi, cross, workspace);

        // The mean of ρ is (n − p)/2n and not 1/2, so M can be indefinite in a small sample; about the true mean it never is.
        foreach (double mean in (ReadOnlySpan<double>)[0.5, Vectors.Sum(rho) / n])
        {
            if (FactorMiddle(gram, a, cross, Vectors.Dot(rho, rho) - (n * mean * mean)) is not { } root) continue;
            for (int j = 0; j < p; j++) Cholesky.Solve(hessian, root.Column(j));
            return root;
        }

        return null;
    }

    /// <summary>The Cholesky factor of gram − a·crossᵀ − cross·aᵀ + spread·aaᵀ; null if that is indefinite.</summary>
    private Matrix? FactorMiddle(MatrixView gram, ReadOnlySpan<double> a, ReadOnlySpan<double> cross, double spread)
    {
        var middle = new Matrix(a.Length, a.Length);
        for (int j = 0; j < a.Length; j++)
        {
            for (int i = j; i < a.Length; i++) middle[i, j] = gram.At(i, j) - (a[i] * cross[j]) - (cross[i] * a[j]) + (spread * a[i] * a[j]);

            // A level with one row has ψ = 0 there, which leaves the matrix singular but valid.
            middle[j, j] += (1e-12 * gram.At(j, j)) + 1e-20;
        }

        return Cholesky.TryFactor(middle, workspace) ? middle : null;
    }
}
