namespace Lariat;

/// <summary>
/// Leads an S-estimate out of a local minimum where some direction rests on few rows or none, as when a factor's level was missing from
/// the subsample or was pinned to an outlier. The rows that it wrongly rejects then have high leverage against those that it keeps. The
/// move through such a row z that disturbs the others least is G⁻¹z·r / zᵀG⁻¹z, where G holds their weighted cross-products.
/// </summary>
internal readonly ref struct RejectedRowMoves
{
    private readonly ScaledDesign _design;
    private readonly Workspace _workspace;
    private readonly double[] _weights;
    private readonly MatrixSpan _factor, _reducedFactor;
    private readonly Span<double> _residuals, _trial, _row, _move;

    private RejectedRowMoves(ScaledDesign design, RobustSolution solution, Workspace workspace)
    {
        (_design, _workspace, _weights) = (design, workspace, solution.Weights);
        _factor = workspace.Matrix(design.Columns, design.Columns);
        _reducedFactor = workspace.Matrix(design.Columns, design.Columns);
        _residuals = workspace.Doubles(design.Rows);
        _trial = workspace.Doubles(design.Rows);
        _row = workspace.Doubles(design.Columns);
        _move = workspace.Doubles(design.Columns);
        solution.Residuals.CopyTo(_residuals);

        // The slight ridge gives a direction that no kept row determines a huge leverage.
        Vectors.SquareRoot(_weights, _trial);
        _row.Fill(1e-11 * design.Rows);
        DesignSums.FactorGram(new(design.Z) { RowScales = _trial }, _factor, workspace, _row);
    }

    /// <summary>Makes those moves in b, the solution's coefficients, that lower Σρ and so the scale. Returns whether there was one.</summary>
    public static bool TryImprove(ScaledDesign design, RobustSolution solution, Span<double> b, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        return new RejectedRowMoves(design, solution, workspace).Run(b, Math.Max(solution.Scale, 1e3 * ScaledDesign.Rounding(b)));
    }

    private bool Run(Span<double> b, double scale)
    {
        double loss = BisquareScale.TotalLoss(_residuals, scale);
        int trials = 10 + (2 * b.Length);
        bool improved = false;
        foreach (int suspect in Suspects())
        {
            if (Math.Abs(_residuals[suspect]) < BisquareScale.Tuning * scale) continue;
            if (trials-- == 0) break;
            MoveThrough(suspect, _factor);
            if (TryGiveUpRivals(suspect)) MoveThrough(suspect, _reducedFactor);
            double reached = BisquareScale.TotalLoss(_trial, scale);
            if (!(reached < loss - 1e-3)) continue;
            Vectors.AddScaled(1, _move, b);
            _trial.CopyTo(_residuals);
            loss = reached;
            improved = true;
        }

        return improved;
    }

    /// <summary>Sets the move, and the residuals that it would leave.</summary>
    private void MoveThrough(int row, MatrixView factor)
    {
        Read(row).CopyTo(_move);
        Cholesky.Solve(factor, _move);
        Vectors.Scale(_residuals[row] / Vectors.Dot(_row, _move), _move);
        DesignSums.Residuals(_design.Z, _residuals, _move, _trial, _workspace);
    }

    /// <summary>The kept rows that go along with a move are lost anyway, so they are taken out of G, where they would bend it.</summary>
    private bool TryGiveUpRivals(int suspect)
    {
        _factor.View.CopyTo(_reducedFactor);
        double far = 0.5 * Math.Abs(_residuals[suspect]);
        bool any = false;
        for (int i = 0; i < _weights.Length; i++)
        {
            if (!(Math.Abs(_trial[i] - _residuals[i]) > far && _weights[i] > 0)) continue;
            Vectors.Scale(Math.Sqrt(_weights[i]), Read(i));
            if (!Cholesky.TryDowndate(_reducedFactor, _row)) return false;
            any = true;
        }

        return any;
    }

    private Span<double> Read(int row)
    {
        MatrixView z = _design.Z;
        for (int j = 0; j < _row.Length; j++) _row[j] = z.At(row, j);
        return _row;
    }

    /// <summary>The rejected rows of high leverage, the highest first.</summary>
    private IEnumerable<int> Suspects()
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<int> rejected = _workspace.Take<int>(_weights.Length);
        int count = 0;
        for (int i = 0; i < _weights.Length; i++)
        {
            rejected[count] = i;
            count += _weights[i] == 0 ? 1 : 0;
        }

        double high = Math.Min(0.2, 5 * _design.Columns / Vectors.Sum(_weights));
        Span<double> leverages = _workspace.Doubles(count);
        DesignSums.Leverages(_design.Z, rejected[..count], _factor, leverages, _workspace);
        List<(int Row, double Leverage)> suspects = [];
        for (int k = 0; k < count; k++)
        {
            if (leverages[k] > high) suspects.Add((rejected[k], leverages[k]));
        }

        return suspects.OrderByDescending(suspect => suspect.Leverage).Select(suspect => suspect.Row);
    }
}
