namespace Lariat;

/// <summary>Reweighted least squares, each step of which lowers the <see cref="BisquareScale"/> (Salibián-Barrera and Yohai, 2006).</summary>
internal readonly ref struct ScaleDescent : IDescent<ScaleDescent>
{
    /// <summary>A step that gains less than this share has come close enough to its minimum to be ranked.</summary>
    private const double SmallGain = 1e-4;

    private readonly MatrixView _z;
    private readonly ReadOnlySpan<double> _y;
    private readonly Workspace _workspace;
    private readonly MatrixSpan _factor;
    private readonly Span<double> _residuals, _roots, _step;

    private ScaleDescent(in TrimmedSample sample, Workspace workspace)
    {
        _z = sample.Z;
        _y = sample.Y;
        _workspace = workspace;
        _factor = workspace.Matrix(_z.Columns, _z.Columns);
        _residuals = workspace.Doubles(_z.Rows);
        _roots = workspace.Doubles(_z.Rows);
        _step = workspace.Doubles(_z.Columns);
    }

    public static ScaleDescent Over(in TrimmedSample sample, Workspace workspace) => new(sample, workspace);

    public void FitRows(ReadOnlySpan<int> rows, Span<double> b)
    {
        _roots.Clear();
        foreach (int row in rows) _roots[row] = 1;
        _y.CopyTo(_residuals);
        SolveStep();
        _step.CopyTo(b);
    }

    public double Improve(Span<double> b, int steps, out bool settled)
    {
        double scale = Evaluate(b, 0);
        for (settled = scale == 0; !settled && steps > 0; steps--)
        {
            BisquareScale.RootWeights(_residuals, scale, _roots);
            SolveStep();
            Vectors.AddScaled(1, b, _step);
            double reached = double.IsFinite(Vectors.Dot(_step, _step)) ? Evaluate(_step, scale) : double.NaN;
            settled = reached == 0 || !(reached < (1 - SmallGain) * scale);
            if (!(reached < scale)) break;
            _step.CopyTo(b);
            scale = reached;
        }

        return scale;
    }

    /// <summary>Sets the residuals and returns their scale.</summary>
    private double Evaluate(ReadOnlySpan<double> b, double guess)
    {
        DesignSums.Residuals(_z, _y, b, _residuals, _workspace);
        return BisquareScale.Of(_residuals, b, guess, _workspace);
    }

    /// <summary>The weighted least-squares fit to the residuals, which it overwrites.</summary>
    private void SolveStep()
    {
        DesignSums.FactorGram(new(_z) { RowScales = _roots }, _factor, _workspace);
        Vectors.Multiply(_residuals, _roots, _residuals);
        Vectors.Multiply(_residuals, _roots, _residuals);
        DesignSums.Project(_z, _residuals, _step, _workspace);
        Cholesky.Solve(_factor, _step);
    }
}
