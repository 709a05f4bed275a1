namespace Lariat;

// The costlier steps, which only the best few starts take.
internal readonly ref partial struct Concentration
{
    /// <summary>Takes steps of every kind until none gains, and returns the objective.</summary>
    public double Finish(Span<double> b, int steps, out bool settled)
    {
        double objective;
        do objective = Improve(b, steps, out settled);
        while (settled && (TryFreeDirections(b) || (_minimax && TryMinimax(b))) && (settled = --steps > 0));
        return objective;
    }

    /// <summary>If the kept rows leave a coefficient undetermined, as when a factor's level has none, spends it on the nearest row left out.</summary>
    private bool TryFreeDirections(Span<double> b)
    {
        double objective = Evaluate(b, out double limit);
        if (FactorKept(limit)) return false;
        _basis.Reset();
        foreach (int row in _rows[.._kept]) _basis.TryHold(_z, row, 1e-9);
        int[] held = [.. _basis.Rows];
        b.CopyTo(_trial);
        for (int i = 0; i < _z.Rows; i++) (_rows[i], _scratch[i]) = (i, Math.Abs(_residuals[i]));
        _scratch.Sort(_rows[.._z.Rows]);
        for (int i = _kept; i < _z.Rows && !_basis.IsFull; i++) _basis.TryHold(_z, _rows[i], 1e-9);
        for (int slot = 0; slot < held.Length; slot++)
        {
            if (held[slot] == RowBasis.Free) _basis.PassThrough(slot, _z, _y, _trial);
        }

        return Accept(b, ref objective, ref limit);
    }

    /// <summary>The minimax fit to the kept rows: the least t + 2Σ ((rᵢ − t)₊ + (−rᵢ − t)₊), where 2x₊ = |x| + x.</summary>
    private bool TryMinimax(Span<double> b)
    {
        using Workspace.Frame frame = _workspace.Enter();
        double objective = Evaluate(b, out double limit);
        if (objective <= ScaledDesign.Rounding(b)) return false;
        ListKept(limit);
        int p = b.Length;
        var problem = new AbsoluteProblem(2 * _kept, p + 1, _workspace);
        MatrixCopy.Gather(_z, _rows[.._kept], problem.Z.Slice(0, 0, _kept, p));
        for (int i = 0; i < _kept; i++) (problem.Y[i], problem.Y[_kept + i]) = (_residuals[_rows[i]] / limit, -_residuals[_rows[i]] / limit);
        for (int j = 0; j < p; j++) Vectors.Scale(-1, problem.Z.Column(j)[.._kept], problem.Z.Column(j).Slice(_kept, _kept));
        problem.Z.Column(p)[..(2 * _kept)].Fill(1);
        problem.Linear[p] = 1 - (2.0 * _kept);
        Span<double> move = _workspace.Zeros(p + 1);
        move[p] = 1;
        Simplex.Solve(problem, move, _workspace.Doubles(problem.Rows), _workspace);
        Vectors.AddScaled(limit, move[..p], b, _trial);
        return Accept(b, ref objective, ref limit);
    }
}
