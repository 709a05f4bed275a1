using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Minimises a penalised loss over a working set by a sequence of quadratic models, with a line search. A Hessian that is held in
/// memory is kept from step to step and from λ to λ, until the extra steps that it causes have cost as much as a new one.
/// </summary>
internal sealed class ProximalNewton(WorkingSet set, RowState rows, WorkingColumns columns, double rounding)
{
    private const int MostSteps = 300;
    private const int MostIdleSteps = 8;
    private const int MostHalvings = 60;
    private const int AlwaysFactored = 200;

    // What conjugate gradients leave of a violation before the quadratic model is worth making again.
    private const double Forcing = 0.01;

    // A step gains this much at least while the Hessian is any good.
    private const double SlowProgress = 0.35;

    private readonly DirectSolver _solver = new(set);
    private double[] _squares = [];
    private double _wasted;
    private double _curvature;
    private bool _isCorrected;

    /// <summary>The loss at the working set's values.</summary>
    public double Loss { get; private set; }

    /// <summary>Whether the next step builds its Hessian from nothing, so that changing the slots now costs no work.</summary>
    public bool IsFresh => _solver.Hessian.Size == 0;

    private bool IsFactored => set.Count <= AlwaysFactored || (double)set.Count * set.Count <= 4 * columns.Entries;

    private double PassCost => columns.PassCost + (10.0 * rows.Length);

    public void Reset(int expectedCount)
    {
        _solver.Hessian.Clear(expectedCount);
        _solver.Forget(expectedCount);
        _wasted = 0;
    }

    public void DropHessian() => Reset(0);

    public void Evaluate(Workspace workspace)
    {
        Loss = columns.Evaluate(set.Value, set.Pull, workspace);
        set.Noise = rounding * (rows.ResidualSize + (rows.Stiffness * Vectors.SumAbs(set.Value)));
    }

    /// <summary>Moves along the path by a multiple of its last step, corrected by the quadratic model where that is cheap.</summary>
    public void Predict(double multiple, double target, Workspace workspace)
    {
        if (multiple == 0)
        {
            set.Extrapolate(0);
            return;
        }

        double objective = Loss + set.Penalty(set.Value);
        bool isModelled = IsFactored;
        if (isModelled)
        {
            if (!rows.IsQuadratic && !columns.AreLevels && _solver.Hessian.Size == set.Count && PassCost > Math.Pow(set.Count, 3) / GramMatrix.ProductSpeed)
                CorrectHessian(workspace);
            UpdateHessian(workspace);
            _solver.Extrapolate(multiple);

            // A loss that is not quadratic bends the path much as it did one step ago.
            Vectors.Scale(rows.IsQuadratic ? 0 : multiple * Math.Sqrt(multiple), set.Bend);
            Vectors.AddScaled(1, set.Bend, set.Pull);
            SolveModel(target / 4, workspace);
            Vectors.AddScaled(-1, set.Pull, set.Bend);
        }
        else
        {
            set.Extrapolate(multiple);
            for (int slot = 0; slot < set.Count; slot++) set.Value[slot] = set.Mended(slot);
        }

        Evaluate(workspace);
        if (isModelled) Vectors.AddScaled(1, set.Pull, set.Bend);
        if (IsNoWorse(objective)) return;
        set.Bend.Clear();
        set.LastValue.CopyTo(set.Value);
        Evaluate(workspace);
        if (!rows.IsQuadratic) DropHessian();
    }

    /// <summary>Returns whether the violation came within the target.</summary>
    [MethodImpl(Simd.Hot)]
    public bool Solve(double target, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> start = workspace.Doubles(set.Count);
        double violation = set.Measure(), best = violation;
        for (int step = 0, idle = 0; step < MostSteps && idle < MostIdleSteps && violation > target; step++)
        {
            workspace.Cancellation.ThrowIfCancellationRequested();
            double objective = Loss + set.Penalty(set.Value), before = violation;
            set.Value.CopyTo(start);
            if (IsFactored)
            {
                // Rescaling turns the Hessian's null directions, and the groups' conjugate gradients would follow one without end.
                if (step == 0 && !rows.IsQuadratic && columns.AreLevels && !set.IsGrouped && _solver.Hessian.Size == set.Count) RescaleHessian(workspace);
                UpdateHessian(workspace);
                SolveModel(target / 4, workspace);
            }
            else
            {
                DropHessian();
                rows.FreezeCurvature();

                // Below the reach of single precision, as with λ = 0, the columns may also be too nearly dependent for it.
                bool isPacked = target > PackedHessian.Reach * PackedHessian.Reach * violation && idle == 0 && columns.Packed.TryPack(workspace);
                double share = !rows.IsQuadratic ? Forcing : isPacked ? PackedHessian.Reach : 0;
                IterativeSolver.Solve(set, isPacked ? columns.Packed : columns, Math.Max(0.9 * target, share * violation), workspace);
            }

            int halvings = 0;
            for (Evaluate(workspace); !IsNoWorse(objective) && halvings <= MostHalvings; Evaluate(workspace))
            {
                double kept = ++halvings <= MostHalvings ? 0.5 : 0;
                for (int slot = 0; slot < start.Length; slot++) set.Value[slot] = start[slot] + (kept > 0 ? kept * (set.Value[slot] - start[slot]) : 0);
            }

            violation = set.Measure();
            idle = violation < 0.9 * best || Loss + set.Penalty(set.Value) < objective - Slack(objective) ? 0 : idle + 1;
            best = Math.Min(best, violation);
            if (!rows.IsQuadratic) ChargeStep(step, halvings > 0 || violation > Math.Max(target, SlowProgress * before));
        }

        return violation <= target;
    }

    /// <summary>Counts a step beyond the first against the Hessian, and drops one that has cost too much or is failing.</summary>
    private void ChargeStep(int step, bool failing)
    {
        double entries = PassCost, size = set.Count;
        _wasted += (step > 0 ? 1 : 0.1) * ((2 * entries) + (3 * size * size));
        if (failing || _wasted > (4 * entries) + columns.HessianCost + (size * size * size / 3 / GramMatrix.ProductSpeed)) DropHessian();
    }

    private void UpdateHessian(Workspace workspace)
    {
        int known = _solver.Hessian.Size;
        if (known == set.Count) return;
        if (known == 0 || _isCorrected)
        {
            DropHessian();
            rows.FreezeCurvature();
            (known, _curvature, _isCorrected) = (0, rows.TotalCurvature(), false);
        }

        _solver.Hessian.Resize(set.Count);
        columns.ExtendHessian(known, _solver.Hessian.Span, workspace);
        if (rows.IsQuadratic || !columns.AreLevels) return;
        Buffers.Reserve(ref _squares, set.Count);
        columns.Squares(_squares, workspace);
    }

    /// <summary>
    /// A rare level's curvature follows its own coefficient, and goes stale long before the rest. So the Hessian is scaled from both
    /// sides to the present diagonal, which takes half a pass.
    /// </summary>
    private void RescaleHessian(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> factors = workspace.Doubles(set.Count);
        rows.FreezeCurvature();
        columns.Squares(factors, workspace);
        for (int slot = 0; slot < factors.Length; slot++) (factors[slot], _squares[slot]) = (Math.Sqrt(factors[slot] / _squares[slot]), factors[slot]);
        _isCorrected = true;
        if (Vectors.IndexOfNonFinite(factors) < 0) _solver.Rescale(factors, workspace);
        else DropHessian();
    }

    /// <summary>
    /// Brings an old Hessian most of the way up to date without reading the data: it is scaled by the change in total curvature,
    /// and then made exact along the path's last step by the BFGS formula.
    /// </summary>
    private void CorrectHessian(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan hessian = _solver.Hessian.Span;
        Span<double> step = workspace.Doubles(set.Count), change = workspace.Doubles(set.Count), modelled = workspace.Doubles(set.Count);
        double curvature = rows.TotalCurvature();
        hessian.Scale(curvature / _curvature);
        (_curvature, _isCorrected) = (curvature, true);
        _solver.Forget();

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

    private void SolveModel(double target, Workspace workspace)
    {
        set.AnchorHere();
        _solver.Solve(target, workspace);
    }

    private bool IsNoWorse(double objective) => Loss + set.Penalty(set.Value) <= objective + Slack(objective);

    /// <summary>The rounding error of the objective.</summary>
    private double Slack(double objective) =>
        (25 * rounding * (Math.Abs(objective) + Math.Abs(rows.LeastLoss)))
        + (set.Noise * (rows.IsQuadratic ? Math.Sqrt(Math.Abs(objective)) : rows.ResidualSize / rows.Stiffness));
}
