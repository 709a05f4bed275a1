namespace Lariat;

/// <summary>Fits all the rows under their weights, and returns one model for each candidate.</summary>
internal delegate (IReadOnlyList<LinearModel> Models, bool Converged) LinearFitter(Observations data);

/// <summary>Fits linear predictors to a fold by giving the other rows a weight of zero, so that x is not copied.</summary>
internal readonly ref struct MaskedFit(Observations data, LinearFitter fitter) : IFoldFit
{
    private readonly Observations _data = data;

    public static ValidationCurve CrossValidate(Observations data, Folds folds, ValidationOptions options, LinearFitter fitter)
    {
        data.Validate();
        return RefitValidation.Run(new MaskedFit(data, fitter), data.Y, data.Weights, folds, options);
    }

    public bool Fit(in Fold fold, Workspace workspace)
    {
        ColumnMatrix x = _data.X;
        Span<double> mask = workspace.Doubles(x.Rows);
        fold.Mask(_data.Weights, mask, workspace);
        (IReadOnlyList<LinearModel> models, bool converged) = fitter(new(x, _data.Y, mask, _data.Offset));

        ReadOnlySpan<int> test = fold.ScoredRows(workspace);
        MatrixSpan slopes = workspace.Matrix(x.Columns, models.Count), links = workspace.Matrix(test.Length, models.Count);
        ReadOnlySpan<double> offset = _data.Offset.IsEmpty ? workspace.Zeros(test.Length) : new ChosenRows(test).Pick(_data.Offset, workspace);
        for (int c = 0; c < models.Count; c++)
        {
            models[c].Coefficients.CopyTo(slopes.Column(c));
            Vectors.Add(models[c].Intercept, offset, links.Column(c));
        }

        BatchProducts.Add(new(x, ChosenColumns.All(x.Columns, [], workspace)) { RowList = test }, slopes, links, workspace);
        for (int c = 0; c < models.Count; c++) fold.Score(c, links.Slice(0, c, test.Length, 1), workspace);
        return converged;
    }
}
