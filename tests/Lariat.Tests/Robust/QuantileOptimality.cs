namespace Lariat.Tests;

/// <summary>The subgradient condition of a quantile fit, from the data alone.</summary>
internal static class QuantileOptimality
{
    /// <summary>
    /// Asserts that zero is a subgradient. Rows off the line and coefficients off zero give a fixed part; each of the others adds a
    /// vector times any number in an interval, and those numbers must be able to cancel it.
    /// </summary>
    public static void Holds(QuantileModel fit, Matrix x, double[] y, double[] weights, bool intercept = true)
    {
        double[] residuals = fit.ResidualsOf(x, y), gradient = new double[x.Columns + 1];
        double total = weights.Sum(), objective = 0, tie = 1e-10 * (1 + Vectors.MaxAbs(fit.Parameters()));
        List<(double[] Vector, double Low, double High)> free = [];
        for (int i = 0; i < y.Length; i++)
        {
            double share = weights[i] / total, slope = residuals[i] < 0 ? fit.Tau - 1 : fit.Tau;
            double[] row = [.. Enumerable.Range(0, x.Columns).Select(j => -x[i, j]), intercept ? -1 : 0];
            objective += share * slope * residuals[i];
            if (Math.Abs(residuals[i]) > tie) Vectors.AddScaled(share * slope, row, gradient);
            else if (share > 0 && Vectors.MaxAbs(row) > 0) free.Add((row, share * (fit.Tau - 1), share * fit.Tau));
        }

        for (int j = 0; j < x.Columns; j++)
        {
            double sd = Math.Sqrt(Vectors.SquaresAbout(Vectors.Dot(x.Column(j), weights) / total, x.Column(j), weights) / total),
                scaled = sd * fit.Coefficients[j];
            objective += fit.Lambda * ((fit.Alpha * Math.Abs(scaled)) + ((1 - fit.Alpha) * scaled * scaled / 2));
            gradient[j] += fit.Lambda * sd * ((fit.Alpha * Math.Sign(scaled)) + ((1 - fit.Alpha) * scaled));
            double bound = fit.Lambda * fit.Alpha * sd;
            if (scaled == 0 && bound > 0) free.Add(([.. Enumerable.Range(0, gradient.Length).Select(k => k == j ? 1.0 : 0)], -bound, bound));
        }

        Assert.True(fit.Converged);
        Assert.InRange(fit.Objective - objective, -1e-10, 1e-10);
        Assert.InRange(DistanceFromZero(gradient, free), 0, 1e-9);
    }

    /// <summary>Bounded least squares: a sweep of coordinate descent, then a regularised Newton step on the numbers strictly inside their intervals.</summary>
    private static double DistanceFromZero(double[] gradient, List<(double[] Vector, double Low, double High)> free)
    {
        double[] values = new double[free.Count];
        for (int sweep = 0; sweep < 500 && Vectors.Norm(gradient) > 1e-10; sweep++)
        {
            for (int k = 0; k < values.Length; k++) Move(k, -Vectors.Dot(free[k].Vector, gradient) / Vectors.Dot(free[k].Vector, free[k].Vector));
            int[] inside = [.. Enumerable.Range(0, values.Length).Where(k => values[k] > free[k].Low && values[k] < free[k].High)];
            var gram = new Matrix(gradient.Length, gradient.Length);
            for (int j = 0; j < gradient.Length; j++)
            {
                gram[j, j] = 1e-9;
                foreach (int k in inside) Vectors.AddScaled(free[k].Vector[j], free[k].Vector, gram.Column(j));
            }

            double[] solved = [.. gradient];
            Assert.True(Cholesky.TryFactor(gram, new()));
            Cholesky.Solve(gram, solved);
            double[] steps = Array.ConvertAll(inside, k => -Vectors.Dot(free[k].Vector, solved));
            double length = inside.Zip(steps, (k, step) => step == 0 ? 1 : ((step > 0 ? free[k].High : free[k].Low) - values[k]) / step).Append(1).Min();
            foreach ((int k, double step) in inside.Zip(steps)) Move(k, length * step);
        }

        return Vectors.Norm(gradient);

        void Move(int k, double step)
        {
            double next = Math.Clamp(values[k] + step, free[k].Low, free[k].High);
            Vectors.AddScaled(next - values[k], free[k].Vector, gradient);
            values[k] = next;
        }
    }
}
