namespace Lariat;

/// <summary>
/// Solves an <see cref="AbsoluteProblem"/> exactly from any start, by holding rows at zero and letting go of those whose dual leaves
/// [−1, 1]. Without a quadratic term this is the simplex method with long steps (Barrodale and Roberts, 1973) and ends at a vertex.
/// With one, the free directions are kept orthonormal under D, so that a Newton step within them costs no factorisation.
/// </summary>
internal readonly ref partial struct Simplex
{
    /// <summary>Each round solves a perturbed problem, then accepts its basis if the true residuals agree with it to a relative tolerance.</summary>
    private static readonly (double Perturbation, double Tolerance)[] Rounds = [(1e-9, 1e-12), (1e-11, 1e-12), (1e-12, 1e-12), (1e-12, 1e-11), (1e-12, 1e-10)];

    private readonly AbsoluteProblem _problem;
    private readonly Workspace _workspace;
    private readonly SignedResiduals _residuals;
    private readonly RowBasis _basis;
    private readonly Span<Slot> _slots;
    private readonly Span<double> _b, _gradient, _slopes, _direction;

    private Simplex(in AbsoluteProblem problem, Span<double> b, Span<double> duals, Workspace workspace)
    {
        _problem = problem;
        _workspace = workspace;
        _residuals = new(problem, duals, workspace);
        _basis = new(b.Length);
        _slots = workspace.Take<Slot>(b.Length);
        _b = b;
        _gradient = workspace.Doubles(b.Length);
        _slopes = workspace.Doubles(b.Length);
        _direction = workspace.Doubles(b.Length);
    }

    /// <summary>Moves b to the optimum and gives each row's dual. Returns whether the optimality conditions were verified.</summary>
    public static bool Solve(in AbsoluteProblem problem, Span<double> b, Span<double> duals, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        return new Simplex(problem, b, duals, workspace).Run();
    }

    private bool Run()
    {
        _residuals.Measure(_b, 0);
        Rebuild(_residuals.NearlyZero(_b, 1e-7), 1e-6);
        _basis.PassThrough(_problem.Z, _problem.Y, _b);
        _residuals.Measure(_b, 0);
        bool optimal = false;
        foreach ((double perturbation, double tolerance) in Rounds)
        {
            _residuals.Perturb(_b, perturbation);
            if (!Descend()) break;
            Refresh();

            // A vertex is solved for from nothing, so that it keeps no trace of the way there; the second pass refines it.
            if (_basis.IsFull) _b.Clear();
            for (int pass = 0; pass < 2; pass++) _basis.PassThrough(_problem.Z, _problem.Y, _b);
            _problem.Gradient(_b, _residuals.Signs, _gradient, _workspace);
            if (AimNewton() > 0) Move(1);
            if (optimal = !_residuals.Measure(_b, tolerance) && MostViolated() < 0) break;
        }

        _basis.Along(_gradient, _slopes);
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (_slots[slot] == Slot.Held) _residuals.Signs[_basis.Rows[slot]] = _slopes[slot];
        }

        return optimal;
    }

    private bool Descend()
    {
        _problem.Gradient(_b, _residuals.Signs, _gradient, _workspace);
        bool stationary = false;
        for (int step = 1; step <= 2000 + (200 * _b.Length); step++)
        {
            if (step % (50 + (2 * _b.Length)) == 0) Refresh();
            if (_slots.IndexOf(Slot.Flat) is >= 0 and int flat)
            {
                FollowFlat(flat);
                stationary = false;
            }
            else if (!stationary && AimNewton() is > 0 and double curvature) stationary = FollowNewton(curvature);
            else if (MostViolated() is >= 0 and int slot)
            {
                _residuals.SetSide(_basis.Rows[slot], Math.Sign(_slopes[slot]), _gradient);
                _basis.Rows[slot] = RowBasis.Free;
                Classify(slot);
                stationary = false;
            }
            else return true;
        }

        return false;
    }

    /// <summary>Goes downhill to a kink; on the level, to the nearest in either direction.</summary>
    private void FollowFlat(int slot)
    {
        double slope = Vectors.Dot(_gradient, _basis.Direction(slot));
        _slots[slot] = Slot.Idle;
        for (int attempt = 0, way = slope > 0 ? -1 : 1; attempt < 2 && _slots[slot] == Slot.Idle; attempt++, way = -way)
        {
            Vectors.Scale(way, _basis.Direction(slot), _direction);
            (double length, int row, _) = _residuals.Search(_direction, way * slope, 0, _gradient);
            if (row == RowBasis.Free) continue;
            Move(length);
            _basis.Aim(_problem.Z, row);
            Hold(slot, row);
        }
    }

    /// <summary>Sets the Newton direction within the curved slots, and returns its curvature, which is also minus its slope.</summary>
    private double AimNewton()
    {
        double curvature = 0;
        _direction.Clear();
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            if (_slots[slot] != Slot.Curved) continue;
            double slope = Vectors.Dot(_gradient, _basis.Direction(slot));
            if (Math.Abs(slope) <= Rounding(slot)) continue;
            Vectors.AddScaled(-slope, _basis.Direction(slot), _direction);
            curvature += slope * slope;
        }

        return curvature;
    }

    /// <summary>Returns whether the step reached the minimum over the curved slots.</summary>
    private bool FollowNewton(double curvature)
    {
        (double length, int row, bool passed) = _residuals.Search(_direction, -curvature, curvature, _gradient);
        Move(length);
        if (row == RowBasis.Free) return !passed;

        // Rotations leave one curved direction that moves the row, and keep the others orthonormal.
        _basis.Aim(_problem.Z, row);
        Span<double> rates = _basis.Rates;
        int taken = _slots.IndexOf(Slot.Curved);
        for (int slot = taken + 1; slot < _slots.Length; slot++)
        {
            if (_slots[slot] != Slot.Curved || rates[slot] == 0) continue;
            double size = double.Hypot(rates[taken], rates[slot]);
            Cholesky.Rotate(rates[taken] / size, rates[slot] / size, _basis.Direction(taken), _basis.Direction(slot));
            (rates[taken], rates[slot]) = (size, 0);
        }

        Hold(taken, row);
        return false;
    }

    /// <summary>The held slot to let go of, by the steepest edge, or −1 if every dual is within bounds.</summary>
    private int MostViolated()
    {
        _basis.Along(_gradient, _slopes);
        (int worst, double steepest) = (-1, 0);
        for (int slot = 0; slot < _slots.Length; slot++)
        {
            double excess = Math.Abs(_slopes[slot]) - 1;
            if (_slots[slot] != Slot.Held || excess <= 1e-11 || excess <= Rounding(slot)) continue;
            double steepness = excess / Vectors.Norm(_basis.Direction(slot));
            if (steepness > steepest) (worst, steepest) = (slot, steepness);
        }

        return worst;
    }

    private void Move(double length)
    {
        Vectors.AddScaled(length, _direction, _b);
        for (int j = 0; j < _b.Length; j++) _gradient[j] += length * _problem.Ridge[j] * _direction[j];
    }

    private double Rounding(int slot) => _residuals.GradientRounding * Vectors.SumAbs(_basis.Direction(slot));
}
