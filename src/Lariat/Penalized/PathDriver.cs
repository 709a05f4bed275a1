using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Records what a <see cref="PathWalk"/> finds: the path on all rows, or a fold's predictions at each of its points.</summary>
internal static class PathDriver
{
    private const int PointsBeforeStopping = 5;
    private const double SaturatedRatio = 0.999;
    private const double SmallestGain = 1e-5;
    private const double RoundingOfRatio = 1e-13;

    /// <summary>
    /// Solves the given grid in full; given none, makes one from the data and stops when the penalised fit no longer improves, or for γ below 1
    /// before its refit is separated. Either ends before a point with too many columns in use.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static void Record(PathWalk walk, ReadOnlySpan<double> grid, double relax, PathStore path, IProgress<double>? progress, Workspace workspace)
    {
        PathData data = walk.Problem.Data;
        path.Reset(data.Likelihood, walk.Problem.Alpha, data.Columns, data.Classes, data.Settings.MostPoints);
        path.Relax = relax;
        path.Method = (data.Options.Adaptive, data.Options.Groups is not null || data.Options.GroupClasses, data.Options.Criterion);
        if (data.Likelihood.IsSurvival) path.KeepBaselines(data.Times.Times, data.Times.StratumStarts);
        int count = !grid.IsEmpty ? grid.Length : walk.Largest > 0 ? data.Options.LambdaCount : 1;
        double logStep = LogStep(LambdaRatio(data.Options, data.Rows, data.Columns), count);
        (double last, double beforeLast) = (0, 0);
        for (int i = 0; i < count; i++)
        {
            PathPoint penalized = i == 0 && !grid.IsEmpty && data.WarmStart.IsFollowing ? walk.Resume(grid[0], data.WarmStart, workspace)
                : walk.MoveTo(grid.IsEmpty ? walk.Largest * Math.Exp(i * logStep) : grid[i], workspace);
            if (grid.IsEmpty && i > 0 && walk.IsRefitSeparated) path.FirstSeparatedRefit ??= i;
            if (path.EndedBySeparation) break;
            PathPoint point = Write(walk, penalized, relax, path, workspace);
            if (point.Nonzero > data.Options.MaxNonzero)
            {
                Check.That(i > 0, "options", $"The first lambda, {point.Lambda:G6}, already has {point.Nonzero} columns in use, more than the most allowed, {data.Options.MaxNonzero}.");
                path.DropPoint();
                break;
            }

            path.EndPoint(point);
            progress?.Report((i + 1.0) / count);
            if (grid.IsEmpty && i + 1 >= PointsBeforeStopping && HasLevelledOff(penalized.DevianceRatio, last, beforeLast)) break;
            (last, beforeLast) = (penalized.DevianceRatio, last);
        }

        progress?.Report(1);
    }

    /// <summary>The last λ of a grid made from the data, over its first.</summary>
    public static double LambdaRatio(ElasticNetOptions options, long rows, int columns) => options.LambdaRatio ?? (rows < columns ? 1e-2 : 1e-4);

    /// <summary>The change in log λ from one point of such a grid to the next.</summary>
    public static double LogStep(double ratio, int count) => Math.Log(ratio) / Math.Max(count - 1, 1);

    /// <summary>Scores a fold at each γ and each point of a path, γ after γ. Returns whether every fit converged.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool Score(PathWalk walk, PathStore whole, ReadOnlySpan<double> relaxes, in Fold fold, Workspace workspace)
    {
        bool converged = true;
        for (int i = 0; i < whole.Count; i++)
        {
            converged &= walk.MoveTo(whole.Points[i].Lambda, workspace).Converged;
            ScorePoint(walk, whole, i, relaxes, fold, workspace);
        }

        return converged;
    }

    /// <summary>Scores a fold at each γ, once its walk is at one of the path's points.</summary>
    [MethodImpl(Simd.Hot)]
    public static void ScorePoint(PathWalk walk, PathStore whole, int point, ReadOnlySpan<double> relaxes, in Fold fold, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> rows = fold.ScoredRows(workspace);
        MatrixSpan penalized = ((RowProblem)walk.Problem).LinksOf(rows, workspace);
        MatrixSpan refitted = walk.IsRelaxed ? ((RowProblem)walk.Unpenalized).LinksOf(rows, workspace) : default;
        MatrixSpan blend = workspace.Matrix(refitted.Rows, refitted.Columns);
        for (int g = 0; g < relaxes.Length; g++)
        {
            for (int k = 0; k < blend.Columns; k++) Blend(relaxes[g], penalized.Column(k), refitted.Column(k), blend.Column(k));
            if (relaxes[g] < 1 && (walk.IsRefitSeparated || point >= whole.FirstSeparatedRefit)) fold.Disqualify((g * whole.Count) + point);
            else fold.Score((g * whole.Count) + point, relaxes[g] < 1 ? blend : penalized, workspace);
        }
    }

    /// <summary>The same for the covariance form, which writes each candidate's coefficients instead.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool Propose(PathWalk walk, ReadOnlySpan<PathPoint> points, ReadOnlySpan<double> relaxes, in LinearCandidates candidates, Workspace workspace)
    {
        PathData data = walk.Problem.Data;
        int p = data.Columns, responses = data.Classes;
        Span<double> penalized = workspace.Doubles((p + 1) * responses), refitted = workspace.Doubles(penalized.Length),
            blend = workspace.Doubles(penalized.Length);
        bool converged = true;
        for (int i = 0; i < points.Length; i++)
        {
            converged &= walk.MoveTo(points[i].Lambda, workspace).Converged;
            ((CovarianceProblem)walk.Problem).WriteDense(penalized);
            if (walk.IsRelaxed) ((CovarianceProblem)walk.Unpenalized).WriteDense(refitted);
            for (int g = 0; g < relaxes.Length; g++)
            {
                if (relaxes[g] < 1) Blend(relaxes[g], penalized, refitted, blend);
                ReadOnlySpan<double> own = relaxes[g] < 1 ? blend : penalized;
                for (int k = 0, column = ((g * points.Length) + i) * responses; k < responses; k++, column++)
                {
                    own.Slice(k * p, p).CopyTo(candidates.Slopes.Column(column));
                    candidates.Levels[column] = own[(responses * p) + k];
                }
            }
        }

        return converged;
    }

    /// <summary>Adds the coefficients at the walk's λ to the path's next point, and completes the point's figures.</summary>
    [MethodImpl(Simd.Hot)]
    private static PathPoint Write(PathWalk walk, PathPoint point, double relax, PathStore path, Workspace workspace)
    {
        PathProblem source = walk.Problem;
        PathCriterion? criterion = source.Data.Options.Criterion;
        double freedom = criterion is null ? 0 : source.DegreesOfFreedom(workspace);
        if (relax < 1 && walk.IsRefitSeparated)
        {
            point = point with { Separated = true, Converged = false };
        }
        else if (relax < 1)
        {
            source = walk.Unpenalized;
            if (criterion is not null) freedom = (relax * freedom) + ((1 - relax) * source.DegreesOfFreedom(workspace));
            if (relax > 0) source.MoveToward(walk.Problem, relax, workspace);
            point = point with { DevianceRatio = source.DevianceRatio };
        }

        return point with
        {
            Nonzero = source.WriteCoefficients(path, workspace),
            Criterion = criterion is null ? null : Criteria.Of(criterion.Value, source.Data, source.NullDeviance * (1 - point.DevianceRatio), freedom),
        };
    }

    private static void Blend(double relax, ReadOnlySpan<double> penalized, ReadOnlySpan<double> refitted, Span<double> blend)
    {
        Vectors.Scale(1 - relax, refitted, blend);
        Vectors.AddScaled(relax, penalized, blend);
    }

    /// <summary>
    /// Gains that are small but growing are a path that has not begun, as when ridge starts far above every gradient and unpenalised
    /// columns already explain much.
    /// </summary>
    private static bool HasLevelledOff(double ratio, double last, double beforeLast)
    {
        double gain = ratio - last;
        bool isGrowing = gain > last - beforeLast && gain > RoundingOfRatio;
        return ratio > SaturatedRatio || (gain < SmallestGain * ratio && !isGrowing);
    }
}
