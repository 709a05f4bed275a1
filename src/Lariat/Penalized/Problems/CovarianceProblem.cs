using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A Gaussian problem given by its moments. The loss is exactly quadratic, and every column is in the working set.</summary>
internal sealed class CovarianceProblem : PathProblem
{
    private readonly DirectSolver _solver;
    private double _responseCentre;
    private double _nullDeviance;

    public CovarianceProblem(PathData data) : base(data) => _solver = new(Set);

    /// <summary>With c the pull at zero, the fit explains 2cᵀβ − βᵀHβ = (c + pull)ᵀβ.</summary>
    protected override double DevianceRatio =>
        _nullDeviance > 0 ? (Vectors.Dot(Set.AnchorPull, Set.Value) + Vectors.Dot(Set.Pull, Set.Value)) / _nullDeviance : 0;

    [MethodImpl(Simd.Hot)]
    public override int WriteCoefficients(PathStore path, Workspace workspace)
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
        return path.NextIndices.Length;
    }

    [MethodImpl(Simd.Hot)]
    public void Load(Moments moments, Workspace workspace)
    {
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
}
