namespace Lariat;

/// <summary>
/// Chooses λ for the blocks that have no given degrees of freedom, by Newton's method in log λ on the restricted likelihood of the
/// working problem (Wood 2011). With Q the penalised sum of squares, it minimises D + log det(A + S) − log det S, where D is Q if the
/// family fixes the variance and (n − rank)·log Q if it does not. It never touches the rows.
/// </summary>
internal sealed class SmoothnessSearch(PenalizedSystem system, int rows, bool knownVariance, Workspace workspace)
{
    private const int MostSteps = 200;
    private const int MostHalvings = 12;
    private const double LongestStep = 4;
    private const double FlatSlope = 1e-4;

    private readonly (PenalizedBlock Block, Penalty Penalty)[] _free =
        [.. system.Blocks.Where(block => block.IsChosen).SelectMany(block => block.Penalties.Select(penalty => (block, penalty)))];

    private double _squares;

    private double Spare => Math.Max(1, rows - system.Rank);

    /// <summary>Leaves the system solved at the λ found. False if the search ran out of steps.</summary>
    public bool Run()
    {
        double score = Leap(Score());
        for (int count = 0; count < MostSteps; count++)
        {
            if (_free.Length == 0 || NewtonStep() is not { } step) return true;
            double[] from = LogLambdas();
            for (int halving = 0; ; halving++)
            {
                // If no part of the step helps, what is left to gain is rounding error.
                double trial = ScoreAt(from, step, halving == MostHalvings ? 0 : Math.ScaleB(1, -halving));
                if (halving == MostHalvings) return !double.IsNaN(trial);
                if (!(trial < score)) continue;
                score = trial;
                break;
            }
        }

        return false;
    }

    /// <summary>
    /// The likelihood of a short wave has a second maximum at a smooth fit that ignores it. With the other terms held, a curve's own is a
    /// sum over its diagonal, so every rougher λ can be tried; the best are kept if they lower the true score.
    /// </summary>
    private double Leap(double score)
    {
        double[] from = LogLambdas(), step = new double[_free.Length];
        for (int a = 0; a < _free.Length; a++)
        {
            if (_free[a].Block is not SplineBlock curve) continue;
            double best = HeldScore(curve, 0) - 1;
            for (double change = -1; from[a] + change > curve.Roughness.LogLambdaRange.Least; change--)
            {
                double trial = HeldScore(curve, change);
                if (trial < best) (best, step[a]) = (trial, change);
            }
        }

        return Vectors.MaxAbs(step) == 0 ? score : ScoreAt(from, step, 1) is var leapt && leapt < score ? leapt : ScoreAt(from, step, 0);
    }

    private double[] LogLambdas() => Array.ConvertAll(_free, free => free.Penalty.LogLambda);

    private double HeldScore(SplineBlock curve, double change)
    {
        ReadOnlySpan<double> solution = system.Solution.AsSpan(curve.Unknowns), roughness = curve.Roughness.Values;
        double now = Math.Exp(curve.Roughness.LogLambda), lambda = Math.Exp(curve.Roughness.LogLambda + change), squares = _squares, complexity = 0;
        for (int k = curve.Unpenalized; k < solution.Length; k++)
        {
            double before = curve.Information[k] + (now * roughness[k]), after = curve.Information[k] + (lambda * roughness[k]);
            squares += solution[k] * solution[k] * before * (1 - (before / after));
            complexity += Math.Log(after / (lambda * roughness[k]));
        }

        return Misfit(squares) + complexity;
    }

    private double Misfit(double squares) => knownVariance ? squares : Spare * Math.Log(squares);

    private double ScoreAt(double[] from, double[] step, double length)
    {
        for (int a = 0; a < _free.Length; a++)
        {
            Penalty penalty = _free[a].Penalty;
            penalty.LogLambda = Math.Clamp(from[a] + (length * step[a]), penalty.LogLambdaRange.Least, penalty.LogLambdaRange.Most);
        }

        return Score();
    }

    private double Score()
    {
        (double squares, double logDeterminant) = system.Solve();

        // A perfect fit leaves only the rounding error of a difference.
        _squares = Math.Max(squares, 0) + (1e-13 * system.TotalSquares) + 1e-300;
        return Misfit(_squares) + logDeterminant - system.Blocks.Where(block => block.IsChosen).Sum(LogPenaltyDeterminant);
    }

    private double LogPenaltyDeterminant(PenalizedBlock block)
    {
        using Workspace.Frame frame = workspace.Enter();
        double sum = 0;
        foreach (double entry in TotalPenalty(block)[block.Unpenalized..]) sum += Math.Log(entry);
        return sum;
    }

    private Span<double> TotalPenalty(PenalizedBlock block)
    {
        Span<double> total = workspace.Zeros(block.Size);
        block.AddPenalties(total);
        return total;
    }

    /// <summary>Null once every slope is flat, or presses against a bound.</summary>
    private double[]? NewtonStep()
    {
        using Workspace.Frame frame = workspace.Enter();
        int count = _free.Length;
        MatrixSpan hessian = workspace.Matrix(count, count);
        Span<double> gradient = workspace.Doubles(count), curvatures = workspace.Doubles(count);
        Differentiate(gradient, hessian);
        for (int a = 0; a < count; a++)
        {
            Penalty penalty = _free[a].Penalty;
            bool mayMove = gradient[a] > 0 ? penalty.LogLambda > penalty.LogLambdaRange.Least : penalty.LogLambda < penalty.LogLambdaRange.Most;
            if (Math.Abs(gradient[a]) > FlatSlope && mayMove) continue;
            gradient[a] = 0;
            for (int b = 0; b < count; b++) hessian[a, b] = hessian[b, a] = a == b ? 1 : 0;
        }

        if (Vectors.MaxAbs(gradient) == 0) return null;

        // Taking each curvature's size turns a saddle's uphill directions downhill.
        SymmetricEigen.Decompose(hessian, curvatures, workspace);
        double[] step = new double[count];
        for (int k = 0; k < count; k++)
        {
            double along = -Vectors.Dot(hessian.Column(k), gradient) / Math.Max(Math.Abs(curvatures[k]), 1e-12);
            Vectors.AddScaled(Math.Clamp(along, -LongestStep, LongestStep), hessian.Column(k), step);
        }

        return step;
    }

    private void Differentiate(Span<double> gradient, MatrixSpan hessian)
    {
        system.Invert();
        MatrixView inverse = system.Inverse;
        double precision = knownVariance ? 1 : Spare / _squares;

        // For each λ, over its block: λS, λSβ, and the share of the block's whole penalty that λS is.
        int widest = _free.Max(free => free.Block.Size);
        MatrixSpan penalties = workspace.Matrix(widest, _free.Length), pulls = workspace.Matrix(widest, _free.Length);
        MatrixSpan shares = workspace.Matrix(widest, _free.Length);
        Span<double> roughness = workspace.Doubles(_free.Length);
        shares.Clear();
        for (int a = 0; a < _free.Length; a++)
        {
            (PenalizedBlock block, Penalty penalty) = _free[a];
            ReadOnlySpan<double> solution = system.Solution.AsSpan(block.Unknowns), total = TotalPenalty(block);
            Span<double> own = penalties.Column(a)[..block.Size], pull = pulls.Column(a)[..block.Size];
            Vectors.Scale(Math.Exp(penalty.LogLambda), penalty.Values, own);
            Vectors.Multiply(own, solution, pull);
            gradient[a] = roughness[a] = precision * Vectors.Dot(pull, solution);
            for (int k = block.Unpenalized; k < block.Size; k++)
            {
                shares[k, a] = own[k] / total[k];
                gradient[a] += (inverse[block.Start + k, block.Start + k] * own[k]) - shares[k, a];
            }

            for (int b = 0; b <= a; b++)
            {
                PenalizedBlock other = _free[b].Block;
                ReadOnlySpan<double> otherPenalty = penalties.Column(b)[..other.Size], otherPull = pulls.Column(b)[..other.Size];
                double sum = (a == b ? gradient[a] : 0) - (knownVariance ? 0 : roughness[a] * roughness[b] / Spare);
                if (other == block) sum += Vectors.Dot(shares.Column(a), shares.Column(b));
                for (int k = block.Unpenalized; k < block.Size; k++)
                {
                    ReadOnlySpan<double> column = inverse.Column(block.Start + k)[other.Unknowns];
                    sum -= (2 * precision * pull[k] * Vectors.Dot(column, otherPull)) + (own[k] * Vectors.SquaresAbout(0, column, otherPenalty));
                }

                hessian[a, b] = hessian[b, a] = sum;
            }
        }
    }
}
