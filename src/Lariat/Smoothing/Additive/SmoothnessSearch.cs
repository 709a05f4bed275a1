namespace Lariat;

/// <summary>
/// Chooses λ for the splines that have no given degrees of freedom, by Newton's method in log λ on the restricted likelihood of the
/// working problem (Wood 2011). With Q the penalised sum of squares, it minimises D + log det(A + S) − log det S, where D is Q if the
/// family fixes the variance and (n − rank)·log Q if it does not. It never touches the rows.
/// </summary>
internal sealed class SmoothnessSearch(PenalizedSystem system, int rows, bool knownVariance, Workspace workspace)
{
    private const int MostSteps = 200;
    private const int MostHalvings = 12;
    private const double LongestStep = 4;
    private const double FlatSlope = 1e-4;

    private readonly int[] _free = [.. Enumerable.Range(0, system.Blocks.Length).Where(j => system.Blocks[j].Term.DegreesOfFreedom is null)];
    private double _squares;

    private double Spare => Math.Max(1, rows - system.Rank);

    /// <summary>Leaves the system solved at the λ found. False if the search ran out of steps.</summary>
    public bool Run()
    {
        double score = Leap(Score());
        for (int count = 0; count < MostSteps; count++)
        {
            if (_free.Length == 0 || NewtonStep() is not { } step) return true;
            double[] from = Array.ConvertAll(_free, j => system.Blocks[j].LogLambda);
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
    /// The likelihood of a short wave has a second maximum at a smooth fit that ignores it. With the other terms held, a term's own is a
    /// sum over its diagonal, so every rougher λ can be tried; the best are kept if they lower the true score.
    /// </summary>
    private double Leap(double score)
    {
        double[] from = Array.ConvertAll(_free, j => system.Blocks[j].LogLambda), step = new double[_free.Length];
        for (int a = 0; a < _free.Length; a++)
        {
            double best = HeldScore(a, 0) - 1;
            for (double change = -1; from[a] + change > system.Blocks[_free[a]].LogLambdaRange.Least; change--)
            {
                double trial = HeldScore(a, change);
                if (trial < best) (best, step[a]) = (trial, change);
            }
        }

        return Vectors.MaxAbs(step) == 0 ? score : ScoreAt(from, step, 1) is var leapt && leapt < score ? leapt : ScoreAt(from, step, 0);
    }

    private double HeldScore(int free, double change)
    {
        SplineBlock block = system.Blocks[_free[free]];
        ReadOnlySpan<double> solution = system.Solution.AsSpan(RangeOf(free));
        double now = Math.Exp(block.LogLambda), lambda = Math.Exp(block.LogLambda + change), squares = _squares, complexity = 0;
        for (int k = 0; k < solution.Length; k++)
        {
            double before = block.Information[k] + (now * block.Penalties[k]), after = block.Information[k] + (lambda * block.Penalties[k]);
            squares += solution[k] * solution[k] * before * (1 - (before / after));
            complexity += Math.Log(after / (lambda * block.Penalties[k]));
        }

        return Misfit(squares) + complexity;
    }

    private double Misfit(double squares) => knownVariance ? squares : Spare * Math.Log(squares);

    private double ScoreAt(double[] from, double[] step, double length)
    {
        for (int a = 0; a < _free.Length; a++)
        {
            SplineBlock block = system.Blocks[_free[a]];
            block.LogLambda = Math.Clamp(from[a] + (length * step[a]), block.LogLambdaRange.Least, block.LogLambdaRange.Most);
        }

        return Score();
    }

    private double Score()
    {
        (double squares, double logDeterminant) = system.Solve();

        // A perfect fit leaves only the rounding error of a difference.
        _squares = Math.Max(squares, 0) + (1e-13 * system.TotalSquares) + 1e-300;
        return Misfit(_squares) + logDeterminant - _free.Sum(j => system.Blocks[j].Size * system.Blocks[j].LogLambda);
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
            SplineBlock block = system.Blocks[_free[a]];
            if (Math.Abs(gradient[a]) > FlatSlope
                && (gradient[a] > 0 ? block.LogLambda > block.LogLambdaRange.Least : block.LogLambda < block.LogLambdaRange.Most)) continue;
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
        Span<double> penalties = workspace.Doubles(inverse.Rows), pulls = workspace.Doubles(inverse.Rows), roughness = workspace.Doubles(_free.Length);
        for (int a = 0; a < _free.Length; a++)
        {
            (SplineBlock block, Range own) = (system.Blocks[_free[a]], RangeOf(a));
            Vectors.Scale(Math.Exp(block.LogLambda), block.Penalties, penalties[own]);
            Vectors.Multiply(penalties[own], system.Solution.AsSpan(own), pulls[own]);
            roughness[a] = precision * Vectors.Dot(pulls[own], system.Solution.AsSpan(own));
            gradient[a] = roughness[a] - block.Size;
            for (int i = own.Start.Value; i < own.End.Value; i++) gradient[a] += inverse[i, i] * penalties[i];
            for (int b = 0; b <= a; b++)
            {
                Range other = RangeOf(b);
                double sum = (a == b ? gradient[a] + block.Size : 0) - (knownVariance ? 0 : roughness[a] * roughness[b] / Spare);
                for (int i = own.Start.Value; i < own.End.Value; i++)
                {
                    ReadOnlySpan<double> column = inverse.Column(i)[other];
                    sum -= (2 * precision * pulls[i] * Vectors.Dot(column, pulls[other])) + (penalties[i] * Vectors.SquaresAbout(0, column, penalties[other]));
                }

                hessian[a, b] = hessian[b, a] = sum;
            }
        }
    }

    private Range RangeOf(int free) => system.Starts[_free[free]]..(system.Starts[_free[free]] + system.Blocks[_free[free]].Size);
}
