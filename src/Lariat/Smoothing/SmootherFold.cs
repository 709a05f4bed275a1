namespace Lariat;

/// <summary>Fits a smoother to all the rows under their weights.</summary>
internal delegate (RegressionModel Model, bool Converged) SmootherFitter(Observations data);

/// <summary>Fits a smoother to a fold by giving the other rows a weight of zero, which keeps them out of its knots and neighbourhoods too.</summary>
internal readonly ref struct SmootherFold(Observations data, SmootherFitter fitter) : IFoldFit
{
    private readonly Observations _data = data;

    public static ValidationCurve CrossValidate(Observations data, Folds folds, FitOptions options, Measure measure, SmootherFitter fitter)
    {
        data.Validate();
        data.X.CheckFinite();
        return RefitValidation.Run(new SmootherFold(data, fitter), data.Y, data.Weights, folds, ValidationOptions.Like(options) with { Measure = measure });
    }

    public bool Fit(in Fold fold, Workspace workspace)
    {
        ColumnMatrix x = _data.X;
        Span<double> mask = workspace.Doubles(x.Rows);
        fold.Mask(_data.Weights, mask, workspace);
        (RegressionModel model, bool converged) = fitter(new(x, _data.Y, mask, _data.Offset));

        ReadOnlySpan<int> test = fold.TestRows;
        MatrixSpan links = workspace.Matrix(test.Length, 1);
        model.PredictLinks(x.Select(ChosenColumns.All(x.Columns, [], workspace).Columns, test, workspace), links.Column(0));
        if (!_data.Offset.IsEmpty) Vectors.AddScaled(1, new ChosenRows(test).Pick(_data.Offset, workspace), links.Column(0));
        fold.Score(0, links, workspace);
        return converged;
    }
}
