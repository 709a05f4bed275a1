using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// A Gaussian problem given by its moments, whose last variables are the responses. The loss is exactly quadratic, and every coefficient is in the
/// working set, at its key.
/// </summary>
internal sealed class CovarianceProblem : PathProblem
{
    private readonly DirectSolver _solver;
    private double[] _responseCentres = [];
    private double _nullDeviance;
    private bool _isMoved;

    public CovarianceProblem(PathData data) : base(data) => _solver = new(Set);

    /// <summary>With c the pull at zero, the fit explains 2cᵀβ − βᵀHβ = (c + pull)ᵀβ.</summary>
    public override double DevianceRatio =>
        _nullDeviance > 0 ? (Vectors.Dot(Set.AnchorPull, Set.Value) + Vectors.Dot(Set.Pull, Set.Value)) / _nullDeviance : 0;

    public override double NullDeviance => _nullDeviance;

    /// <summary>The coefficients on the standardised scale.</summary>
    public ReadOnlySpan<double> Values => Set.Value;

    /// <summary>Moves to the <see cref="Values"/> of a problem much like this one.</summary>
    public void StartFrom(ReadOnlySpan<double> values)
    {
        for (int slot = 0; slot < values.Length; slot++) Set.Value[slot] = Set.Clip(slot, 0, values[slot]);
        _isMoved = true;
    }

    /// <summary>Writes the coefficients in the data's units, by key, and then the intercepts.</summary>
    [MethodImpl(Simd.Hot)]
    public void WriteDense(Span<double> destination)
    {
        int p = Data.Columns;
        for (int k = 0; k < Data.Classes; k++)
        {
            Span<double> own = destination.Slice(k * p, p);
            Vectors.Multiply(Set.Value.Slice(k * p, p), Scales.InverseScales, own);
            for (int j = 0; j < p && Data.Settings.HasBounds; j++) own[j] = Scales.InDataUnits(j, Set, (k * p) + j);
            destination[Set.Count + k] = _responseCentres[k] - Vectors.Dot(own, Scales.Centres);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override int WriteCoefficients(PathStore path, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> dense = workspace.Doubles(Set.Count + Data.Classes);
        WriteDense(dense);
        dense[Set.Count..].CopyTo(path.NextIntercepts);
        path.AddNonzero(dense[..Set.Count]);
        return path.NextColumnsInUse(workspace);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Load(Moments? moments, in Fold fold, Workspace workspace)
    {
        int p = Data.Columns, size = p + Data.Classes;
        Scales.Reset(p, moments!.StandardDeviation(p));
        Set.Clear(p * Data.Classes, Data.Groups.Exist);
        moments.CheckUnderflow(Data.Classes);
        for (int j = 0; j < p; j++) Scales.Set(j, moments.Mean(j), moments.StandardDeviation(j));
        for (int key = 0; key < p * Data.Classes; key++) Set.Add(Scales.CoordinateOf(key));

        // Without an intercept nothing is centred, so the means go back into the products.
        using Workspace.Frame frame = workspace.Enter();
        Span<double> means = workspace.Doubles(size), products = workspace.Doubles(size), centres = Buffers.Sized(ref _responseCentres, Data.Classes);
        for (int j = 0; j < size; j++) means[j] = Data.Options.Intercept ? 0 : moments.Mean(j);
        _nullDeviance = 0;
        for (int j = p; j < size; j++)
        {
            centres[j - p] = moments.Mean(j) - means[j];
            _nullDeviance += (moments.Cross[j, j] / moments.Weight) + (means[j] * means[j]);
        }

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
            for (int k = 0; k < Data.Classes; k++) Set.Pull[(k * p) + j] = products[p + k];
        }

        MatrixCopy.MirrorLower(hessian);
        Set.AnchorHere();
    }

    protected override double FitUnpenalized(Workspace workspace)
    {
        Predict(0, 0, workspace);
        SolveWithin(0, workspace);
        return Set.LargestEntryLevel(workspace);
    }

    [MethodImpl(Simd.Hot)]
    protected override void Predict(double multiple, double target, Workspace workspace)
    {
        if (_isMoved) Evaluate(workspace);
        _isMoved = false;
        _solver.Extrapolate(multiple);
    }

    protected override bool Converge(double target, Workspace workspace) => SolveWithin(target, workspace);

    [MethodImpl(Simd.Hot)]
    protected override bool SolveWithin(double target, Workspace workspace)
    {
        // The rounding error grows with the coefficients, which a jump to λ = 0 can make far larger than they were.
        for (int attempt = 0; attempt < 2; attempt++)
        {
            Set.Noise = Rounding * (Math.Sqrt(_nullDeviance) + Vectors.SumAbs(Set.Value));
            if (_solver.Solve(target, workspace)) return true;
        }

        return false;
    }

    protected override void Evaluate(Workspace workspace) => Set.PullFromAnchor(CurrentHessian(workspace), workspace);

    protected override StoredHessian CurrentHessian(Workspace workspace) => new(_solver.Hessian.Span);
}
