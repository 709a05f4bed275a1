namespace Lariat;

/// <summary>One quantile without a penalty, and its sandwich covariance.</summary>
internal sealed class PlainQuantile(ScaledDesign design, QuantileSolver solver, Workspace workspace)
{
    public QuantileModel Fit(double tau, bool standardErrors)
    {
        double[] b = new double[design.Columns];
        solver.Recentre(b, tau);
        bool converged = solver.Solve(QuantileGoal.Plain(tau, b.Length), b, QuantileStart.Far);
        double loss = solver.MeanLoss(tau);
        Matrix? root = standardErrors && design.Rows > design.Columns ? Sandwich(tau, b, ref converged) : null;
        LinearModel line = root is null ? design.ToModel(b) : design.ToModel(b, root, 1, workspace);
        return new(line, design.First > 0, tau, loss, converged) { DependentColumns = design.Dependent };
    }

    /// <summary>Hall and Sheather's (1988) half-width for a 95% interval, halved until both neighbours are quantiles.</summary>
    private static double Bandwidth(double tau, int rows)
    {
        double at = Distributions.NormalQuantile(tau), critical = Distributions.NormalQuantile(0.975), squaredDensity = Math.Exp(-at * at) / (2 * Math.PI);
        double width = Math.Cbrt(1.5 * critical * critical * squaredDensity / (((2 * at * at) + 1) * rows));
        while (tau - width <= 0 || tau + width >= 1) width /= 2;
        return width;
    }

    /// <summary>
    /// A root of τ(1 − τ)·H⁻¹ZᵀZH⁻¹, where H = Σ fᵢzᵢzᵢᵀ and each row's density fᵢ comes from the gap between the fits at τ ± h
    /// (Hendricks and Koenker, 1992). Null if too few rows have a gap, as with a response that is mostly ties.
    /// </summary>
    private Matrix? Sandwich(double tau, double[] b, ref bool converged)
    {
        using Workspace.Frame frame = workspace.Enter();
        double width = Bandwidth(tau, design.Rows);
        int negative = 0;
        foreach (double residual in solver.Residuals) negative += residual < 0 ? 1 : 0;
        double below = design.RowScales.IsEmpty ? tau : (double)negative / design.Rows;
        Span<double> gaps = workspace.Zeros(design.Rows);
        foreach (int way in (ReadOnlySpan<int>)[-1, 1])
        {
            double[] neighbour = [.. b];
            solver.Recentre(neighbour, Math.Clamp(below + (way * width), 0, 1));
            converged &= solver.Solve(QuantileGoal.Plain(tau + (way * width), b.Length), neighbour, QuantileStart.Near);
            Vectors.AddScaled(-way, solver.Residuals, gaps);
        }

        double rounding = 100 * ScaledDesign.Rounding(b);
        foreach (ref double gap in gaps) gap = gap > rounding ? Math.Sqrt(2 * width / gap) : 0;
        MatrixSpan bread = workspace.Matrix(b.Length, b.Length);
        if (!DesignSums.FactorGram(new(design.Z) { RowScales = gaps }, bread, workspace)) return null;
        var root = new Matrix(design.Factor!);
        Vectors.Scale(Math.Sqrt(tau * (1 - tau)), root.Data);
        for (int j = 0; j < b.Length; j++) Cholesky.Solve(bread, root.Column(j));
        return root;
    }
}
