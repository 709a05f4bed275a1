namespace Lariat;

/// <summary>The S-estimate: the coefficients whose residuals have the least <see cref="BisquareScale"/>.</summary>
internal sealed class SEstimator(ScaledDesign design, RobustOptions options, Workspace workspace)
{
    /// <summary>With more rows than this the objective is smooth, and its local minima are few and far apart.</summary>
    private const int ManyRows = 10_000;

    /// <summary>A finalist whose scale is this many times the best one's will not catch up.</summary>
    private const double Hopeless = 1.2;

    private readonly RobustOptions _unreported = options with { Progress = null };

    public RobustSolution Solve()
    {
        bool many = design.Rows > ManyRows;
        var search = new StartSearch<ScaleDescent>(new(design.Z, design.Y, design.Rows, minimax: false), options, workspace);
        TrialFit[] found = search.CanSubsample ? search.FromSubsamples() : TrialFit.Best(search.FromPlanes(options.Starts ?? 1000), 30);
        TrialFit[] refined = search.Refine([.. found, new(HuberStart())], many ? 1 : 20);
        options.Progress?.Report(0.8);

        RobustSolution? best = null;
        List<double[]> minima = [];
        foreach (TrialFit finalist in refined.Where(candidate => !double.IsNaN(candidate.Objective)).OrderBy(candidate => candidate.Objective))
        {
            if (minima.Count == (many ? 3 : 10) || finalist.Objective > Hopeless * best?.Scale) break;
            double sameBasin = (many ? 0.1 : 0.02) * finalist.Objective;
            if (minima.Exists(minimum => Distance(minimum, finalist.Coefficients) <= sameBasin)) continue;
            RobustSolution solution = Descend(finalist.Coefficients);
            minima.Add(solution.Coefficients);
            if (best is null || IsBetter(solution, best)) best = solution;
        }

        return best!;
    }

    /// <summary>Of two exact fits, the better passes through more rows.</summary>
    private static bool IsBetter(RobustSolution one, RobustSolution other) =>
        other.Scale == 0 ? one.Scale == 0 && Vectors.Sum(one.Weights) > Vectors.Sum(other.Weights) : one.Scale < other.Scale;

    /// <summary>With many levels of a factor hardly any random plane is free of outliers, but Huber's fit resists those in the response.</summary>
    private double[] HuberStart()
    {
        RobustOptions rough = _unreported with { Tolerance = 0.02, MaxIterations = 50 };
        return new MEstimator<HuberInfluence>(design, new(1), rough, workspace).Solve(design.LeastSquares(workspace)).Coefficients;
    }

    private RobustSolution Descend(double[] b)
    {
        for (int round = 0; ; round++)
        {
            var estimator = new MEstimator<BisquareInfluence>(design, new(BisquareScale.Tuning), _unreported, workspace)
            {
                ScaleRule = (residuals, coefficients, last) => BisquareScale.Of(residuals, coefficients, last, workspace),
            };
            RobustSolution solution = estimator.Solve(b);
            b = [.. solution.Coefficients];
            if (round == design.Columns || !RejectedRowMoves.TryImprove(design, solution, b, workspace)) return solution;
        }
    }

    /// <summary>The root mean square of the difference between two fits' values.</summary>
    private double Distance(double[] one, double[] other)
    {
        double[] difference = [.. one];
        Vectors.AddScaled(-1, other, difference);
        double squares = 0;
        for (int j = 0; j < difference.Length; j++) squares += Math.Pow(Vectors.Dot(design.Factor!.Column(j)[j..], difference.AsSpan(j)), 2);
        return Math.Sqrt(squares / design.Rows);
    }
}
