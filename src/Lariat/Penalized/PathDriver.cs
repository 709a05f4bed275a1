using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Walks a problem down a grid of λ, each solution starting the next. It is the same for every family and storage.</summary>
internal static class PathDriver
{
    private const double SmallestAlphaForGrid = 1e-3;
    private const int PointsBeforeStopping = 5;
    private const double SaturatedRatio = 0.999;
    private const double SmallestGain = 1e-5;
    private const double RoundingOfRatio = 1e-13;

    // A warm start is only good nearby, so a longer jump is made in unrecorded steps of this ratio.
    private const double LongestStep = 0.6;
    private const int MostHiddenSteps = 18;

    /// <summary>
    /// Solves the given grid in full; given none, makes one from the data and stops when the fit no longer improves. A fold that holds
    /// rows out is given their links, and the path then gets no coefficients.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Run(PathProblem problem, ReadOnlySpan<double> grid, PathStore path, in Fold fold, IProgress<double>? progress, Workspace workspace)
    {
        PathData data = problem.Data;
        path.Reset(data.Likelihood, problem.Alpha, data.Columns, data.Classes, data.Settings.MostPoints);
        if (data.Likelihood.IsSurvival && fold.IsWhole) path.KeepBaselines(data.Times.Times, data.Times.StratumStarts);
        double largest = problem.Start(workspace) / Math.Max(problem.Alpha, SmallestAlphaForGrid);
        int count = !grid.IsEmpty ? grid.Length : largest > 0 ? data.Options.LambdaCount : 1;
        double ratio = data.Options.LambdaRatio ?? (data.Rows < data.Columns ? 1e-2 : 1e-4);
        double logStep = Math.Log(ratio) / Math.Max(count - 1, 1), reached = largest;
        for (int i = 0; i < count; i++)
        {
            double lambda = grid.IsEmpty ? largest * Math.Exp(i * logStep) : grid[i];
            for (int step = 0; step < MostHiddenSteps && problem.Alpha > 0 && (reached *= LongestStep) > lambda; step++) Solve(problem, reached, workspace);
            PathPoint point = Solve(problem, lambda, workspace);
            if (fold.IsWhole) point = point with { Nonzero = problem.WriteCoefficients(path, workspace) };
            else ((RowProblem)problem).Score(fold, i, workspace);
            path.EndPoint(point);
            reached = Math.Min(lambda, largest);
            progress?.Report((i + 1.0) / count);
            if (grid.IsEmpty && i + 1 >= PointsBeforeStopping && HasLevelledOff(path.Points)) break;
        }

        progress?.Report(1);
    }

    private static PathPoint Solve(PathProblem problem, double lambda, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        return problem.Solve(lambda, workspace);
    }

    /// <summary>
    /// Gains that are small but growing are a path that has not begun, as when ridge starts far above every gradient and unpenalised
    /// columns already explain much.
    /// </summary>
    private static bool HasLevelledOff(ReadOnlySpan<PathPoint> points)
    {
        double ratio = points[^1].DevianceRatio;
        double gain = ratio - points[^2].DevianceRatio, gainBefore = points[^2].DevianceRatio - points[^3].DevianceRatio;
        bool isGrowing = gain > gainBefore && gain > RoundingOfRatio;
        return ratio > SaturatedRatio || (gain < SmallestGain * ratio && !isGrowing);
    }
}
