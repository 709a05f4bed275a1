namespace Lariat;

/// <summary>
/// The penalised problem of one training set about a point where a pass gave the exact gradient. It measures the KKT violation
/// there, and finds the proximal Newton step. Slot 0 is the intercept.
/// </summary>
internal sealed class QuadraticModel
{
    // The rounding error of a sum over many batches, relative to the size of its terms.
    private const double Rounding = 2e-14;

    private readonly WorkingSet _set = new();
    private readonly DirectSolver _solver;
    private readonly ColumnScales _scales;
    private readonly bool _hasGroups;
    private readonly double _weight;
    private readonly int _leftOut;

    // A column's centre in this training set, less the shift that the passes take off.
    private readonly double[] _gaps;

    public QuadraticModel(PathData data, Moments training, int leftOut, double[] shifts)
    {
        (_hasGroups, _weight, _leftOut) = (data.Groups.Exist, training.Weight, leftOut);
        _solver = new(_set);
        _scales = new(data.Settings, data.Groups);
        _scales.Reset(shifts.Length, responseDeviation: 1);
        for (int j = 0; j < shifts.Length; j++) _scales.Set(j, training.Mean(j), training.StandardDeviation(j));
        _gaps = [.. shifts.Select((shift, j) => _scales.Centres[j] - shift)];
        _set.Clear(shifts.Length + 1, _hasGroups);
        _set.Add(_scales.InterceptCoordinate(0));
        for (int j = 0; j < shifts.Length; j++) _set.Add(_scales.CoordinateOf(j));
    }

    /// <summary>The largest KKT violation at the last <see cref="Measure"/>.</summary>
    public double Violation => _set.Violation;

    public void Penalize(double lasso, double ridge) => (_set.LassoStrength, _set.RidgeStrength) = (lasso, ridge);

    /// <summary>The mean loss plus the penalty.</summary>
    public double Objective(Evaluation at)
    {
        Place(at.Point);
        Dictionary<int, double> squaredNorms = [];
        double ridge = 0;
        for (int j = 0; j < _gaps.Length; j++)
        {
            double value = _set.Value[j + 1];
            if (value == 0) continue;
            int group = _hasGroups ? _scales.CoordinateOf(j).Group : j;
            squaredNorms[group] = squaredNorms.GetValueOrDefault(group) + Math.Pow(_set.Lasso[j + 1] * value, 2);
            ridge += _set.Ridge[j + 1] * value * value / 2;
        }

        return (at.Without(_leftOut).Loss / _weight) + (_set.LassoStrength * squaredNorms.Values.Sum(Math.Sqrt)) + (_set.RidgeStrength * ridge);
    }

    /// <summary>Moves to a point, and returns the violation there that the tolerance limits.</summary>
    public double Measure(Evaluation at, double meanDeviance)
    {
        Place(at.Point);
        ProbeSums sums = at.Without(_leftOut);
        Standardize(sums.NegativeGradient, _set.Pull);
        Vectors.Scale(1 / _weight, _set.Pull);
        double curvature = sums.Curvature / _weight;
        _set.Noise = Rounding * (Math.Sqrt(curvature * meanDeviance) + (curvature * Vectors.SumAbs(_set.Value)));
        _set.AnchorHere();
        return _set.Measure();
    }

    /// <summary>The minimum of the model about the point last measured, given both triangles of the Hessian of the summed loss.</summary>
    public double[] Step(Matrix hessian, double target, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = _set.Count;
        _solver.Forget(size);
        _solver.Hessian.Clear(size);
        _solver.Hessian.Resize(size);
        MatrixSpan half = workspace.Matrix(size, size), transposed = workspace.Matrix(size, size), scaled = _solver.Hessian.Span;
        for (int j = 0; j < size; j++) Standardize(hessian.Column(j), half.Column(j));
        half.View.Transpose().CopyTo(transposed);
        for (int j = 0; j < size; j++)
        {
            Standardize(transposed.Column(j), scaled.Column(j));
            Vectors.Scale(1 / _weight, scaled.Column(j));
        }

        MatrixCopy.MirrorLower(scaled);
        _solver.Solve(target, workspace);
        double[] point = new double[size];
        for (int j = 0; j < _gaps.Length; j++) point[j] = _scales.InDataUnits(j, _set, j + 1);
        point[^1] = _set.Value[0] - Vectors.Dot(point.AsSpan(..^1), _gaps);
        return point;
    }

    /// <summary>The smallest λα that holds every penalised coefficient at zero, after a step that has held them there.</summary>
    public double LargestLasso(Workspace workspace) => _set.LargestEntryLevel(workspace);

    private void Place(double[] point)
    {
        ReadOnlySpan<double> inverse = _scales.InverseScales;
        _set.Value[0] = point[^1] + Vectors.Dot(point.AsSpan(..^1), _gaps);
        for (int j = 0; j < inverse.Length; j++) _set.Value[j + 1] = inverse[j] == 0 ? 0 : point[j] / inverse[j];
    }

    /// <summary>Turns products with the shifted columns and then the ones into products with the ones and then the standardised columns.</summary>
    private void Standardize(ReadOnlySpan<double> products, Span<double> bySlot)
    {
        bySlot[0] = products[^1];
        Vectors.AddScaled(-products[^1], _gaps, products[..^1], bySlot[1..]);
        Vectors.Multiply(bySlot[1..], _scales.InverseScales, bySlot[1..]);
    }
}
