namespace Lariat;

/// <summary>
/// PLS for one response. The predictors are never deflated; instead both the weights and the scores are kept orthogonal to the earlier
/// ones, which is what keeps late components accurate (Björck and Indahl, 2017).
/// </summary>
internal static class PartialLeastSquares
{
    private const double Negligible = 1e-15;

    /// <summary>Writes what each component adds to the slopes, and the squares that it explains. Once nothing is left to fit, the rest stay zero.</summary>
    public static void Steps(CrossRoot data, MatrixSpan steps, Span<double> ofPredictors, Span<double> ofResponse, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixView transposed = data.X, x = transposed.Transpose();
        int most = (int)Math.Min(steps.Columns, data.Dimensions), count = 0;
        MatrixSpan weights = workspace.Matrix(x.Columns, most), scores = workspace.Matrix(x.Rows, most);
        Span<double> residual = data.Response(), loading = workspace.Doubles(x.Columns), overlaps = workspace.Doubles(most), amounts = workspace.Doubles(most);
        RowSquares.Of(transposed, loading);
        double size = Math.Sqrt(Vectors.Sum(loading)), floor = Negligible * size * Vectors.Norm(residual);
        for (; count < most; count++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            Span<double> weight = weights.Column(count), score = scores.Column(count), step = steps.Column(count), earlier = overlaps[..count];
            Products.Multiply(transposed, residual, weight);
            double covariance = Orthogonalize(weights, weight, earlier, workspace);
            if (!(covariance > floor)) break;
            Vectors.Scale(1 / covariance, weight);
            Products.Multiply(x, weight, score);
            double length = Orthogonalize(scores, score, earlier, workspace);
            if (!(length > 1e3 * Negligible * size)) break;
            Vectors.Scale(1 / length, score);

            // The step is the combination of the predictors that makes the score.
            weight.CopyTo(step);
            Products.Multiply(steps.Slice(0, 0, x.Columns, count), earlier, step, -1 / length, 1 / length);
            amounts[count] = Vectors.Dot(score, residual);
            Vectors.AddScaled(-amounts[count], score, residual);
            Products.Multiply(transposed, score, loading);
            (ofPredictors[count], ofResponse[count]) = (Vectors.Dot(loading, loading), amounts[count] * amounts[count]);
        }

        for (int k = 0; k < count; k++) Vectors.Scale(amounts[k], steps.Column(k));
    }

    private static double Orthogonalize(MatrixView basis, Span<double> vector, Span<double> overlaps, Workspace workspace)
    {
        overlaps.Clear();
        return GramSchmidt.Orthogonalize(basis.Slice(0, 0, basis.Rows, overlaps.Length), vector, overlaps, GramSchmidtMethod.Reorthogonalized, workspace);
    }
}
