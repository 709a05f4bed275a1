namespace Lariat;

/// <summary>Joins coefficients in a <see cref="ScaledDesign"/>'s units to their uncertainty in the caller's.</summary>
internal static class CoefficientTables
{
    /// <summary>The model whose coefficients b have covariance SSᵀ times <paramref name="sigma"/>², for any square root S, which is overwritten.</summary>
    public static EstimatedLinearModel ToModel(this ScaledDesign design, ReadOnlySpan<double> b, Matrix root, double sigma, Workspace workspace)
    {
        // The model keeps an upper triangular root: the R of Sᵀ with its columns reversed, flipped about its other diagonal.
        int k = design.Columns;
        Matrix triangle = new(k, k), upper = new(k, k);
        for (int j = 0; j < k; j++) design.Unscale(root.Column(j));
        TallQr.Triangle(new(root.View.Transpose()) { ColumnList = Enumerable.Range(0, k).Reverse().ToArray() }, triangle, workspace);
        for (int j = 0; j < k; j++)
        {
            for (int i = 0; i <= j; i++) upper[i, j] = triangle[k - 1 - j, k - 1 - i];
        }

        return new(design.ToModel(b), sigma, design.Rows - k, new(design.First > 0, design.Centres, design.Kept), upper);
    }

    /// <summary>The standard errors are NaN unless the model has them, and a dependent column has NaN throughout.</summary>
    public static IReadOnlyList<CoefficientRow> Of(LinearModel model, bool intercept, IReadOnlyList<int> dependent)
    {
        if (model is EstimatedLinearModel estimated) return [.. estimated.Tabulate()];
        double[] estimates = intercept ? [model.Intercept, .. model.Coefficients] : [.. model.Coefficients];
        foreach (int column in dependent) estimates[column + (intercept ? 1 : 0)] = double.NaN;
        return [.. estimates.Select(estimate => new CoefficientRow(estimate, double.NaN, double.PositiveInfinity))];
    }
}
