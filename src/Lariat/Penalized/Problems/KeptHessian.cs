namespace Lariat;

/// <summary>
/// The Hessian of a working set, in memory, with its solver. It only steers the steps, so it need not be exact: it is kept from step to step
/// and from λ to λ, with cheap corrections, until the extra steps that it causes have cost as much as a new one.
/// </summary>
internal sealed class KeptHessian(WorkingSet set, RowState rows, WorkingColumns columns)
{
    // Single precision serves while no eigenvalue of the Hessian, scaled to a unit diagonal, is below this.
    private const double LeastRoughEigenvalue = 1e-4;

    private double[] _squares = [];
    private double _wasted;
    private double _curvature;

    // Whether it is no longer the frozen curvature's own, so that it cannot be extended.
    private bool _isInexact;
    private bool _needsDoubles;

    public DirectSolver Solver { get; } = new(set);

    /// <summary>Whether the next step builds it from nothing, so that changing the slots now costs no work.</summary>
    public bool IsEmpty => Solver.Hessian.Size == 0;

    private bool IsWhole => Solver.Hessian.Size == set.Count;

    private double PassCost => columns.PassCost + (10.0 * rows.Length);

    private double FactorCost => Math.Pow(set.Count, 3) / 3 / GramMatrix.ProductSpeed;

    public void Reset(int expectedCount)
    {
        Drop(expectedCount);
        _needsDoubles = false;
    }

    public void Drop(int expectedCount = 0)
    {
        Solver.Hessian.Clear(expectedCount);
        Solver.Forget(expectedCount);
        _wasted = 0;
    }

    /// <summary>Gives it every slot.</summary>
    public void Update(Workspace workspace)
    {
        int known = Solver.Hessian.Size;
        if (known == set.Count) return;
        if (known == 0 || _isInexact)
        {
            Drop();
            rows.FreezeCurvature();
            (known, _curvature) = (0, rows.TotalCurvature());
        }

        Solver.Hessian.Resize(set.Count);
        _isInexact = known == 0 && TryRoughly(workspace);
        if (!_isInexact) columns.ExtendHessian(known, Solver.Hessian.Span, workspace);
        if (rows.IsQuadratic || !columns.AreLevels) return;
        Buffers.Reserve(ref _squares, set.Count);
        columns.Squares(_squares, workspace);
    }

    /// <summary>Counts a step beyond the first against it, and drops it if it has cost too much or is failing.</summary>
    public void ChargeStep(bool isFirst, bool isFailing)
    {
        _wasted += (isFirst ? 0.1 : 1) * ((2 * PassCost) + (3.0 * set.Count * set.Count));
        if (isFailing || _wasted > (4 * PassCost) + columns.HessianCost + FactorCost) Drop();
    }

    /// <summary>
    /// A rare level's curvature follows its own coefficient, and goes stale long before the rest. So with such columns the Hessian is scaled
    /// from both sides to the present diagonal, which takes half a pass.
    /// </summary>
    public void FollowLevels(Workspace workspace)
    {
        // Rescaling turns the Hessian's null directions, and the groups' conjugate gradients would follow one without end.
        if (rows.IsQuadratic || !columns.AreLevels || set.IsGrouped || !IsWhole) return;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> factors = workspace.Doubles(set.Count);
        rows.FreezeCurvature();
        columns.Squares(factors, workspace);
        for (int slot = 0; slot < factors.Length; slot++) (factors[slot], _squares[slot]) = (Math.Sqrt(factors[slot] / _squares[slot]), factors[slot]);
        _isInexact = true;
        if (Vectors.IndexOfNonFinite(factors) < 0) Solver.Rescale(factors, workspace);
        else Drop();
    }

    /// <summary>
    /// Where a new factor costs less than a pass, brings it most of the way up to date without reading the data: it is scaled by the change in
    /// total curvature, and then made exact along the path's last step by the BFGS formula.
    /// </summary>
    public void FollowPath(Workspace workspace)
    {
        if (rows.IsQuadratic || columns.AreLevels || !IsWhole || PassCost <= 3 * FactorCost) return;
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan hessian = Solver.Hessian.Span;
        Span<double> step = workspace.Doubles(set.Count), change = workspace.Doubles(set.Count), modelled = workspace.Doubles(set.Count);
        double curvature = rows.TotalCurvature();
        hessian.Scale(curvature / _curvature);
        (_curvature, _isInexact) = (curvature, true);
        Solver.Forget();

        Vectors.AddScaled(-1, set.LastValue, set.Value, step);
        Vectors.AddScaled(-1, set.Pull, set.LastPull, change);
        Products.Multiply(hessian, step, modelled);
        double actual = Vectors.Dot(step, change), expected = Vectors.Dot(step, modelled);
        if (!(actual > expected / 2 && actual < 2 * expected)) return;
        for (int j = 0; j < set.Count; j++)
        {
            Vectors.AddScaled(change[j] / actual, change, hessian.Column(j));
            Vectors.AddScaled(-modelled[j] / expected, modelled, hessian.Column(j));
        }
    }

    /// <summary>
    /// Makes it in single precision, and proves by a factorisation that the rounding cannot matter. After one failure the path stays in double.
    /// </summary>
    private bool TryRoughly(Workspace workspace)
    {
        if (_needsDoubles || !columns.AllowsRoughHessian) return false;
        using Workspace.Frame frame = workspace.Enter();
        columns.ExtendHessian(0, Solver.Hessian.Span, workspace, isRough: true);
        MatrixSpan lowered = workspace.Matrix(set.Count, set.Count);
        Solver.Hessian.Span.View.CopyTo(lowered);
        for (int slot = 0; slot < set.Count; slot++) lowered[slot, slot] *= 1 - LeastRoughEigenvalue;
        _needsDoubles = !Cholesky.TryFactor(lowered, workspace);
        return !_needsDoubles;
    }
}
