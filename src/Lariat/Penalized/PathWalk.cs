using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Takes one training set down a grid of λ, each solution starting the next. It is the same for every family and storage. For a relaxed path a
/// second problem on the same rows follows, and fits the columns in use without a penalty. It is reused from fit to fit.
/// </summary>
internal sealed class PathWalk(Func<PathProblem> create)
{
    public const double SmallestAlphaForGrid = 1e-3;

    // A warm start is only good nearby, so a longer jump is made in unrecorded steps of this ratio.
    private const double LongestStep = 0.6;
    private const int MostHiddenSteps = 18;

    // Without a penalty to steady them, coefficients can be far less accurate than their slopes.
    private const double RefitTolerance = 1e-2;

    private bool _isPrepared;
    private double _reached;

    public PathProblem Problem { get; } = create();

    /// <summary>The problem without a penalty, while <see cref="IsRelaxed"/>.</summary>
    public PathProblem Unpenalized => field ??= create();

    public bool IsRelaxed { get; private set; }

    /// <summary>Whether the fit without a penalty has had no optimum, at this λ or an earlier one.</summary>
    public bool IsRefitSeparated => IsRelaxed && Unpenalized.IsSeparated;

    /// <summary>The first λ of a grid made from the data.</summary>
    public double Largest { get; private set; }

    /// <inheritdoc cref="PathProblem.Prepare"/>
    public void Start(Moments? moments, in Fold fold, double alpha, Workspace workspace)
    {
        (Problem.Alpha, IsRelaxed) = (alpha, Problem.Data.Settings.Relaxes[^1] < 1);
        _isPrepared = Problem.Prepare(moments, fold, Problem.Data.Options.Adaptive, workspace);
        _reached = Largest = Problem.Start(workspace) / Math.Max(alpha, SmallestAlphaForGrid);
        if (!IsRelaxed) return;
        Unpenalized.Prepare(moments, fold, adapts: false, workspace);
        Unpenalized.Start(workspace);
    }

    /// <summary>The point is the penalised one, but has not converged if its refit, where there is one, has not.</summary>
    [MethodImpl(Simd.Inline)]
    public PathPoint MoveTo(double lambda, Workspace workspace)
    {
        SetOut(lambda, workspace);
        return Arrive(workspace);
    }

    /// <summary>The first half of <see cref="MoveTo"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetOut(double lambda, Workspace workspace)
    {
        for (int step = 0; step < MostHiddenSteps && Problem.Alpha > 0 && (_reached *= LongestStep) > lambda; step++) Problem.Solve(_reached, workspace);
        Problem.Begin(lambda, workspace);
        _reached = Math.Min(lambda, Largest);
    }

    /// <summary>The second half.</summary>
    [MethodImpl(Simd.Hot)]
    public PathPoint Arrive(Workspace workspace)
    {
        PathPoint point = Problem.Finish(workspace);

        // Columns seldom leave a path, so a refit that is separated stays so, and is not worth its hundreds of steps again.
        bool isRefitted = !IsRelaxed || IsRefitSeparated
            || Unpenalized.Refit(Problem, RefitTolerance * Problem.Data.Options.Tolerance * _reached, workspace) || IsRefitSeparated;
        return _isPrepared && isRefitted ? point : point with { Converged = false };
    }

    /// <summary>The same from an earlier solution, which this one then replaces. It is for the covariance form.</summary>
    public PathPoint Resume(double lambda, WarmStart start, Workspace workspace)
    {
        var problem = (CovarianceProblem)Problem;
        if (!start.Values.IsEmpty && lambda < Largest)
        {
            problem.StartFrom(start.Values);
            _reached = lambda;
        }

        PathPoint point = MoveTo(lambda, workspace);
        start.Keep(point.Converged ? problem.Values : []);
        return point;
    }
}
