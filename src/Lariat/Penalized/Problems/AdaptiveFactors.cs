namespace Lariat;

/// <summary>The adaptive lasso's penalty factors (Zou, 2006), from a ridge fit.</summary>
internal static class AdaptiveFactors
{
    // A ridge coefficient this far below the largest is rounding, as is that of a constant column.
    private const double Negligible = 1e-12;

    /// <summary>
    /// Writes the largest size over each column's size, which is the root mean square of its group's coefficients on the scale of the penalty.
    /// Factors that summed to p would swing from fold to fold with the least coefficient, and λ with them.
    /// </summary>
    /// <param name="data">The columns and their groups.</param>
    /// <param name="squares">By column: the sum over the classes of its coefficient's square. It is overwritten.</param>
    /// <param name="factors">Receives the factors.</param>
    public static void From(PathData data, Span<double> squares, Span<double> factors)
    {
        for (int group = 0; data.Groups.Exist && group < data.Groups.Count; group++)
        {
            double sum = 0;
            foreach (int column in data.Groups[group]) sum += squares[column];
            foreach (int column in data.Groups[group]) squares[column] = sum / data.Groups[group].Length;
        }

        double largest = 0;
        for (int j = 0; j < squares.Length; j++) largest = Math.Max(largest, data.Settings.Factor(j) > 0 ? squares[j] : 0);
        for (int j = 0; j < squares.Length; j++)
        {
            double share = largest > 0 ? Math.Sqrt(squares[j] / largest) : 1;
            factors[j] = data.Settings.Factor(j) == 0 ? 1 : 1 / Math.Max(share, Negligible);
        }
    }
}
