namespace Lariat;

/// <summary>How each row sits in a linear fit, as R's <c>hatvalues</c>, <c>rstandard</c>, <c>rstudent</c> and <c>cooks.distance</c> give it.</summary>
/// <remarks>A row of weight zero has leverage zero. For it, and for a row of leverage 1, the last three measures are NaN.</remarks>
public sealed class LinearDiagnostics
{
    /// <summary>A leverage above this is 1 but for rounding.</summary>
    internal const double FullLeverage = 1 - 1e-10;

    private readonly Matrix _values;

    internal LinearDiagnostics(LinearFit fit, Observations data)
    {
        ColumnMatrix x = data.X;
        ReadOnlySpan<double> y = data.Y, weights = data.Weights, offset = data.Offset;
        Likelihood likelihood = fit.Model.Likelihood;
        _values = new(x.Rows, 7);
        Span<double> links = _values.Column(0), fitted = _values.Column(1), residuals = _values.Column(2), leverage = _values.Column(3);
        Span<double> standardized = _values.Column(4), studentized = _values.Column(5), cooks = _values.Column(6);
        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        fit.Model.Shifted.Multiply(x, fit.Solution, links, workspace);
        new Leverages(fit.Model.Shifted, fit.InverseFactor, x, leverage).Compute(workspace);
        if (!offset.IsEmpty) Vectors.AddScaled(1, offset, links);
        bool isScaled = likelihood.EstimatesDispersion;
        double dispersion = fit.Dispersion;
        for (int i = 0; i < x.Rows; i++)
        {
            double weight = weights.IsEmpty ? 1 : weights[i], error = y[i] - (fitted[i] = likelihood.Mean(links[i]));
            if (weight == 0)
            {
                // Nothing keeps such a row's link inside the domain.
                (residuals[i], leverage[i]) = (0, 0);
                standardized[i] = studentized[i] = cooks[i] = double.NaN;
                continue;
            }

            (double slope, double variance) = likelihood.Describe(links[i]);
            double deviance = weight * Math.Max(0, likelihood.Deviance(y[i], links[i])), pearson = error == 0 ? 0 : weight * error * error / variance;
            double h = leverage[i] = leverage[i] * weight * (slope / variance * slope) is var own && own > FullLeverage ? 1 : own;
            double slack = h < 1 ? 1 - h : double.NaN;
            double withoutRow = !isScaled ? 1 : fit.ResidualDegreesOfFreedom < 2 ? double.NaN
                : (fit.Deviance - (deviance / slack)) / (fit.ResidualDegreesOfFreedom - 1);
            residuals[i] = Math.CopySign(Math.Sqrt(deviance), error);
            standardized[i] = residuals[i] / Math.Sqrt(dispersion * slack);
            studentized[i] = Math.CopySign(Math.Sqrt((deviance + (h * pearson / slack)) / withoutRow), error);
            cooks[i] = pearson * h / (slack * slack * dispersion * fit.Rank);
        }
    }

    /// <summary>The linear predictor, offset included.</summary>
    public ReadOnlySpan<double> Links => _values.Column(0);

    /// <summary>The fitted mean.</summary>
    public ReadOnlySpan<double> Fitted => _values.Column(1);

    /// <summary>The deviance residual, which for least squares is √wᵢ·(yᵢ − fittedᵢ).</summary>
    public ReadOnlySpan<double> Residuals => _values.Column(2);

    /// <summary>hᵢ, the diagonal of the hat matrix.</summary>
    public ReadOnlySpan<double> Leverage => _values.Column(3);

    /// <summary>The residual over σ√(1 − hᵢ), where σ² is the dispersion.</summary>
    public ReadOnlySpan<double> StandardizedResiduals => _values.Column(4);

    /// <summary>The same with σ estimated without the row; for a GLM, Williams's approximation to the deletion residual.</summary>
    public ReadOnlySpan<double> StudentizedResiduals => _values.Column(5);

    /// <summary>Cook's distance: the squared Pearson residual times hᵢ / (kσ²(1 − hᵢ)²).</summary>
    public ReadOnlySpan<double> CooksDistance => _values.Column(6);
}
