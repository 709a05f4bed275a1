using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Concentration steps (Rousseeuw and Van Driessen, 2006): fit the h rows closest to the current fit, which never raises the objective.
/// That is the root of the sum of their squared residuals or, for least median of squares, the largest of their sizes.
/// </summary>
internal readonly ref partial struct Concentration : IDescent<Concentration>
{
    /// <summary>With this many rows, the kept set changes so little in a step that its cross-products are worth reusing.</summary>
    private const int RowsToReuseFactor = 1000;

    private readonly MatrixView _z;
    private readonly ReadOnlySpan<double> _y;
    private readonly int _kept;
    private readonly bool _minimax;
    private readonly Workspace _workspace;
    private readonly RowBasis _basis;
    private readonly MatrixSpan _factor;
    private readonly Span<double> _residuals, _scratch, _step, _trial;
    private readonly Span<int> _rows;

    private Concentration(in TrimmedSample data, Workspace workspace)
    {
        _z = data.Z;
        _y = data.Y;
        (_kept, _minimax, _workspace, _basis) = (data.Kept, data.Minimax, workspace, new(_z.Columns));
        _factor = workspace.Matrix(_z.Columns, _z.Columns);
        _residuals = workspace.Doubles(_z.Rows);
        _scratch = workspace.Doubles(_z.Rows);
        _step = workspace.Doubles(_z.Columns);
        _trial = workspace.Doubles(_z.Columns);
        _rows = workspace.Take<int>(_z.Rows + 1);
    }

    public static Concentration Over(in TrimmedSample sample, Workspace workspace) => new(sample, workspace);

    /// <summary>The least-squares fit to some rows or, for least median of squares, the minimax fit to p + 1 of them.</summary>
    public void FitRows(ReadOnlySpan<int> rows, Span<double> b)
    {
        DesignSums.FactorGram(new(_z) { RowList = rows }, _factor, _workspace);
        b.Clear();
        for (int pass = 0; pass < (_minimax ? 3 : 2); pass++)
        {
            DesignSums.Residuals(_z, _y, b, _residuals, _workspace);
            _scratch.Clear();
            foreach (int row in rows) _scratch[row] = _residuals[row];

            // The minimax residuals have the signs of the least-squares ones, e, and all have size Σe² / Σ|e|.
            double level = pass == 2 ? Vectors.Dot(_scratch, _scratch) / Math.Max(Vectors.SumAbs(_scratch), double.Epsilon) : 0;
            foreach (int row in rows) _scratch[row] -= Math.CopySign(level, _scratch[row]);
            SolveStep();
            Vectors.AddScaled(1, _step, b);
        }
    }

    /// <summary>Takes least-squares steps until one gains nothing or the steps run out, and returns the objective.</summary>
    public double Improve(Span<double> b, int steps, out bool settled)
    {
        double objective = Evaluate(b, out double limit), stretch = 0;
        for (settled = false; !settled && steps > 0; steps--)
        {
            if (settled = objective <= 0.01 * ScaledDesign.Rounding(b)) break;
            if (stretch == 0) FactorKept(limit);
            else Loops.Map(new Trimmed(limit), _residuals, _residuals, _scratch);
            SolveStep();
            Vectors.AddScaled(Math.Max(1, stretch), _step, b, _trial);
            if (Accept(b, ref objective, ref limit))
            {
                // Successive steps point much the same way, so they are lengthened for as long as that pays.
                if (_z.Rows >= RowsToReuseFactor) stretch = Math.Max(2, 1.5 * stretch);
                continue;
            }

            (settled, stretch) = (stretch == 0, 0);
            if (!settled) Evaluate(b, out limit);
        }

        return objective;
    }

    /// <summary>Moves to the trial if it is better. The residuals are left as the trial's either way.</summary>
    private bool Accept(Span<double> b, ref double objective, ref double limit)
    {
        if (!double.IsFinite(Vectors.Dot(_trial, _trial))) return false;
        double reached = Evaluate(_trial, out double trialLimit);
        if (!(reached < objective * (1 - 1e-13))) return false;
        _trial.CopyTo(b);
        (objective, limit) = (reached, trialLimit);
        return true;
    }

    /// <summary>Sets the residuals, and gives the size of the largest one that is kept.</summary>
    private double Evaluate(ReadOnlySpan<double> b, out double limit)
    {
        DesignSums.Residuals(_z, _y, b, _residuals, _workspace);
        DesignSums.Sizes(_residuals, _scratch);
        limit = OrderStatistics.AtRank(_scratch, _kept - 1, _workspace);
        if (_minimax) return limit;
        double tied = _kept - Loops.Sum(new Below(limit), _scratch, _scratch);
        return Math.Sqrt(Loops.Sum(new SquareBelow(limit), _scratch, _scratch) + (tied * limit * limit));
    }

    /// <summary>Factors the kept rows' cross-products and leaves their residuals alone in the scratch. Returns whether they have full rank.</summary>
    [MethodImpl(Simd.Hot)]
    private bool FactorKept(double limit)
    {
        ListKept(limit);
        _scratch.Clear();
        foreach (int row in _rows[.._kept]) _scratch[row] = _residuals[row];
        return DesignSums.FactorGram(new(_z) { RowList = _rows[.._kept] }, _factor, _workspace);
    }

    [MethodImpl(Simd.Hot)]
    private void ListKept(double limit)
    {
        Span<double> residuals = _residuals;
        Span<int> rows = _rows;
        int count = 0;
        for (int i = 0; i < residuals.Length; i++)
        {
            rows[count] = i;
            count += Math.Abs(residuals[i]) < limit ? 1 : 0;
        }

        for (int i = 0; count < _kept; i++)
        {
            if (!(Math.Abs(residuals[i]) < limit || Math.Abs(residuals[i]) > limit)) rows[count++] = i;
        }
    }

    private void SolveStep()
    {
        DesignSums.Project(_z, _scratch, _step, _workspace);
        Cholesky.Solve(_factor, _step);
    }

    private readonly struct Below(double limit) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.LessThan(x, new(limit)), Vector<double>.One);
    }

    private readonly struct SquareBelow(double limit) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.LessThan(x, new(limit)), x * x);
    }

    private readonly struct Trimmed(double limit) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Simd.Where(Vector.LessThanOrEqual(Vector.Abs(x), new(limit)), x);
    }
}
