namespace Lariat;

/// <summary>Finds a spline's λ, in the scaled units of its system.</summary>
internal readonly ref struct SplineSearch
{
    private const double Stride = 2;

    private readonly SplineSystem _system;
    private readonly int _mostDegrees;

    public SplineSearch(SplineSystem system, ReadOnlySpan<double> knots, int mostDegrees)
    {
        _system = system;
        double narrowest = double.MaxValue;
        for (int j = 1; j < knots.Length; j++) narrowest = Math.Min(narrowest, knots[j] - knots[j - 1]);
        (_mostDegrees, Least, Most) = (mostDegrees, Math.Max(1e-200, 1e-15 * Math.Pow(narrowest / (knots[^1] - knots[0]), 3)), 1e16 * system.Rows);
    }

    /// <summary>No smaller λ gives a different fit.</summary>
    public double Least { get; }

    /// <summary>No larger λ gives a different fit.</summary>
    public double Most { get; }

    /// <summary>(RSS / n) / (1 − df / n)²; NaN for a fit that interpolates.</summary>
    public static double Gcv(int rows, double trace, double squares) =>
        rows - trace > 1e-10 * rows ? rows * squares / ((rows - trace) * (rows - trace)) : double.NaN;

    public double ForDegrees(double degrees)
    {
        if (degrees == 2 || degrees == _mostDegrees) return degrees == 2 ? Most : Least;

        // On evenly spread data, df − 1 is close to (n / 64λ)^¼.
        double guess = Math.Log(_system.Rows / (64 * Math.Pow(degrees - 1, 4)));
        return Math.Exp(LineSearch.Root(new Excess(_system, degrees), guess, Math.Log(Least), Math.Log(Most), 1e-10));
    }

    /// <summary>Walks from a straight line towards interpolation, since a criterion can have several minima, and refines the lowest.</summary>
    public double Minimising(SplineCriterion criterion, IProgress<double>? progress)
    {
        var score = new Score(_system, criterion);
        double smoothest = Math.Log(100.0 * _system.Rows), best = smoothest, atBest = double.PositiveInfinity, position = smoothest;
        for (; ; position -= Stride)
        {
            double value = score.At(position, out double trace);
            if (value < atBest) (best, atBest) = (position, value);
            progress?.Report(0.8 * Math.Log(Math.Max(trace, 1)) / Math.Log(_mostDegrees));

            // With few degrees of freedom left a criterion is mostly noise, so only a descent already under way goes on there.
            if (trace > 0.9999 * _mostDegrees || position - Stride < Math.Log(Least) || (trace > 0.6 * _system.Rows && best != position)) break;
        }

        return Math.Exp(LineSearch.Minimum(score, Math.Max(best - Stride, position), Math.Min(best + Stride, smoothest), best, atBest, 2e-4));
    }

    private readonly ref struct Excess(SplineSystem system, double degrees) : ICurve
    {
        private readonly SplineSystem _system = system;

        public double At(double x) => Math.Log((_system.Solve(Math.Exp(x)).Trace - 1) / (degrees - 1));
    }

    private readonly ref struct Score(SplineSystem system, SplineCriterion criterion) : ICurve
    {
        private readonly SplineSystem _system = system;

        public double At(double x) => At(x, out _);

        public double At(double x, out double trace)
        {
            (trace, double squares) = _system.Solve(Math.Exp(x));
            return criterion == SplineCriterion.Gcv ? Gcv(_system.Rows, trace, squares) : _system.LeaveOneOut();
        }
    }
}
