namespace Lariat;

/// <summary>
/// Leads an S-estimate out of a local minimum where some direction rests on few rows or none, as when a factor's level was missing from
/// the subsample or was pinned to an outlier. The rows that it wrongly rejects then have high leverage against those that it keeps. The
/// move through such a row z that disturbs the others least is G⁻¹z·r / zᵀG⁻¹z, where G holds the weighted cross-products.
/// </summary>
internal static class RejectedRowMoves
{
    private const int BlockRows = 512;

    /// <summary>Makes those moves in b, the solution's coefficients, that lower Σρ and so the scale. Returns whether there was one.</summary>
    public static bool TryImprove(ScaledDesign design, RobustSolution solution, Span<double> b, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> residuals = workspace.Doubles(design.Rows), trial = workspace.Doubles(design.Rows);
        Span<double> row = workspace.Doubles(b.Length), move = workspace.Doubles(b.Length);
        MatrixSpan factor = workspace.Matrix(b.Length, b.Length);
        Vectors.SquareRoot(solution.Weights, trial);

        // The slight ridge gives a direction that no kept row determines a huge leverage.
        row.Fill(1e-9);
        DesignSums.FactorGram(new(design.Z) { RowScales = trial }, factor, workspace, row);
        solution.Residuals.CopyTo(residuals);
        double scale = Math.Max(solution.Scale, 1e3 * ScaledDesign.Rounding(b)), loss = BisquareScale.TotalLoss(residuals, scale);
        int trials = 10 + (2 * b.Length);
        bool improved = false;
        foreach (int suspect in Suspects(design, solution.Weights, factor, workspace))
        {
            if (Math.Abs(residuals[suspect]) < BisquareScale.Tuning * scale) continue;
            if (trials-- == 0) break;
            for (int j = 0; j < b.Length; j++) row[j] = move[j] = design.Z.At(suspect, j);
            Cholesky.Solve(factor, move);
            Vectors.Scale(residuals[suspect] / Vectors.Dot(row, move), move);
            DesignSums.Residuals(design.Z, residuals, move, trial, workspace);
            double reached = BisquareScale.TotalLoss(trial, scale);
            if (!(reached < loss - 1e-3)) continue;
            Vectors.AddScaled(1, move, b);
            trial.CopyTo(residuals);
            loss = reached;
            improved = true;
        }

        return improved;
    }

    /// <summary>The rejected rows of high leverage, the highest first.</summary>
    private static IEnumerable<int> Suspects(ScaledDesign design, double[] weights, MatrixView factor, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> rejected = workspace.Take<int>(design.Rows);
        int count = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            rejected[count] = i;
            count += weights[i] == 0 ? 1 : 0;
        }

        double high = Math.Min(0.2, 5 * design.Columns / Vectors.Sum(weights));
        MatrixSpan buffer = workspace.Matrix(BlockRows + 8, design.Columns);
        Span<double> leverages = workspace.Doubles(BlockRows);
        List<(int Row, double Leverage)> suspects = [];
        for (int top = 0; top < count; top += BlockRows)
        {
            MatrixSpan block = buffer.Slice(0, 0, Math.Min(BlockRows, count - top), design.Columns);
            MatrixCopy.Gather(design.Z, rejected.Slice(top, block.Rows), block);
            Triangular.SolveLower(factor, block.Transpose(), workspace);
            DesignSums.RowSquares(block, leverages[..block.Rows]);
            for (int k = 0; k < block.Rows; k++)
            {
                if (leverages[k] > high) suspects.Add((rejected[top + k], leverages[k]));
            }
        }

        return suspects.OrderByDescending(suspect => suspect.Leverage).Select(suspect => suspect.Row);
    }
}
