using System.Numerics;

namespace Lariat;

/// <summary>
/// Σ wᵢ(rᵢ / (1 − Hᵢᵢ))² / Σ wᵢ at every λ, from blocks of U's rows. The residual and 1 − Hᵢᵢ are each their least-squares value plus
/// what the penalty gives back, which is one matrix product for all λ and stays accurate when the fit nearly interpolates.
/// </summary>
internal readonly ref struct RidgeLeaveOneOut : IRowJob
{
    private const int BlockRows = 480;

    // A least-squares leverage this close to 1 is 1: the row has a component to itself.
    private const double NoSlack = 1e-10;

    private readonly RidgeSystem _system;
    private readonly ColumnOperand _rows;
    private readonly MatrixView _toScores;
    private readonly MatrixView _shrinkages;
    private readonly MatrixView _returned;
    private readonly MatrixSpan _sums;

    private RidgeLeaveOneOut(RidgeSystem system, ColumnOperand rows, MatrixView toScores, MatrixView shrinkages, MatrixView returned, MatrixSpan sums)
    {
        _system = system;
        _rows = rows;
        _toScores = toScores;
        _shrinkages = shrinkages;
        _returned = returned;
        _sums = sums;
    }

    public static double[] Losses(RidgeSystem system, in WeightedRows data, double[] lambdas, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Spectrum spectrum = system.Spectrum;
        Span<int> used = workspace.Take<int>(data.X.Rows);
        int count = 0;
        for (int i = 0; i < used.Length; i++)
        {
            if (data.RootWeights.IsEmpty || data.RootWeights[i] > 0) used[count++] = i;
        }

        // U is X·V/d, unless the spectrum holds it already.
        MatrixSpan toScores = workspace.Matrix(spectrum.TryGetRowScores(out _) ? 0 : data.X.Columns, spectrum.Count);
        MatrixSpan shrinkages = workspace.Matrix(spectrum.Count, lambdas.Length), returned = workspace.Matrix(spectrum.Count, lambdas.Length);
        if (toScores.Rows > 0) spectrum.Directions(0, toScores, workspace);
        for (int k = 0; k < spectrum.Count; k++)
        {
            for (int j = 0; j < toScores.Rows; j++) toScores[j, k] *= system.Factors[j] / spectrum.Values[k];
            for (int point = 0; point < lambdas.Length; point++)
                returned[k, point] = (shrinkages[k, point] = system.Shrinkage(k, lambdas[point])) * system.Projections[k];
        }

        ColumnOperand rows = data.Operand(ChosenColumns.All(data.X.Columns, system.Data.Means, workspace), count < used.Length ? used[..count] : []);
        var lanes = new RowLanes(count, BlockRows);
        MatrixSpan sums = workspace.Matrix(lambdas.Length, lanes.Count);
        sums.Clear();
        lanes.Run(new RidgeLeaveOneOut(system, rows, toScores, shrinkages, returned, sums), workspace);
        double[] losses = new double[lambdas.Length];
        Vectors.Scale(1 / system.Data.Weight, RowLanes.Total(sums), losses);
        return losses;
    }

    public void Run(int lane, int top, int count, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        Span<double> sums = _sums.Column(lane);
        MatrixSpan scores = workspace.Matrix(count, _shrinkages.Rows), residuals = workspace.Matrix(count, sums.Length),
            slacks = workspace.Matrix(count, sums.Length);
        Span<double> residual = ReadScores(top, scores, workspace), slack = workspace.Doubles(count);
        Products.Multiply(scores, _system.Projections, residual, -1, 1);
        RowSquares.Of(scores, slack);
        for (int i = 0; i < count; i++)
        {
            double root = _rows.RowScales.IsEmpty ? 1 : _rows.RowScales[_rows.RowList.IsEmpty ? top + i : _rows.RowList[top + i]];
            slack[i] = 1 - slack[i] - (_system.Data.HasIntercept ? root * root / _system.Data.Weight : 0);
            if (slack[i] < NoSlack || scores.Columns == _system.Data.Dimensions) (slack[i], residual[i]) = (0, 0);
        }

        for (int point = 0; point < sums.Length; point++)
        {
            residual.CopyTo(residuals.Column(point));
            slack.CopyTo(slacks.Column(point));
        }

        Products.Multiply(scores, _returned, residuals, workspace, 1, 1);
        for (int k = 0; k < scores.Columns; k++) Vectors.Multiply(scores.Column(k), scores.Column(k), scores.Column(k));
        Products.Multiply(scores, _shrinkages, slacks, workspace, 1, 1);
        for (int point = 0; point < sums.Length; point++) sums[point] += Loops.Sum(default(SquaredRatio), residuals.Column(point), slacks.Column(point));
    }

    /// <summary>Writes the block of U, and returns its rows' centred and weighted response.</summary>
    private Span<double> ReadScores(int top, MatrixSpan scores, Workspace workspace)
    {
        if (_system.Spectrum.TryGetRowScores(out MatrixView all))
        {
            all.Slice(top, 0, scores.Rows, scores.Columns).CopyTo(scores);
            return _system.Data.Response().AsSpan(top, scores.Rows);
        }

        MatrixSpan block = workspace.Matrix(scores.Rows, _rows.Columns);
        new RowBatches(_rows, workspace).ReadRows(top, block, workspace);
        Products.Multiply(block.Slice(0, 0, block.Rows, _toScores.Rows), _toScores, scores, workspace);
        return block.Column(_toScores.Rows);
    }

    private readonly struct SquaredRatio : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y)
        {
            Vector<double> ratio = x / y;
            return ratio * ratio;
        }
    }
}
