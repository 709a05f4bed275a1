namespace Lariat;

/// <summary>The fit of one training set at one point of a path, with how far its best point is from optimal.</summary>
/// <param name="iterate">Its points.</param>
/// <param name="index">Its place in the grid.</param>
/// <param name="leftOut">The fold that it leaves out, or −1.</param>
internal sealed class PathFit(Iterate iterate, int index, int leftOut)
{
    public Iterate Iterate => iterate;

    public int Index => index;

    public int LeftOut => leftOut;

    /// <inheritdoc cref="WorkingSet.Violation"/>
    public double Violation { get; set; } = double.PositiveInfinity;

    /// <inheritdoc cref="WorkingSet.Excess"/>
    public double Excess { get; set; } = double.PositiveInfinity;

    public bool IsCertified => iterate.Trial is null && !iterate.IsSeparated;
}
