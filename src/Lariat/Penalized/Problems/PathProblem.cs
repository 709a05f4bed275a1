using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>How a problem holds its data.</summary>
internal enum PathForm
{
    /// <summary>Cross-products alone: the rows are read once. For a Gaussian response with no more columns than rows.</summary>
    Covariance,

    /// <summary>The rows, with a working set of columns.</summary>
    Rows,

    /// <summary>Products of rows with rows. For Gaussian ridge with many more columns than rows.</summary>
    Kernel,
}

/// <summary>One training set at one α, which <see cref="PathWalk"/> solves at one λ after another. It is reused from fit to fit.</summary>
internal abstract partial class PathProblem(PathData data)
{
    /// <summary>A lasso so strong that no penalised coefficient moves.</summary>
    public const double Prohibitive = 1e150;

    /// <summary>The rounding error of a sum, relative to the size of its terms.</summary>
    protected const double Rounding = 4e-15;

    private const double LongestExtrapolation = 1.5;

    private double _largestLasso;
    private double _lambda;
    private double _lastLambda;
    private double _goal;
    private double _target;

    public PathData Data { get; } = data;

    public double Alpha { get; set; }

    protected WorkingSet Set { get; } = new();

    /// <summary>1 − deviance / null deviance, at the current values.</summary>
    public abstract double DevianceRatio { get; }

    /// <summary>For weights that sum to 1.</summary>
    public abstract double NullDeviance { get; }

    /// <inheritdoc cref="PathPoint.Separated"/>
    public virtual bool IsSeparated => false;

    protected ColumnScales Scales { get; } = new(data.Settings, data.Groups);

    /// <summary>The largest KKT violation at the current solution, or a bound on it.</summary>
    protected virtual double Violation => Set.Violation;

    /// <summary>The same with each violation over min(1, vⱼ), which is what the tolerance limits.</summary>
    protected virtual double Excess => Set.Excess;

    /// <summary>The typical curvature of the loss.</summary>
    protected virtual double Stiffness => 1;

    /// <summary>Takes a training set: its moments in the covariance form, and otherwise a fold. Returns whether a ridge fit that this took converged.</summary>
    public bool Prepare(Moments? moments, in Fold fold, bool adapts, Workspace workspace)
    {
        Scales.IsAdapted = false;
        Load(moments, fold, workspace);
        if (!adapts) return true;

        // This much ridge is what a prior would add under which the columns together explain as much as the noise.
        using Workspace.Frame frame = workspace.Enter();
        double alpha = Alpha, rows = Math.Max(1, moments?.Rows ?? TrainingRows);
        Alpha = 0;
        Start(workspace);
        bool converged = Solve(Stiffness * Scales.ResponseScale * Data.Columns / rows, workspace).Converged;
        Alpha = alpha;
        Span<double> squares = workspace.Zeros(Data.Columns);
        for (int slot = FirstColumnSlot; slot < Set.Count; slot++) squares[KeyOf(slot) % Data.Columns] += Math.Pow(Set.Value[slot] / Set.Unit[slot], 2);
        AdaptiveFactors.From(Data, squares, Scales.AdaptiveFactors);
        Scales.IsAdapted = true;
        Load(moments, fold, workspace);
        return converged;
    }

    /// <summary>Fits what is not penalised, and returns the smallest λα at which that is the solution.</summary>
    public double Start(Workspace workspace)
    {
        (Set.LassoStrength, Set.RidgeStrength) = (Prohibitive, 0);
        _largestLasso = FitUnpenalized(workspace);
        _lambda = _lastLambda = Alpha > 0 ? _largestLasso / Alpha : double.PositiveInfinity;
        return _largestLasso;
    }

    [MethodImpl(Simd.Inline)]
    public PathPoint Solve(double lambda, Workspace workspace)
    {
        Begin(lambda, workspace);
        return Finish(workspace);
    }

    /// <summary>Sets out for the solution at a λ.</summary>
    [MethodImpl(Simd.Hot)]
    public void Begin(double lambda, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        (Set.LassoStrength, Set.RidgeStrength) = (lambda * Alpha, lambda * (1 - Alpha));
        double multiple = (lambda - _lambda) / (_lambda - _lastLambda);
        (_lastLambda, _lambda, _goal) = (_lambda, Math.Min(lambda, _lambda), lambda);

        // Ridge starts at a λ that dwarfs every pull, where the promised tolerance would accept coefficients with no correct digit.
        _target = Data.Options.Tolerance * Math.Min(lambda, _largestLasso);
        Predict(multiple is > 0 and < LongestExtrapolation ? multiple : 0, _target, workspace);
    }

    /// <summary>Reaches the solution that it set out for.</summary>
    [MethodImpl(Simd.Hot)]
    public PathPoint Finish(Workspace workspace)
    {
        double lambda = _goal, tolerance = Data.Options.Tolerance;
        bool converged = Converge(_target, workspace);
        return new()
        {
            Lambda = lambda,
            DevianceRatio = DevianceRatio,
            KktViolation = lambda > 0 ? Violation / lambda : double.NaN,
            Converged = (converged || Excess <= tolerance * lambda) && !IsSeparated,
            Separated = IsSeparated,
        };
    }

    /// <summary>Adds the current solution to a path's next point, in the data's units, and returns the number of columns in use.</summary>
    public abstract int WriteCoefficients(PathStore path, Workspace workspace);

    protected abstract void Load(Moments? moments, in Fold fold, Workspace workspace);

    /// <inheritdoc cref="Start"/>
    protected abstract double FitUnpenalized(Workspace workspace);

    /// <summary>Moves towards the solution at the working set's strengths, by a multiple of the last step.</summary>
    protected virtual void Predict(double multiple, double target, Workspace workspace)
    {
    }

    /// <summary>Solves from there. Returns whether it met the target.</summary>
    protected abstract bool Converge(double target, Workspace workspace);
}
