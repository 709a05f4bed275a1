namespace Lariat;

/// <summary>Shows <see cref="PathDriver"/> fits that are already made, so that it ends and records their path by its usual rules.</summary>
internal sealed class ReplayedProblem(PathData data, PathFits fits, double[] shifts) : PathProblem(data)
{
    private PathFit? _current;

    public override double DevianceRatio => 1 - (fits.MeanDeviance(_current!) / NullDeviance);

    public override double NullDeviance => fits.NullDeviance;

    public override bool IsSeparated => fits.IsSeparated || _current!.Iterate.IsSeparated;

    protected override double Violation => _current!.Violation;

    protected override double Excess => _current!.IsCertified ? _current.Excess : double.PositiveInfinity;

    public override int WriteCoefficients(PathStore path, Workspace workspace)
    {
        double[] point = _current!.Iterate.Accepted?.Point ?? _current.Iterate.Trial!.Point;
        for (int j = 0; j < shifts.Length; j++)
        {
            if (point[j] != 0) path.Add(j, point[j]);
        }

        path.NextIntercepts[0] = point[^1] - Vectors.Dot(point.AsSpan(..^1), shifts);
        return path.NextColumnsInUse(workspace);
    }

    protected override void Load(Moments? moments, in Fold fold, Workspace workspace)
    {
    }

    protected override double FitUnpenalized(Workspace workspace) => fits.LargestLasso;

    protected override bool Converge(double target, Workspace workspace)
    {
        _current = fits.Nearest(Set.LassoStrength + Set.RidgeStrength);
        return _current.IsCertified;
    }
}
