using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// Brings the coefficients close to the optimum of an <see cref="AbsoluteProblem"/> by Mehrotra's predictor–corrector method. Each
/// residual is split as u − v and has a dual a with slacks p = 1 − a and q = 1 + a; the central path has up = vq = μ.
/// </summary>
internal readonly ref struct InteriorPoint
{
    private const int MostIterations = 80;
    private const double StepShare = 0.9995;

    private readonly AbsoluteProblem _problem;
    private readonly Workspace _workspace;
    private readonly MatrixSpan _factor;
    private readonly Span<double> _u, _v, _p, _q, _du, _dv, _da, _theta, _scratch, _step;

    private InteriorPoint(in AbsoluteProblem problem, Workspace workspace)
    {
        int n = problem.Rows;
        _problem = problem;
        _workspace = workspace;
        _factor = workspace.Matrix(problem.Columns, problem.Columns);
        _step = workspace.Doubles(problem.Columns);
        _u = workspace.Doubles(n);
        _v = workspace.Doubles(n);
        _p = workspace.Doubles(n);
        _q = workspace.Doubles(n);
        _du = workspace.Doubles(n);
        _dv = workspace.Doubles(n);
        _da = workspace.Doubles(n);
        _theta = workspace.Doubles(n);
        _scratch = workspace.Doubles(n);
    }

    /// <summary>Improves b until μ has fallen by the given factor, or rounding stops it.</summary>
    public static void Approach(in AbsoluteProblem problem, Span<double> b, double reduction, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        new InteriorPoint(problem, workspace).Run(b, reduction);
    }

    private void Run(Span<double> b, double reduction)
    {
        // A quadratic term ties the duals to the coefficients, so both must then take the same step.
        bool coupled = Vectors.MaxAbs(_problem.Ridge) > 0;
        double mu = Centre(b), goal = reduction * mu;
        for (int iteration = 0; iteration < MostIterations && mu > goal; iteration++)
        {
            Weigh();
            DesignSums.FactorGram(new(_problem.Z) { RowScales = _scratch }, _factor, _workspace, _problem.Ridge);
            (double primal, double dual) = Direction(b, 0, coupled);
            double gain = Complementarity(primal, dual) / mu;
            (primal, dual) = Direction(b, mu * gain * gain * gain, coupled);
            mu = Complementarity(primal, dual);
            if (!double.IsFinite(mu + Vectors.Sum(_step))) return;
            Vectors.AddScaled(primal, _step, b);
            Vectors.AddScaled(primal, _du, _u);
            Vectors.AddScaled(primal, _dv, _v);
            Vectors.AddScaled(-dual, _da, _p);
            Vectors.AddScaled(dual, _da, _q);
        }
    }

    /// <summary>Starts every row exactly on the central path, with μ the size of a typical residual, so that outliers cost no iterations.</summary>
    [MethodImpl(Hot)]
    private double Centre(ReadOnlySpan<double> b)
    {
        DesignSums.Residuals(_problem.Z, _problem.Y, b, _du, _workspace);
        DesignSums.Sizes(_du, _dv);

        // Where most residuals are ties at zero, the others set the size, each counting for no more than a typical response.
        double start = Math.Max(2 * OrderStatistics.Quantile(_dv[.._problem.UsedRows], 0.75, _workspace), Loops.Sum(default(AtMostOne), _dv, _dv) / _dv.Length);
        Vector<double> mu = new(start);
        for (nint i = 0; i < _u.Length; i += Width)
        {
            Vector<double> residual = Read(_du, i), size = Vector.Abs(residual);
            Vector<double> lesser = 0.5 * (mu + (mu * mu / (Vector.SquareRoot(Fma(size, size, mu * mu)) + size)));
            Vector<double> u = lesser + Vector.MaxNative(residual, default), v = lesser + Vector.MaxNative(-residual, default);
            Write(u, _u, i);
            Write(v, _v, i);
            Write(mu / u, _p, i);
            Write(mu / v, _q, i);
        }

        return start;
    }

    /// <summary>θ = 1 / (u/p + v/q), with its root in the scratch. Clears the last direction, so that the predictor has no correction.</summary>
    [MethodImpl(Hot)]
    private void Weigh()
    {
        for (nint i = 0; i < _u.Length; i += Width)
        {
            Vector<double> p = Read(_p, i), q = Read(_q, i), theta = p * q / Fma(Read(_u, i), q, Read(_v, i) * p);
            Write(theta, _theta, i);
            Write(Vector.SquareRoot(theta), _scratch, i);
        }

        _du.Clear();
        _dv.Clear();
        _da.Clear();
    }

    /// <summary>The Newton direction towards a value of μ, corrected by the last direction's second-order terms, and how far it may be followed.</summary>
    [MethodImpl(Hot)]
    private (double Primal, double Dual) Direction(ReadOnlySpan<double> b, double target, bool coupled)
    {
        Vector<double> mu = new(target);
        for (nint i = 0; i < _u.Length; i += Width)
        {
            Vector<double> p = Read(_p, i), q = Read(_q, i), da = Read(_da, i);
            Vector<double> du = (Fma(Read(_du, i), da, mu) / p) - Read(_u, i), dv = (Fma(Read(_dv, i), -da, mu) / q) - Read(_v, i);
            Write(du, _du, i);
            Write(dv, _dv, i);
            Write(dv - du, _da, i);
            Write(Fma(Read(_theta, i), dv - du, 0.5 * (q - p)), _scratch, i);
        }

        _problem.Gradient(b, _scratch, _step, _workspace);
        Vectors.Scale(-1, _step);
        Cholesky.Solve(_factor, _step);
        DesignSums.Residuals(_problem.Z, _da, _step, _scratch, _workspace);

        // Each is the largest share of itself that a variable would lose in a full step.
        Vector<double> primalLoss = new(StepShare), dualLoss = primalLoss;
        for (nint i = 0; i < _u.Length; i += Width)
        {
            Vector<double> u = Read(_u, i), v = Read(_v, i), da = Read(_theta, i) * Read(_scratch, i), lossP = da / Read(_p, i), lossQ = -da / Read(_q, i);
            Vector<double> du = Fma(u, lossP, Read(_du, i)), dv = Fma(v, lossQ, Read(_dv, i));
            Write(da, _da, i);
            Write(du, _du, i);
            Write(dv, _dv, i);
            primalLoss = Vector.MaxNative(primalLoss, -Vector.MinNative(du / u, dv / v));
            dualLoss = Vector.MaxNative(dualLoss, Vector.MaxNative(lossP, lossQ));
        }

        double primal = StepShare / Largest(primalLoss), dual = StepShare / Largest(dualLoss);
        return coupled ? (Math.Min(primal, dual), Math.Min(primal, dual)) : (primal, dual);
    }

    /// <summary>The mean of up and vq after steps of the given lengths.</summary>
    [MethodImpl(Hot)]
    private double Complementarity(double primal, double dual)
    {
        Vector<double> sum = default, length = new(primal);
        for (nint i = 0; i < _u.Length; i += Width)
        {
            Vector<double> da = Read(_da, i) * dual;
            sum += Fma(Fma(length, Read(_du, i), Read(_u, i)), Read(_p, i) - da, Fma(length, Read(_dv, i), Read(_v, i)) * (Read(_q, i) + da));
        }

        return Vector.Sum(sum) / (2.0 * _u.Length);
    }

    [MethodImpl(Inline)]
    private static Vector<double> Read(Span<double> values, nint index) => Load(ref Start(values), index);

    [MethodImpl(Inline)]
    private static void Write(Vector<double> lanes, Span<double> values, nint index) => Store(lanes, ref Start(values), index);

    private readonly struct AtMostOne : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MinNative(x, Vector<double>.One);
    }
}
