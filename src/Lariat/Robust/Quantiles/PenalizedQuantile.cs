namespace Lariat;

/// <summary>
/// One quantile along a grid of λ. Each point starts from the last and is solved on a working set of columns, which grows until the
/// duals show that every other coefficient is rightly zero.
/// </summary>
internal sealed class PenalizedQuantile
{
    private const int LeastGrowth = 16;

    private readonly ScaledDesign _design;
    private readonly QuantileSolver _solver;
    private readonly QuantilePenalty _penalty;
    private readonly Workspace _workspace;
    private readonly DualityGap _gap;
    private readonly double[] _b;

    /// <summary>What one unit of each coefficient of Z adds to |β̃ⱼ|, over the response's scale; 0 for an unpenalised column.</summary>
    private readonly double[] _units;

    /// <summary>Each column's product with the duals: the least lasso penalty that keeps its coefficient at zero.</summary>
    private readonly double[] _pulls;

    public PenalizedQuantile(ScaledDesign design, QuantileSolver solver, QuantilePenalty penalty, Workspace workspace)
    {
        Check.That(design.Columns > design.First, "x", $"A penalty needs at least one predictor.");
        (_design, _solver, _penalty, _workspace) = (design, solver, penalty, workspace);
        (_b, _units, _pulls) = (new double[design.Columns], new double[design.Columns], solver.DualProducts);
        for (int j = design.First; j < design.Columns; j++) _units[j] = penalty.Standardize ? StandardDeviation(j) : 1 / design.Scales[j - design.First];
        _gap = new(design, _units, workspace);
    }

    public IEnumerable<QuantileModel> Fit(double tau)
    {
        Array.Clear(_b);
        _solver.Recentre(_b, tau);
        double alpha = _penalty.Alphas[0], total = 2 * _design.TotalWeight;
        int[] unpenalized = [.. Enumerable.Range(0, _b.Length).Where(j => _units[j] == 0 && Vectors.MaxAbs(_design.Z.Column(j)) > 0)];
        Solve(new(tau, unpenalized, [], []), QuantileStart.Near);
        double largest = Enumerable.Range(0, _b.Length).Max(j => _units[j] > 0 ? Math.Abs(_pulls[j]) / _units[j] : 0) / total / Math.Max(alpha, 1e-3);
        double last = largest;
        foreach (double lambda in Grid(largest))
        {
            double lasso = total * lambda * alpha, ridge = total * lambda * (1 - alpha) * _design.ResponseScale;
            QuantileStart start = lambda < 0.5 * last ? QuantileStart.Far : QuantileStart.Adjacent;
            SortedSet<int> working = [.. unpenalized, .. Enumerable.Range(0, _b.Length).Where(j => _b[j] != 0)];

            // While every penalised coefficient is zero, the last solution stands until some column's pull says otherwise.
            for (bool solved = working.Count == unpenalized.Length; Grow(working, lasso) || !solved; solved = true)
            {
                int[] columns = [.. working];
                double[] units = Array.ConvertAll(columns, j => _units[j]);
                double[] lassos = lasso > 0 ? Array.ConvertAll(units, unit => lasso * unit) : [];
                Solve(new(tau, columns, lassos, Array.ConvertAll(units, unit => ridge * unit * unit)), start);
            }

            double objective = _solver.MeanLoss(tau) + (lambda * Penalty(alpha));
            bool converged = _gap.Certifies(objective * total / _design.ResponseScale, _solver.Duals, tau, lasso, ridge);
            last = lambda;
            yield return new(_design.ToModel(_b), _design.First > 0, tau, objective, converged) { Lambda = lambda, Alpha = alpha };
        }
    }

    private double Penalty(double alpha) =>
        _b.Zip(_units, (b, unit) => Math.Abs(b) * unit * _design.ResponseScale).Sum(size => (alpha * size) + ((1 - alpha) * size * size / 2));

    private IEnumerable<double> Grid(double largest)
    {
        if (_penalty.Lambdas is { } given) return given.OrderDescending();
        Check.That(largest > 0, "x", $"No predictor has any pull on this quantile, so there is no grid of lambda to make; give its values.");
        double ratio = _penalty.LambdaRatio ?? (_design.Rows < _design.Columns - _design.First ? 0.01 : 1e-4);
        return Enumerable.Range(0, _penalty.LambdaCount).Select(k => largest * Math.Pow(ratio, k / Math.Max(1.0, _penalty.LambdaCount - 1)));
    }

    /// <summary>Adds the columns that pull harder than their penalty. With wide data most would not stay, so only the strongest join.</summary>
    private bool Grow(SortedSet<int> working, double lasso)
    {
        int before = working.Count, most = lasso > 0 && 2 * _b.Length > _design.Rows ? Math.Max(LeastGrowth, before / 2) : _b.Length;
        working.UnionWith([.. Enumerable.Range(0, _b.Length)
            .Where(j => _units[j] > 0 && Math.Abs(_pulls[j]) > (1 + 1e-11) * lasso * _units[j] && !working.Contains(j))
            .OrderByDescending(j => Math.Abs(_pulls[j]) / _units[j]).Take(most)]);
        return working.Count > before;
    }

    private void Solve(QuantileGoal goal, QuantileStart start)
    {
        double[] own = Array.ConvertAll(goal.Columns, j => _b[j]);
        _solver.Solve(goal, own, start);
        foreach ((int column, double value) in goal.Columns.Zip(own)) _b[column] = value;
    }

    /// <summary>The weighted sd of a column as it was before its rows were multiplied by their weights.</summary>
    private double StandardDeviation(int column)
    {
        using Workspace.Frame frame = _workspace.Enter();
        Span<double> values = _workspace.Doubles(_design.Rows), weights = _workspace.Doubles(_design.Rows);
        _design.Z.Column(column).CopyTo(values);
        weights.Fill(1);
        _design.RowScales.CopyTo(weights);
        for (int i = 0; i < _design.RowScales.Length; i++) values[i] /= weights[i];
        double mean = values[0] + (Vectors.SumAbout(values[0], values, weights) / _design.TotalWeight);
        double spread = Math.Sqrt(Vectors.SquaresAbout(mean, values, weights) / _design.TotalWeight);
        return spread > 1e-14 * Math.Abs(mean) ? spread : 0;
    }
}
