namespace Lariat;

/// <summary>Newton's method for a partial likelihood over chosen columns, with step halving. The buffers are reused.</summary>
internal sealed class CoxNewton
{
    private const int MostHalvings = 60;

    // The Hessian is a difference of cross-products, so a column's own part of it is lost in their rounding below the second share.
    private const double DependentShare = 1e-11;
    private const double LeastShare = 1e-15;

    // Below this share a column's information has too few digits left to steer a step by.
    private const double VanishedShare = 1e-13;

    // A step that gains less than this for each event has nothing left to gain; if it still moves the links, it never will stop.
    private const double Stalled = 1e-11;
    private const double LeastStride = 0.05;

    // While steps gain so much, the Hessian in hand is used again.
    private const double FastProgress = 1e-2;

    private int[] _kept = [];
    private double[] _shifts = [];
    private double[] _deviations = [];
    private double[] _solution = [];
    private double[] _factor = [];
    private double[] _squares = [];
    private double[] _links = [];
    private double[] _residuals = [];
    private double[] _expected = [];
    private int _rank;
    private int _rows;

    public PartialLikelihood Likelihood { get; } = new();

    /// <summary>The independent columns, in increasing order.</summary>
    public ReadOnlySpan<int> Kept => _kept.AsSpan(0, _rank);

    /// <summary>Their coefficients.</summary>
    public Span<double> Solution => _solution.AsSpan(0, _rank);

    /// <summary>The lower Cholesky factor of the information at the solution.</summary>
    public MatrixSpan Factor => MatrixSpan.ColumnMajor(_factor, _rank, _rank);

    /// <summary>They are of the shifted columns, so a row of zeros has <see cref="ZeroLink"/>.</summary>
    public Span<double> Links => _links.AsSpan(0, _rows);

    public double ZeroLink { get; private set; }

    public double Loss { get; private set; }

    public double NullLoss { get; private set; }

    public int Iterations { get; private set; }

    public bool Converged { get; private set; }

    /// <summary>The columns whose coefficients run off to infinity.</summary>
    public SortedSet<int> InfiniteColumns { get; } = [];

    private ChosenColumns Chosen => new(Kept, _shifts);

    private Span<double> Residuals => _residuals.AsSpan(0, _rows);

    /// <summary>Every row must have a weight, and the columns must increase.</summary>
    public void Fit(
        ColumnMatrix x, ReadOnlySpan<int> columns, EventTimes times, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset,
        CoxOptions options, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Start(x, columns, weights, workspace);
        Likelihood.Prepare(times, weights, workspace);
        offset.CopyTo(Links);
        NullLoss = Loss = Evaluate(Links, workspace);
        Check.That(double.IsFinite(Loss), nameof(offset), $"The offsets are so far apart that the likelihood overflows; an exposure enters as its log.");
        while (!TryFactor(x, DependentShare, workspace)) continue;

        // Standard errors, and so the tolerance, are taken for weights that average 1.
        double unit = Vectors.Sum(weights) / (_rows - weights.Count(0.0)), previous = double.PositiveInfinity;
        Span<double> step = workspace.Doubles(_rank), direction = workspace.Doubles(_rows);
        bool isFresh = true;
        for (int fresh = 1; ; Iterations++)
        {
            double decrement = FindStep(x, step, direction, workspace);
            bool isShort = decrement <= options.Tolerance * options.Tolerance * unit, isStalled = decrement <= Stalled * Likelihood.EventWeight;
            bool isSettled = !(isShort || isStalled) || Stride(direction, weights) < LeastStride;
            Converged = isFresh && isSettled && (isShort || (isStalled && decrement >= previous));
            if (Converged) break;
            bool isEscaping = isFresh && !isSettled && isStalled;
            double length = isEscaping || (isFresh && fresh > options.MaxIterations) ? 0 : Search(direction, workspace);
            if (length == 0 && isFresh)
            {
                if (isEscaping) Blame(step);
                else if (Concordance.Of(times, Links, weights, workspace) > 1 - 1e-9) Blame(Solution);
                break;
            }

            Vectors.AddScaled(length, step, Solution);
            isFresh = isShort || length < 1 || !(decrement < FastProgress * previous) || decrement > Likelihood.EventWeight * FastProgress;
            previous = decrement;
            if (!isFresh) continue;
            TryFactor(x, null, workspace);
            options.Progress?.Report(1 - Math.Pow(0.7, fresh));
            fresh++;
        }

        BlameVanished(x, step, direction, workspace);
        ZeroLink = 0;
        for (int k = 0; k < _rank; k++) ZeroLink -= _solution[k] * _shifts[_kept[k]];
    }

    private static double Stride(ReadOnlySpan<double> direction, ReadOnlySpan<double> weights)
    {
        (double least, double greatest) = (double.PositiveInfinity, double.NegativeInfinity);
        for (int i = 0; i < direction.Length; i++)
        {
            if (weights[i] > 0) (least, greatest) = (double.MinNative(least, direction[i]), double.MaxNative(greatest, direction[i]));
        }

        return greatest - least;
    }

    private void Start(ColumnMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        if (_kept.Length < columns.Length) Check.Squares(columns.Length, copies: 5);
        (_rows, _rank, Iterations) = (x.Rows, 0, 0);
        InfiniteColumns.Clear();
        Span<double> shares = workspace.Doubles(_rows), means = Buffers.Sized(ref _shifts, x.Columns), variances = Buffers.Sized(ref _deviations, x.Columns);
        Vectors.Scale(1 / Vectors.Sum(weights), weights, shares);
        ColumnMoments.Compute(x, shares, means, variances, workspace);
        Buffers.Sized(ref _kept, columns.Length);
        foreach (int j in columns)
        {
            if (!double.IsFinite(variances[j])) Check.Overflow(x);
            Check.Underflow(j, variances[j], variances[j] > 0 || (means[j] != 0 && means[j] != x.At(weights.IndexOfAnyExcept(0.0), j)));
            if (variances[j] > Math.Pow(LinearFactor.RoundingNoise * means[j], 2)) _kept[_rank++] = j;
            if (ColumnMoments.StaysSparse(x, j, means[j], variances[j])) means[j] = 0;
            _deviations[j] = Math.Sqrt(variances[j]);
        }

        Buffers.Filled(ref _solution, columns.Length, 0);
        Buffers.Sized(ref _squares, columns.Length);
        Buffers.Sized(ref _factor, columns.Length * columns.Length);
        Buffers.Filled(ref _links, _rows, 0);
        Buffers.Sized(ref _residuals, _rows);
        Buffers.Sized(ref _expected, _rows);
    }

    private double Evaluate(ReadOnlySpan<double> links, Workspace workspace) => Likelihood.Evaluate(links, Residuals, _expected.AsSpan(0, _rows), workspace);

    /// <summary>Factors the information. Given a share, it leaves out the columns that have less of their own, and returns whether there were none.</summary>
    private bool TryFactor(ColumnMatrix x, double? dependentShare, Workspace workspace)
    {
        if (_rank == 0) return true;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> floors = workspace.Doubles(_rank);
        MatrixSpan factor = Factor;
        Likelihood.FreezeCurvature();
        GramMatrix.Cross(x, Chosen, Chosen, _expected.AsSpan(0, _rows), factor, workspace);
        for (int k = 0; k < _rank; k++)
        {
            _squares[k] = factor[k, k];
            floors[k] = Math.Max((dependentShare ?? LeastShare) * _squares[k], Check.SmallestSquares);
        }

        Likelihood.Curvature.Subtract(x, Chosen, Chosen, factor, workspace);
        Cholesky.FactorWithFloor(factor, floors, workspace);
        if (dependentShare is null) return true;
        _rank = 0;
        for (int k = 0; k < floors.Length; k++)
        {
            if (factor[k, k] * factor[k, k] > 1.01 * floors[k]) _kept[_rank++] = _kept[k];
        }

        return _rank == floors.Length;
    }

    /// <summary>Writes the Newton step and its change in the links, and returns twice what it should gain.</summary>
    private double FindStep(ColumnMatrix x, Span<double> step, Span<double> direction, Workspace workspace)
    {
        Passes.Project(x, Chosen, Residuals, step, workspace);
        Triangular.SolveLower(Factor, step);
        double decrement = Vectors.Dot(step, step);
        Triangular.SolveUpper(Factor.Transpose(), step);
        direction.Clear();
        Passes.Combine(x, Chosen, step, direction, workspace);
        return decrement;
    }

    /// <summary>Moves the links, and returns the multiple of the direction taken; 0 if none lowers the loss.</summary>
    private double Search(ReadOnlySpan<double> direction, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> trial = workspace.Doubles(_rows);
        double ceiling = Loss + (1e-13 * (Math.Abs(Loss) + (Likelihood.EventWeight * (1 + Math.Min(Vectors.MaxAbs(Links), 1e3))))), length = 1;
        for (int halving = 0; halving < MostHalvings; halving++, length /= 2)
        {
            Vectors.AddScaled(length, direction, Links, trial);
            double loss = Evaluate(trial, workspace);
            if (!(loss <= ceiling)) continue;
            if (halving > 0 && loss >= Loss) break;
            trial.CopyTo(Links);
            Loss = loss;
            return length;
        }

        Evaluate(Links, workspace);
        return 0;
    }

    /// <summary>
    /// One long step can carry a row so far that it outweighs its risk set entirely, as when the first event is alone in its level. The gradient
    /// and the information are then both rounding, and the steps stop. A far row can drown the information too, but leaves the loss curved.
    /// </summary>
    private void BlameVanished(ColumnMatrix x, Span<double> step, Span<double> trial, Workspace workspace)
    {
        const double TrialShare = 0.01;
        MatrixSpan factor = Factor;
        for (int k = 0; k < _rank; k++)
        {
            if (factor[k, k] * factor[k, k] > VanishedShare * _squares[k]) continue;

            // Draw this coefficient back a little, with the earlier ones following so that the rest of the fit stays.
            step.Clear();
            step[k] = -TrialShare * _solution[k] * factor[k, k];
            Triangular.SolveUpper(factor.Transpose(), step);
            Links.CopyTo(trial);
            Passes.Combine(x, Chosen, step, trial, workspace);
            bool isFlat = Evaluate(trial, workspace) - Loss <= Stalled * Likelihood.EventWeight;
            Evaluate(Links, workspace);
            if (isFlat) Blame(step);
            Converged = false;
        }
    }

    /// <summary>Lists the columns that take a real part in a direction.</summary>
    private void Blame(ReadOnlySpan<double> direction)
    {
        double largest = 0;
        for (int k = 0; k < _rank; k++) largest = Math.Max(largest, Math.Abs(direction[k]) * _deviations[_kept[k]]);
        for (int k = 0; k < _rank; k++)
        {
            if (Math.Abs(direction[k]) * _deviations[_kept[k]] > 1e-3 * largest) InfiniteColumns.Add(_kept[k]);
        }
    }
}
