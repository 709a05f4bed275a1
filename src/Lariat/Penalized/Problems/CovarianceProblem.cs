using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A Gaussian problem given by its moments. The loss is exactly quadratic, and every column is in the working set.</summary>
internal sealed class CovarianceProblem : PathProblem
{
    private const int RowsPerBlock = 512;

    private readonly DirectSolver _solver;
    private readonly Moments _training = new();
    private readonly Moments _scratch = new();
    private Moments _test;
    private double _responseCentre;
    private double _nullDeviance;

    public CovarianceProblem(PathData data) : base(data, PathForm.Covariance) => (_solver, _test) = (new(Set), _scratch);

    /// <summary>With c the pull at zero, the fit explains 2cᵀβ − βᵀHβ = (c + pull)ᵀβ.</summary>
    protected override double DevianceRatio =>
        _nullDeviance > 0 ? (Vectors.Dot(Set.AnchorPull, Set.Value) + Vectors.Dot(Set.Pull, Set.Value)) / _nullDeviance : 0;

    [MethodImpl(Simd.Hot)]
    public override void Record(PathPoint point, PathStore path, Workspace workspace)
    {
        ReadOnlySpan<double> values = Set.Value, centres = Scales.Centres;
        double intercept = _responseCentre;
        for (int j = 0; j < values.Length; j++)
        {
            if (values[j] == 0) continue;
            double coefficient = Scales.InDataUnits(j, Set, j);
            intercept -= coefficient * centres[j];
            path.Add(j, coefficient);
        }

        path.NextIntercepts[0] = intercept;
        path.EndPoint(point with { Nonzero = path.NextIndices.Length });
    }

    public override double Score(Span<double> totalLosses, Workspace workspace)
    {
        MatrixSpan coefficients = workspace.Matrix(Data.Columns, Data.Settings.MostPoints).Slice(0, 0, Data.Columns, SplitPath.Count);
        Span<double> intercepts = workspace.Doubles(Data.Settings.MostPoints)[..SplitPath.Count];
        coefficients.Clear();
        for (int point = 0; point < intercepts.Length; point++)
        {
            SplitPath.AddCoefficients(point, 1, coefficients.Column(point));
            intercepts[point] = SplitPath.Intercepts(point)[0];
        }

        if (Data.ScoresBySquaredError) _test.SquaredErrors(intercepts, coefficients, totalLosses, workspace);
        else ScoreRows(intercepts, coefficients, totalLosses, workspace);
        return _test.Weight;
    }

    [MethodImpl(Simd.Hot)]
    protected override void Load(Workspace workspace)
    {
        Moments moments = Split == AllRows ? Data.Moments.Total : _training;
        if (Split != AllRows) _test = Data.Moments.Split(Split, Data.WeightedRows, _training, _scratch, workspace);
        int p = Data.Columns;
        Scales.Reset(p, moments.StandardDeviation(p));
        Set.Clear(p);
        moments.CheckUnderflow();
        for (int j = 0; j < p; j++) Scales.Set(j, moments.Mean(j), moments.StandardDeviation(j));
        for (int j = 0; j < p; j++) Set.Add(Scales.CoordinateOf(j));

        // Without an intercept nothing is centred, so the means go back into the products.
        using Workspace.Frame frame = workspace.Enter();
        Span<double> means = workspace.Doubles(p + 1), products = workspace.Doubles(p + 1);
        for (int j = 0; j <= p; j++) means[j] = Data.Options.Intercept ? 0 : moments.Mean(j);
        _responseCentre = moments.Mean(p) - means[p];
        _nullDeviance = (moments.Cross[p, p] / moments.Weight) + (means[p] * means[p]);

        _solver.Forget(p);
        _solver.Hessian.Clear(p);
        _solver.Hessian.Resize(p);
        MatrixSpan hessian = _solver.Hessian.Span, cross = moments.Cross;
        ReadOnlySpan<double> inverse = Scales.InverseScales;
        for (int j = 0; j < p; j++)
        {
            Vectors.Scale(inverse[j] / moments.Weight, cross.Column(j)[j..], products[j..]);
            if (means[j] != 0) Vectors.AddScaled(inverse[j] * means[j], means[j..], products[j..]);
            Vectors.Multiply(products[j..p], inverse[j..], hessian.Column(j)[j..]);
            Set.Pull[j] = products[p];
        }

        MatrixCopy.MirrorLower(hessian);
        Set.AnchorHere();
    }

    protected override double FitUnpenalized(Workspace workspace)
    {
        Solve(0, 0, workspace);
        return LargestPull();
    }

    [MethodImpl(Simd.Hot)]
    protected override bool Solve(double multiple, double target, Workspace workspace)
    {
        _solver.Extrapolate(multiple);

        // The rounding error grows with the coefficients, which a jump to λ = 0 can make far larger than they were.
        for (int attempt = 0; attempt < 2; attempt++)
        {
            Set.Noise = Rounding * (Math.Sqrt(_nullDeviance) + Vectors.SumAbs(Set.Value));
            if (_solver.Solve(target, workspace)) return true;
        }

        return false;
    }

    private void ScoreRows(ReadOnlySpan<double> intercepts, MatrixView coefficients, Span<double> totalLosses, Workspace workspace)
    {
        ReadOnlySpan<int> test = Data.Plan.TestRows(Split);
        for (int top = 0; top < test.Length; top += RowsPerBlock)
        {
            using Workspace.Frame frame = workspace.Enter();
            ReadOnlySpan<int> rows = test.Slice(top, Math.Min(RowsPerBlock, test.Length - top));
            MatrixSpan x = workspace.Matrix(rows.Length, Data.Columns), links = workspace.Matrix(rows.Length, Data.Settings.MostPoints);
            MatrixCopy.Gather(Data.Dense, rows, x);
            Products.Multiply(x, coefficients, links.Slice(0, 0, rows.Length, intercepts.Length), workspace);
            var heldOut = new HeldOutRows(rows, Data.Response, Data.Weights, workspace);
            for (int point = 0; point < intercepts.Length; point++)
            {
                Span<double> column = links.Column(point);
                Vectors.Add(intercepts[point], column, column);
                totalLosses[point] += heldOut.TotalLoss(Data.Options.Measure, Family.Gaussian, MatrixView.FromColumn(column), workspace);
            }
        }
    }
}
