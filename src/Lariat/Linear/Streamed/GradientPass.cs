using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Sums the loss and its derivatives at many points at once, so that the links and the gradients are matrix products.</summary>
internal sealed class GradientPass : RowPass
{
    // The links of this many rows and probes stay in the cache.
    private const int RunRows = 512;
    private const int ProbesPerPiece = 48;

    private readonly Likelihood _likelihood;
    private readonly int[] _starts;

    public GradientPass(Likelihood likelihood, Measure measure, int folds, double[] shifts, int[] rareColumns, Probe[] probes)
    {
        (_likelihood, Measure, Folds, Shifts, RareColumns, Probes) = (likelihood, measure, folds, shifts, rareColumns, probes);
        _starts = new int[probes.Length + 1];
        for (int m = 0; m < probes.Length; m++)
            _starts[m + 1] = checked(_starts[m] + (ProbeSums.Length(probes[m], rareColumns.Length) * (probes[m].LeftOut < 0 ? folds : 1)));
    }

    public Measure Measure { get; }

    /// <summary>With 1, the rows' folds are ignored.</summary>
    public int Folds { get; }

    public double[] Shifts { get; }

    public int[] RareColumns { get; }

    public Probe[] Probes { get; }

    public override int SumCount => _starts[^1];

    public Evaluation[] Evaluate(StreamedRows rows)
    {
        double[] sums = rows.Run(this).Sums;
        return [.. Probes.Select((probe, m) => new Evaluation(probe, sums[_starts[m].._starts[m + 1]], RareColumns.Length))];
    }

    public override void Add(Observations data, int[] folds, ulong firstDraw, PassResult result, Workspace workspace)
    {
        var job = new PieceJob(this, CutIntoRuns(data, Folds > 1 ? folds : new int[folds.Length], workspace), result.Sums);
        workspace.Run((Probes.Length + ProbesPerPiece - 1) / ProbesPerPiece, ref job);
    }

    private List<FoldRun> CutIntoRuns(Observations data, int[] folds, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> starts = workspace.Take<int>(Folds + 1), order = workspace.Take<int>(folds.Length);
        ReadOnlySpan<int> columns = ChosenColumns.All(Shifts.Length, [], workspace).Columns;
        ReadOnlySpan<double> weights = data.AllWeights(workspace);
        Ordering.SortByKey(folds, starts, order);
        List<FoldRun> runs = [];
        for (int fold = 0; fold < Folds; fold++)
        {
            for (int top = starts[fold]; top < starts[fold + 1]; top += RunRows)
            {
                using Workspace.Frame inner = workspace.Enter();
                var rows = new ChosenRows(order[top..Math.Min(top + RunRows, starts[fold + 1])]);
                double[] offset = data.Offset.IsEmpty ? new double[rows.Count] : rows.Pick(data.Offset, workspace).ToArray();
                ColumnMatrix x = data.X.Select(columns, rows.List, workspace);
                runs.Add(new(fold, x, rows.Pick(data.Y, workspace).ToArray(), rows.Pick(weights, workspace).ToArray(), offset));
            }
        }

        return runs;
    }

    [MethodImpl(Simd.Hot)]
    private void AddRun(FoldRun run, int firstProbe, MatrixView points, double[] sums, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var operand = new ColumnOperand(run.X, ChosenColumns.All(Shifts.Length, Shifts, workspace)) { WithOnes = true };
        MatrixSpan links = workspace.Matrix(run.Y.Length, points.Columns), residuals = workspace.Matrix(run.Y.Length, points.Columns);
        MatrixSpan gradients = workspace.Matrix(points.Rows, points.Columns);
        for (int m = 0; m < points.Columns; m++) run.Offset.CopyTo(links.Column(m));
        BatchProducts.Add(operand, points, links, workspace);
        for (int m = 0; m < points.Columns; m++)
        {
            Probe probe = Probes[firstProbe + m];
            ProbeSums own = SumsOf(firstProbe + m, run.Fold, sums);
            if (probe.LeftOut != run.Fold)
            {
                AddTraining(run, operand, probe, links.Column(m), residuals.Column(m), own, workspace);
                continue;
            }

            own.Score += HeldOutLoss(run, links.Column(m), workspace);
            residuals.Column(m).Clear();
        }

        BatchProducts.Project(operand, residuals, gradients, workspace);
        for (int m = 0; m < points.Columns; m++) Vectors.AddScaled(1, gradients.Column(m), SumsOf(firstProbe + m, run.Fold, sums).NegativeGradient);
    }

    [MethodImpl(Simd.Hot)]
    private void AddTraining(
        FoldRun run, ColumnOperand operand, Probe probe, ReadOnlySpan<double> links, Span<double> residuals, ProbeSums sums, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> curvatures = workspace.Doubles(links.Length), squares = workspace.Zeros(RareColumns.Length);
        sums.Loss += _likelihood.Evaluate(new(run.Y, run.Weights, links, residuals, curvatures) { IsExpected = probe.IsExpected });
        sums.Curvature += Vectors.Sum(curvatures);
        if (probe.IsExpected) sums.Score += Likelihood.Pearson(residuals, curvatures);
        if (!squares.IsEmpty) run.X.Squares(new(RareColumns, []), curvatures, squares, workspace);
        Vectors.AddScaled(1, squares, sums.RareCurvatures);
        if (!probe.HasHessian) return;
        Vectors.SquareRoot(curvatures, curvatures);
        GramMatrix.Add(operand with { RowScales = curvatures }, sums.Hessian, workspace);
    }

    private double HeldOutLoss(FoldRun run, ReadOnlySpan<double> links, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var rows = new HeldOutRows(ChosenColumns.All(links.Length, [], workspace).Columns, links.Length, run.Y, run.Weights, workspace);
        return rows.TotalLoss(Measure, _likelihood, MatrixView.FromColumn(links), workspace);
    }

    private ProbeSums SumsOf(int index, int fold, double[] sums)
    {
        Probe probe = Probes[index];
        int length = ProbeSums.Length(probe, RareColumns.Length);
        return new(sums.AsSpan(_starts[index] + (probe.LeftOut < 0 ? fold * length : 0), length), probe.Point.Length, RareColumns.Length);
    }

    /// <summary>Some rows of one fold.</summary>
    private sealed record FoldRun(int Fold, ColumnMatrix X, double[] Y, double[] Weights, double[] Offset);

    /// <summary>A piece has its own probes and takes the runs in order, so any number of threads gives the same bits.</summary>
    private readonly struct PieceJob(GradientPass pass, List<FoldRun> runs, double[] sums) : IJob
    {
        public void Run(int piece, Workspace workspace)
        {
            using Workspace.Frame frame = workspace.Enter();
            int first = piece * ProbesPerPiece;
            MatrixSpan points = workspace.Matrix(pass.Shifts.Length + 1, Math.Min(ProbesPerPiece, pass.Probes.Length - first));
            for (int m = 0; m < points.Columns; m++) pass.Probes[first + m].Point.CopyTo(points.Column(m));
            foreach (FoldRun run in runs) pass.AddRun(run, first, points, sums, workspace);
        }
    }
}
