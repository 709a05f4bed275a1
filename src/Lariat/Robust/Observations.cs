namespace Lariat;

/// <summary>The data arguments of a fit.</summary>
internal readonly ref struct Observations(MatrixView x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset)
{
    public MatrixView X { get; } = x;

    public ReadOnlySpan<double> Y { get; } = y;

    public ReadOnlySpan<double> Weights { get; } = weights;

    public ReadOnlySpan<double> Offset { get; } = offset;
}
