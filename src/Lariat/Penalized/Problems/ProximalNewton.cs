using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Minimises a penalised loss over a working set by a sequence of quadratic models, with a line search. It stops wherever it needs the loss at
/// a new point, so that several solvers can share a pass over the rows. A point that is unlikely to be the last gets only a rough pass.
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

    // Well below the most idle steps, so that a solver never gives up on a rough pass.
    private const int MostRoughSteps = 5;

    // That of a rough pass's loss, relative to the change in the coefficients.
    private const double RoughRounding = 1e-6;

    private Move _move;
    private double _target;
    private int _steps;
    private int _idleSteps;
    private int _halvings;
    private double _violation;
    private double _leastViolation;

    // At the point that the last move left.
    private double _startObjective;

    // The error that rough passes have left in the objective since the last exact one.
    private double _roughness;
    private bool _wasRough;

    // What the last prediction left over the target, and the last step of the violation: the best guesses at what the next ones will.
    private double _predictionMiss;
    private double _contraction;

    /// <summary>What brought the values to a point that has not been evaluated.</summary>
    private enum Move
    {
        None,
        Prediction,
        Retreat,
        Step,
    }

    public KeptHessian Hessian { get; } = new(set, rows, columns);

    /// <summary>The loss at the last point evaluated.</summary>
    public double Loss { get; private set; }

    /// <summary>Whether the values have moved, so that it needs their loss and pulls to <see cref="Resume"/>.</summary>
    public bool IsWaiting => _move != Move.None;

    /// <summary>Whether it is waiting, and for a rough <see cref="SharedPass"/>.</summary>
    public bool WantsRoughPass { get; private set; }

    private bool IsFactored => set.Count <= AlwaysFactored || (double)set.Count * set.Count <= 4 * columns.Entries;

    private double Objective => Loss + set.Penalty(set.Value);

    public void Reset(int expectedCount)
    {
        Hessian.Reset(expectedCount);
        (_move, WantsRoughPass, _wasRough, _roughness, _predictionMiss, _contraction) = (Move.None, false, false, 0, 0, 0);
    }

    public void Evaluate(Workspace workspace) => Record(columns.Evaluate(workspace));

    /// <summary>Returns whether the violation came within the target.</summary>
    public bool Solve(double target, Workspace workspace)
    {
        _target = target;
        BeginSteps(workspace);
        return Finish(workspace);
    }

    /// <summary>Begins to solve by moving along the path, by a multiple of its last step, corrected by the quadratic model where that is cheap.</summary>
    public void Predict(double multiple, double target, Workspace workspace)
    {
        _target = target;
        if (multiple == 0)
        {
            set.Extrapolate(0);
            BeginSteps(workspace);
            return;
        }

        SetOut(Move.Prediction, isLikelyShort: _predictionMiss > 1);
        if (!IsFactored)
        {
            set.Extrapolate(multiple);
            for (int slot = 0; slot < set.Count; slot++) set.Value[slot] = set.Mended(slot);
            return;
        }

        Hessian.FollowPath(workspace);
        Hessian.Update(workspace);
        Hessian.Solver.Extrapolate(multiple);

        // A loss that is not quadratic bends the path much as it did one step ago.
        Vectors.Scale(rows.IsQuadratic ? 0 : multiple * Math.Sqrt(multiple), set.Bend);
        Vectors.AddScaled(1, set.Bend, set.Pull);
        SolveModel(workspace);
        Vectors.AddScaled(-1, set.Pull, set.Bend);
    }

    /// <summary>Takes the loss at the present values, whose pulls must have been written, and goes on to the next point or the end.</summary>
    public void Resume(double loss, Workspace workspace)
    {
        Record(loss);
        Move move = _move;
        (_move, _wasRough, WantsRoughPass) = (Move.None, WantsRoughPass, false);
        for (int slot = 0; _wasRough && slot < set.Count; slot++)
            _roughness += RoughRounding * rows.ResidualSize * Math.Abs(set.Value[slot] - set.StartValue[slot]);
        if (move == Move.Prediction) ReviewPrediction(workspace);
        else if (move == Move.Step) ReviewStep(workspace);
        else BeginSteps(workspace);
    }

    /// <summary>Makes its own passes for what is left. Returns whether the violation came within the target.</summary>
    public bool Finish(Workspace workspace)
    {
        while (IsWaiting) Resume(columns.Evaluate(workspace, WantsRoughPass), workspace);
        return _violation <= _target;
    }

    private void Record(double loss)
    {
        Loss = loss;
        set.Noise = rounding * (rows.ResidualSize + (rows.Stiffness * Vectors.SumAbs(set.Value)));
    }

    private void SetOut(Move move, bool isLikelyShort)
    {
        (_move, _startObjective) = (move, Objective);
        WantsRoughPass = isLikelyShort && _target > 0 && IsFactored && columns.AllowsRoughPass;
        set.StartHere();
    }

    private void ReviewPrediction(Workspace workspace)
    {
        if (IsFactored) Vectors.AddScaled(1, set.Pull, set.Bend);
        if (IsNoWorse())
        {
            BeginSteps(workspace);
            _predictionMiss = _violation / _target;
            return;
        }

        set.Bend.Clear();
        set.LastValue.CopyTo(set.Value);
        if (!rows.IsQuadratic) Hessian.Drop();
        _move = Move.Retreat;
    }

    private void BeginSteps(Workspace workspace)
    {
        (_steps, _idleSteps) = (0, 0);
        _violation = _leastViolation = set.Measure();
        Step(workspace);
    }

    /// <summary>Moves to the minimum of the quadratic model, unless the solve is over.</summary>
    [MethodImpl(Simd.Hot)]
    private void Step(Workspace workspace)
    {
        if (!_wasRough) _roughness = 0;
        if (!_wasRough && (_steps == MostSteps || _idleSteps == MostIdleSteps || !(_violation > _target))) return;
        workspace.Cancellation.ThrowIfCancellationRequested();
        SetOut(Move.Step, isLikelyShort: _steps < MostRoughSteps && !Hessian.IsEmpty && _contraction * _violation > _target);
        _halvings = 0;
        if (IsFactored)
        {
            if (_steps == 0) Hessian.FollowLevels(workspace);
            Hessian.Update(workspace);
            SolveModel(workspace);
            return;
        }

        Hessian.Drop();
        rows.FreezeCurvature();

        // Below the reach of single precision, as with λ = 0, the columns may also be too nearly dependent for it.
        bool isPacked = _target > PackedHessian.Reach * PackedHessian.Reach * _violation && _idleSteps == 0 && columns.Packed.TryPack(workspace);
        double share = !rows.IsQuadratic ? Forcing : isPacked ? PackedHessian.Reach : 0;
        IterativeSolver.Solve(set, isPacked ? columns.Packed : columns, Math.Max(0.9 * _target, share * _violation), workspace);
    }

    [MethodImpl(Simd.Hot)]
    private void ReviewStep(Workspace workspace)
    {
        if (!IsNoWorse() && _halvings <= MostHalvings)
        {
            // The last try is the start itself, since half of a value that is not finite is no better.
            bool isLast = ++_halvings > MostHalvings;
            Span<double> values = set.Value, start = set.StartValue;
            for (int slot = 0; slot < values.Length; slot++) values[slot] = start[slot] + (isLast ? 0 : 0.5 * (values[slot] - start[slot]));
            _move = Move.Step;
            return;
        }

        double before = _violation;
        _violation = set.Measure();
        _contraction = _violation / Math.Max(before, _target);
        bool hasGained = _violation < 0.9 * _leastViolation || Objective < _startObjective - Slack();
        _idleSteps = hasGained ? 0 : _idleSteps + 1;
        _leastViolation = Math.Min(_leastViolation, _violation);
        if (!rows.IsQuadratic) Hessian.ChargeStep(_steps == 0, _halvings > 0 || _violation > Math.Max(_target, SlowProgress * before));
        _steps++;
        Step(workspace);
    }

    private void SolveModel(Workspace workspace)
    {
        set.AnchorHere();
        Hessian.Solver.Solve(_target / 4, workspace);
    }

    private bool IsNoWorse() => Objective <= _startObjective + Slack();

    /// <summary>The rounding error of the objective.</summary>
    private double Slack() =>
        _roughness + (25 * rounding * (Math.Abs(_startObjective) + Math.Abs(rows.LeastLoss)))
        + (set.Noise * (rows.IsQuadratic ? Math.Sqrt(Math.Abs(_startObjective)) : rows.ResidualSize / rows.Stiffness));
}
