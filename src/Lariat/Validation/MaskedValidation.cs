namespace Lariat;

/// <summary>Fits all the rows under the given weights, and returns one model for each candidate.</summary>
internal delegate (IReadOnlyList<LinearModel> Models, bool Converged) MaskedFit(MatrixView x, double[] y, double[] weights, double[] offset);

/// <summary>Cross-validates a linear predictor by giving the rows outside each training set a weight of zero, so that x is not copied.</summary>
internal static class MaskedValidation
{
    public static unsafe ValidationCurve Run(
        MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, Folds folds, ValidationOptions options, MaskedFit fit)
    {
        Check.Observations(x.Rows, y, weights, offset);
        (double[] response, double[] given, double[] offsets, bool converged) = (y.ToArray(), weights.ToArray(), offset.ToArray(), true);
        fixed (double* origin = &x.At(0, 0))
        {
            var pinned = new PinnedMatrix(origin, x);
            ValidationCurve curve = CrossValidation.Run(y, folds, (training, test, links) =>
            {
                double[] mask = new double[response.Length];
                foreach (int row in training) mask[row] = given.Length == 0 ? 1 : given[row];
                (IReadOnlyList<LinearModel> models, bool own) = fit(pinned.View, response, mask, offsets);
                if (!own) converged = false;
                using var rows = new RowReader(pinned.View);
                for (int i = 0; i < test.Length; i++)
                {
                    ReadOnlySpan<double> row = rows[test[i]];
                    for (int c = 0; c < models.Count; c++) links[i, c] = models[c].PredictLink(row) + (offsets.Length == 0 ? 0 : offsets[test[i]]);
                }
            }, options, weights);
            return curve.Marked(converged);
        }
    }
}
