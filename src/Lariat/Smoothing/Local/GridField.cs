using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Channels known at the nodes of a rectangular grid. Along each axis it follows the cubic through the four nearest nodes, and beyond
/// the grid the line through the last two.
/// </summary>
/// <param name="layout">The nodes.</param>
/// <param name="values">All channels of each node in turn.</param>
internal sealed class GridField(GridLayout layout, double[] values) : LocalField
{
    private const int Stencil = 4;

    private readonly int _channels = values.Length / layout.Nodes;

    public GridLayout Layout => layout;

    public double[] Values => values;

    /// <summary>Solves a regression at every node.</summary>
    public static GridField Sample(DirectField direct, GridLayout layout, int channels, Workspace workspace)
    {
        var grid = new GridField(layout, new double[layout.Nodes * channels]);
        var job = new NodeJob(direct, grid);
        workspace.Run(layout.Nodes, ref job);
        return grid;
    }

    public Span<double> Channels(int node) => values.AsSpan(node * _channels, _channels);

    public override void At(ReadOnlySpan<double> position, Span<double> channels, Workspace workspace) => At(position, channels);

    public void At(ReadOnlySpan<double> position, Span<double> channels) => Interpolate(position, Stencil, 0, channels);

    /// <summary>How far a positive channel's cubic is from its multilinear interpolant, over the cubic; infinite if that is not positive.</summary>
    public double Roughness(ReadOnlySpan<double> position, int channel)
    {
        double cubic = 0, linear = 0;
        Interpolate(position, Stencil, channel, new(ref cubic));
        Interpolate(position, 2, channel, new(ref linear));
        return cubic > 0 ? Math.Abs(cubic - linear) / cubic : double.PositiveInfinity;
    }

    [MethodImpl(Simd.Hot)]
    private void Interpolate(ReadOnlySpan<double> position, int stencil, int firstChannel, Span<double> channels)
    {
        const int MostCorners = Stencil * Stencil * Stencil * Stencil;
        Span<double> shares = stackalloc double[MostCorners], along = stackalloc double[Stencil];
        Span<int> places = stackalloc int[MostCorners];
        (shares[0], places[0]) = (1, firstChannel);
        (double[][] axes, int corners) = (layout.Axes, 1);
        for (int k = 0, stride = _channels; k < axes.Length; stride *= axes[k++].Length)
        {
            (int first, int count) = Lagrange(axes[k], layout.Coordinate(k, position), stencil, along);
            for (int a = count - 1; a >= 0; a--)
            {
                for (int c = 0; c < corners; c++)
                    (shares[(a * corners) + c], places[(a * corners) + c]) = (shares[c] * along[a], places[c] + ((first + a) * stride));
            }

            corners *= count;
        }

        for (int channel = 0; channel < channels.Length; channel++)
        {
            double sum = 0;
            for (int c = 0; c < corners; c++) sum += shares[c] * values[places[c] + channel];
            channels[channel] = sum;
        }
    }

    [MethodImpl(Simd.Hot)]
    private static (int First, int Count) Lagrange(ReadOnlySpan<double> nodes, double x, int stencil, Span<double> shares)
    {
        int count = Math.Min(nodes.Length, x < nodes[0] || x > nodes[^1] ? 2 : stencil),
            first = Math.Clamp(OrderStatistics.CountUpTo(nodes, x) - (count / 2), 0, nodes.Length - count);
        nodes = nodes.Slice(first, count);
        for (int a = 0; a < nodes.Length; a++)
        {
            double above = 1, below = 1;
            for (int b = 0; b < nodes.Length; b++)
            {
                if (b != a) (above, below) = (above * (x - nodes[b]), below * (nodes[a] - nodes[b]));
            }

            shares[a] = above / below;
        }

        return (first, count);
    }

    private readonly struct NodeJob(DirectField direct, GridField grid) : IJob
    {
        public void Run(int piece, Workspace workspace)
        {
            Span<double> position = workspace.Doubles(grid.Layout.Axes.Length);
            grid.Layout.Position(piece, position);
            direct.At(position, grid.Channels(piece), workspace);
        }
    }
}
