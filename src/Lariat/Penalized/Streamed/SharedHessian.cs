namespace Lariat;

/// <summary>The Hessian for a fit that has none of its own, from those that were summed at a few points of the path on all rows.</summary>
internal static class SharedHessian
{
    // A secant that disagrees with the Hessian by more than this factor is rounding error, or spans too long a step.
    private const double WidestSecant = 10;

    /// <summary>Both triangles, for a training set at a share of the way from one evaluation to another.</summary>
    public static Matrix Between(Evaluation first, Evaluation second, double share, int leftOut)
    {
        var hessian = new Matrix(first.Without(leftOut).Hessian);
        if (share > 0)
        {
            MatrixSpan other = second.Without(leftOut).Hessian;
            Vectors.Scale(1 - share, hessian.Data);
            for (int j = 0; j < hessian.Columns; j++) Vectors.AddScaled(share, other.Column(j), hessian.Column(j));
        }

        MatrixCopy.MirrorLower(hessian);
        return hessian;
    }

    /// <summary>Scales the row and the column of each rare level to the curvature that the fit itself has there.</summary>
    public static void MatchRareLevels(Matrix hessian, int[] columns, ReadOnlySpan<double> curvatures)
    {
        for (int k = 0; k < columns.Length; k++)
        {
            int j = columns[k];
            double factor = Math.Sqrt(curvatures[k] / hessian[j, j]);
            if (!double.IsNormal(factor)) continue;
            Vectors.Scale(factor, hessian.Column(j));
            for (int i = 0; i < hessian.Columns; i++) hessian[j, i] *= factor;
        }
    }

    /// <summary>The BFGS update, after which the Hessian explains how the gradient changed over the last step.</summary>
    public static void MatchSecant(Matrix hessian, Evaluation before, Evaluation after, int leftOut)
    {
        double[] step = [.. after.Point], change = before.Without(leftOut).NegativeGradient.ToArray(), expected = new double[step.Length];
        Vectors.AddScaled(-1, before.Point, step);
        Vectors.AddScaled(-1, after.Without(leftOut).NegativeGradient, change);
        Products.Multiply(hessian, step, expected);
        double seen = Vectors.Dot(step, change), predicted = Vectors.Dot(step, expected);
        if (!(predicted > 0 && seen / predicted is > 1 / WidestSecant and < WidestSecant)) return;
        for (int j = 0; j < step.Length; j++)
        {
            Vectors.AddScaled(change[j] / seen, change, hessian.Column(j));
            Vectors.AddScaled(-expected[j] / predicted, expected, hessian.Column(j));
        }
    }
}
