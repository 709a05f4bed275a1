using System.Numerics;

namespace Lariat;

/// <summary>
/// Newton's method for a GLM, by iteratively reweighted least squares. A factored Hessian is used again for as long as its steps gain
/// more for their cost than a new one's would, but the last is always fresh, since it gives the standard errors.
/// </summary>
internal ref struct Irls
{
    // A step that would take less than this fraction off the deviance has nothing left to gain.
    private const double Stalled = 1e-10;

    // Once some link has moved by log 2 of its unit, its curvature may have doubled, and steps on the old Hessian would diverge.
    private const double MostDrift = 0.65;

    private readonly LinearEstimate _estimate;
    private readonly Likelihood _likelihood;
    private readonly Separation _separation;
    private readonly GlmOptions _options;
    private readonly Workspace _workspace;
    private readonly Observations _data;
    private readonly Span<double> _step;
    private readonly Span<double> _shifts;

    // Standard errors, and so the tolerance, are taken for weights that average 1.
    private readonly double _unit;
    private readonly double _mean;
    private GlmRows _rows;
    private double _leastLoss;
    private bool _isRanked;

    private Irls(LinearEstimate estimate, Separation separation, Observations data, GlmOptions options, Workspace workspace)
    {
        (_estimate, _likelihood, _separation, _options, _workspace) = (estimate, estimate.Likelihood, separation, options, workspace);
        _data = data;
        _rows = new(_likelihood, data, workspace);
        _step = workspace.Doubles(data.X.Columns + 1);
        _shifts = workspace.Zeros(data.X.Columns);
        estimate.Weight = Vectors.Sum(_rows.Weights);
        _unit = estimate.Weight / estimate.Rows;
        _mean = NullModel.Mean(_likelihood, data.Y, _rows.Weights);
        _leastLoss = _likelihood.LeastLoss(data.Y, _rows.Weights);
    }

    private readonly double Deviance => Math.Max(0, 2 * (_rows.Loss - _leastLoss));

    public static void Fit(LinearEstimate estimate, Separation separation, Observations data, GlmOptions options, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        new Irls(estimate, separation, data, options, workspace).Run();
        options.Progress?.Report(1);
    }

    private void Run()
    {
        bool findsTheta = _likelihood.EstimatesTheta;
        if (findsTheta) SetTheta(NegativeBinomialTheta.Start);
        double level = FitNull();
        if (_options.Intercept) _estimate.Solution[0] = level;
        if (!double.IsFinite(_rows.Loss)) StartInsideDomain();
        Iterate();
        if (findsTheta) FindTheta();
        if (_estimate.Converged) ExamineOvershoot();
        if (!_estimate.Separated && !_likelihood.IsCanonical)
        {
            _rows.IsExpected = true;
            _rows.Move(0);
            Factor();
        }

        _estimate.Intercept = Refinement.Intercept(_estimate.Factor.Columns, _estimate.Solution).Value;
        _estimate.Deviance = Deviance;
        _estimate.Pearson = _likelihood.EstimatesDispersion ? Likelihood.Pearson(_rows.Residuals, _rows.Curvatures) : double.NaN;
        _estimate.LogLikelihood = _likelihood.LogLikelihood(_rows.Y, _rows.Weights, Deviance);
        _estimate.ExamineEdge(new(_data.X, _rows.Y, _rows.Weights, []), _rows.Links, _workspace);
        if (findsTheta)
        {
            _rows.Links.Clear();
            _data.Offset.CopyTo(_rows.Links);
            FitNull();
        }

        _estimate.Finish(_workspace);
    }

    /// <summary>Fits the intercept alone, if there is one, and returns it. Without one, the offset alone may be outside the link's domain.</summary>
    private double FitNull()
    {
        double level = _options.Intercept ? NullModel.Level(_likelihood, _mean, _rows.Y, _rows.Weights, _data.Offset) : 0,
            reach = 30 * _likelihood.LinkUnit(_mean);
        _rows.Direction.Fill(1);
        _rows.Move(level);
        Check.That(_rows.Loss < 1e290 || (!_likelihood.IsCanonical && !_options.Intercept), "offset", $"{NullModel.Unreachable(_likelihood)}");
        for (int iteration = 0; iteration < 1000 && _options.Intercept; iteration++)
        {
            double gradient = Vectors.Sum(_rows.Residuals), step = Math.Clamp(gradient / Vectors.Sum(_rows.Curvatures), -reach, reach);
            if (gradient * step <= 1e-14 * Deviance || Math.Abs(step) < 1e-14 * reach || Deviance < 1e-100 * _unit) break;
            _rows.Direction.Fill(step);
            double length = _rows.Search(gradient * step);
            level += step * length;
            if (length == 0) break;
        }

        _estimate.NullDeviance = double.IsFinite(_rows.Loss) ? Deviance : double.NaN;
        return level;
    }

    /// <summary>Starts from the columns' nearest match to the link of the mean response.</summary>
    private void StartInsideDomain()
    {
        Factor(_rows.Weights);
        Span<double> solution = _estimate.Solution;
        Vectors.Scale(-1, _rows.Links, _rows.Direction);
        Vectors.Add(_likelihood.LinkOf(_mean), _rows.Direction, _rows.Direction);
        Vectors.Multiply(_rows.Direction, _rows.Weights, _rows.Direction);
        _estimate.Factor.Columns.Project(_data.X, _rows.Direction, solution, _workspace);
        _estimate.Factor.Step(solution);
        _estimate.Factor.Columns.Multiply(_data.X, solution, _rows.Direction, _workspace);
        _rows.Move(1);
        Check.That(double.IsFinite(_rows.Loss), "options", $"{NullModel.Unreachable(_likelihood)}");
    }

    private void Iterate()
    {
        LinearEstimate estimate = _estimate;
        double previous = double.PositiveInfinity, worthKeeping = 0, drift = 0, linkUnit = _likelihood.LinkUnit(_mean);
        bool refreshes = true;
        estimate.Converged = false;
        for (int fresh = 0; !estimate.Converged && !estimate.Separated && fresh < _options.MaxIterations; estimate.Iterations++)
        {
            bool isFresh = refreshes || fresh == _options.MaxIterations - 1;
            if (isFresh) Factor();
            if (fresh == 0) worthKeeping = WorthKeeping();
            fresh += isFresh ? 1 : 0;
            KeptColumns z = estimate.Factor.Columns;
            Span<double> step = _step[..z.Size];
            z.Project(_data.X, _rows.Residuals, step, _workspace);
            double decrement = estimate.Factor.Step(step);
            if (Vectors.IndexOfNonFinite(step) >= 0) break;
            z.Multiply(_data.X, step, _rows.Direction, _workspace);

            // Ill-conditioning can put the rounding of the gradient above the tolerance; the steps then stop shrinking.
            double dispersion = _likelihood.EstimatesDispersion ? Deviance / estimate.Rows : _unit;
            double scale = !double.IsFinite(estimate.NullDeviance) ? dispersion
                : _likelihood.EstimatesDispersion ? estimate.NullDeviance / estimate.Rows : Math.Min(_unit, estimate.NullDeviance);
            bool isShort = decrement <= _options.Tolerance * _options.Tolerance * Math.Min(dispersion, scale);
            bool stalled = decrement <= (Stalled * (Deviance + (0.1 * scale))) + _rows.Rounding;
            estimate.Converged = isFresh && (isShort || (stalled && decrement >= previous)) && _rows.IsSettled(linkUnit);
            bool isSuspect = isFresh && stalled && !estimate.Converged && _likelihood.CanEscape;
            double length = isSuspect && ExamineEscape(step) ? 0 : _rows.Search(isFresh && !stalled ? Temper(step, decrement) : decrement);
            Vectors.AddScaled(length, step, estimate.Solution);
            drift = (isFresh ? 0 : drift) + (worthKeeping > 0 ? length * Vectors.MaxAbs(_rows.Direction) : 0);
            refreshes = isShort || length < 1 || drift > MostDrift * linkUnit || !(decrement < worthKeeping * previous);
            previous = decrement;
            _options.Progress?.Report(1 - Math.Pow(0.7, fresh));
        }
    }

    /// <summary>
    /// Under a log link, a step that should multiply a mean by 1 + u adds u to its link, and an overshoot takes a step for each unit
    /// to undo. So a long step is fitted again to log(1 + u). Returns the loss's downward slope along the step.
    /// </summary>
    private readonly double Temper(Span<double> step, double decrement)
    {
        const double LongRise = 2;
        if (_likelihood.Link != Link.Log || Vectors.MaxAbs(_rows.Direction) < LongRise) return decrement;
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> links = _workspace.Doubles(_rows.Y.Length), tempered = _workspace.Doubles(step.Length);
        KeptColumns z = _estimate.Factor.Columns;
        Loops.Map(default(WeightedLogOfRise), _rows.Direction, _rows.Curvatures, links);
        z.Project(_data.X, links, tempered, _workspace);
        _estimate.Factor.Step(tempered);
        z.Multiply(_data.X, tempered, links, _workspace);
        double slope = Vectors.Dot(links, _rows.Residuals);
        if (!(slope > decrement / 10)) return decrement;
        tempered.CopyTo(step);
        links.CopyTo(_rows.Direction);
        return slope;
    }

    /// <summary>The share of the last decrement below which the next makes a factor worth another step, given what a new one costs.</summary>
    private readonly double WorthKeeping()
    {
        ColumnMatrix x = _data.X;
        ReadOnlySpan<int> kept = _estimate.Factor.Columns.Kept;
        double step = (2 * x.PassCost(kept)) + (30.0 * x.Rows), factor = GramMatrix.Cost(x, kept) + (Math.Pow(kept.Length, 3) / GramMatrix.ProductSpeed);

        // A fresh factor gains about four digits of the decrement.
        return factor < step ? 0 : Math.Pow(1e-4, step / (step + factor));
    }

    private void Factor() => Factor(_rows.Curvatures);

    private void Factor(ReadOnlySpan<double> weights)
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> roots = _workspace.Doubles(weights.Length);
        Vectors.SquareRoot(weights, roots);
        var data = new WeightedRows(_data.X, _rows.Y, roots);
        _estimate.Moments.Set(data, [], _workspace);
        _estimate.Factor.Set(_estimate.Moments, data, [], _isRanked ? null : _options.RankTolerance, _workspace);
        _isRanked = true;
        Reshift(_estimate.Factor.Columns);
    }

    /// <summary>Keeps the same fit for the same columns under other shifts.</summary>
    private readonly void Reshift(KeptColumns z)
    {
        Span<double> solution = _estimate.Solution;
        for (int k = 0; k < z.Kept.Length && z.Lead > 0; k++) solution[0] += (z.Shifts[z.Kept[k]] - _shifts[z.Kept[k]]) * solution[1 + k];
        z.Shifts.CopyTo(_shifts);
    }

    /// <summary>
    /// Looks into a step that still carries some rows off though the loss has stopped falling. If they are only far rows, whose
    /// curvature swamps the others', the step of the others alone is tried. Returns whether the step in hand has been dealt with.
    /// </summary>
    private bool ExamineEscape(Span<double> step)
    {
        using Workspace.Frame frame = _workspace.Enter();
        ColumnMatrix x = _data.X;
        Span<sbyte> sides = _workspace.Take<sbyte>(x.Rows);
        Separation.Sides(_likelihood, _rows.Y, sides);
        if (!Separation.Shows(sides, _rows.Weights, _rows.Direction)) return false;
        Span<double> staying = _workspace.Doubles(x.Rows);
        Separation.WithoutStriders(sides, _rows.Curvatures, _rows.Direction, staying);
        _estimate.Separated = _separation.Confirms(x, _options.Intercept, sides, _rows.Weights, staying, _rows.Direction, _workspace);
        if (_estimate.Separated)
        {
            Separation.Blame(x, sides, _rows.Weights, _estimate, step, _workspace);
            return true;
        }

        KeptColumns z = _estimate.Factor.Columns, own = _separation.Factor.Columns;
        if (!staying.ContainsAnyExcept(0.0) || !own.Kept.SequenceEqual(z.Kept)) return false;
        Span<double> theirs = _workspace.Doubles(z.Size);
        Separation.WithoutStriders(sides, _rows.Residuals, _rows.Direction, staying);
        own.Project(x, staying, theirs, _workspace);
        _separation.Factor.Step(theirs);
        own.Multiply(x, theirs, _rows.Direction, _workspace);
        if (!_rows.TryStep())
        {
            z.Multiply(x, step, _rows.Direction, _workspace);
            return false;
        }

        // The far rows now have no weight, so the others' shifts are the right ones to keep the solution in.
        Reshift(own);
        Vectors.AddScaled(1, theirs, _estimate.Solution);
        return true;
    }

    /// <summary>The columns to blame are those that the rows which still have weight leave undetermined.</summary>
    private readonly void ExamineOvershoot()
    {
        if (!_likelihood.CanEscape || !Separation.HasWeightless(_rows.Weights, _rows.Curvatures)) return;
        using Workspace.Frame frame = _workspace.Enter();
        KeptColumns z = _estimate.Factor.Columns;
        Span<double> moved = _workspace.Doubles(_data.X.Rows);
        z.Multiply(_data.X, _estimate.Solution, moved, _workspace);
        if (!_separation.ConfirmsOvershoot(_data, _options.Intercept, _likelihood, _rows.Curvatures, moved, _workspace)) return;

        _estimate.Separated = true;
        _estimate.Converged = false;
        foreach (int column in z.Kept)
        {
            if (!_separation.Determines(column)) _estimate.SeparatingColumns.Add(column);
        }
    }

    /// <summary>Alternates between θ and the coefficients, which are nearly orthogonal.</summary>
    private void FindTheta()
    {
        const int MostRounds = 50;
        for (int round = 0; round < MostRounds && _estimate.Converged; round++)
        {
            double theta = _likelihood.Traits.Theta!.Value, next = NegativeBinomialTheta.Maximize(_likelihood, _rows.Y, _rows.Weights, _rows.Links, _workspace);
            SetTheta(next);
            _rows.Move(0);
            Iterate();
            if (Math.Abs(Math.Log(next / theta)) > _options.Tolerance) continue;
            _estimate.Converged &= next < NegativeBinomialTheta.Largest;
            return;
        }

        _estimate.Converged = false;
    }

    private void SetTheta(double theta)
    {
        _likelihood.SetTheta(theta);
        _leastLoss = _likelihood.LeastLoss(_rows.Y, _rows.Weights);
    }

    private readonly struct WeightedLogOfRise : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            (Vector.MinNative(x, default) + Exponentials.LogOnePlus(Vector.MaxNative(x, default))) * y;
    }
}
