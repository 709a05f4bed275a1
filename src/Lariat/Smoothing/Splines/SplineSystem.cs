using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// The penalised least-squares problem of one spline. The rows are reduced once to a banded triangle, after which each λ costs time in
/// proportion to the knots. Here λ is for x scaled to a range of 1 and weights scaled to a mean of 1. All memory is the workspace's.
/// </summary>
internal readonly ref struct SplineSystem
{
    private const int BlockRows = 512;

    // Vectors of four are read at every column, the last three included.
    private const int Padding = Order - 1;

    private readonly ReadOnlySpan<double> _x, _y, _weights, _knots;
    private readonly Span<double> _targets, _coefficients, _band;
    private readonly MatrixSpan _data, _roughness;
    private readonly Workspace _workspace;
    private readonly double _unexplained;
    private readonly bool _natural;

    /// <param name="x">Sorted.</param>
    /// <param name="y">The response.</param>
    /// <param name="weights">Positive, with a mean of 1.</param>
    /// <param name="knots">The knots.</param>
    /// <param name="natural">Whether every x is a knot, so that the solution is known to have no curvature at its ends.</param>
    /// <param name="workspace">The memory.</param>
    public SplineSystem(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights,
        ReadOnlySpan<double> knots, bool natural, Workspace workspace)
    {
        _x = x;
        _y = y;
        _weights = weights;
        _knots = knots;
        (_natural, _workspace) = (natural, workspace);
        int count = Basis.Count;
        _roughness = Basis.Roughness(workspace);
        _data = MatrixSpan.ColumnMajor(workspace.Zeros(Order * count), Order, count);
        _targets = workspace.Zeros(count);
        _coefficients = workspace.Zeros(count + Padding);
        _band = workspace.Zeros(Order * (count + Padding));
        _unexplained = Reduce();
    }

    public int Rows => _x.Length;

    /// <summary>Of the last <see cref="Solve"/>.</summary>
    public Span<double> Coefficients => _coefficients[..Basis.Count];

    /// <summary>The band of (BᵀWB + λΩ)⁻¹ from the last <see cref="Solve"/>.</summary>
    public Span<double> InverseBand => _band[..(Order * Basis.Count)];

    private CubicBasis Basis => new(_knots);

    /// <summary>Fits at one λ. Returns the smoother's trace and the weighted residual sum of squares.</summary>
    [MethodImpl(Simd.Hot)]
    public (double Trace, double Squares) Solve(double lambda)
    {
        _workspace.Cancellation.ThrowIfCancellationRequested();
        MatrixSpan factor = MatrixSpan.ColumnMajor(_band, Order, Basis.Count);
        Span<double> row = stackalloc double[Order], rotated = Coefficients;
        double root = Math.Sqrt(lambda), trace = 0, squares = _unexplained;
        _band.Clear();
        rotated.Clear();
        for (int j = 0; j < rotated.Length; j++)
        {
            Vector256.Create(_data.Column(j)).CopyTo(row);
            BandedQR.AddRow(factor, rotated, j, row, _targets[j]);
            if (j >= _knots.Length) continue;
            (Vector256.Create(_roughness.Column(j)) * root).CopyTo(row);
            BandedQR.AddRow(factor, rotated, j, row, 0);
            if (!_natural || (j > 0 && j < _knots.Length - 1)) continue;

            // Stating what the solution satisfies anyway changes no fit, and keeps the system regular down to λ = 0.
            Vector256<double> curvature = Basis.Curvature(j, Basis.Range);
            (curvature / curvature[1]).CopyTo(row);
            BandedQR.AddRow(factor, rotated, j, row, 0);
        }

        BandedQR.Solve(factor, rotated);
        BandedCholesky.InvertBand(factor, factor, _workspace);
        for (int j = 0; j < rotated.Length; j++)
        {
            var data = Vector256.Create(_data.Column(j));
            double residual = _targets[j] - Dot(data, Vector256.Create(_coefficients[j..]));
            (trace, squares) = (trace + new BandBlock(_band[(Order * j)..]).Form(data), squares + (residual * residual));
        }

        return (trace, squares);
    }

    /// <summary>The weighted mean of (residual / (1 − leverage))² at the last <see cref="Solve"/>; NaN if a row is interpolated.</summary>
    [MethodImpl(Simd.Hot)]
    public double LeaveOneOut()
    {
        ReadOnlySpan<double> x = _x, y = _y, weights = _weights;
        double sum = 0, leastSlack = 1;
        for (int j = 0, i = 0; j < _knots.Length - 1; j++)
        {
            CubicPiece piece = Basis.Piece(j);
            var inverse = new BandBlock(_band[(Order * j)..]);
            var coefficients = Vector256.Create(_coefficients[j..]);
            for (double end = End(j); i < x.Length && x[i] < end; i++)
            {
                Vector256<double> splines = piece.At(x[i]);
                double slack = 1 - (weights[i] * inverse.Form(splines)), error = (y[i] - Dot(splines, coefficients)) / slack;
                (sum, leastSlack) = (sum + (weights[i] * error * error), double.MinNative(leastSlack, slack));
            }
        }

        return leastSlack > 1e-12 ? sum / Rows : double.NaN;
    }

    private double End(int interval) => interval == _knots.Length - 2 ? double.PositiveInfinity : _knots[interval + 1];

    /// <summary>Returns the sum of squares that no spline on these knots can explain.</summary>
    [MethodImpl(Simd.Hot)]
    private double Reduce()
    {
        using Workspace.Frame frame = _workspace.Enter();
        const int Stride = BlockRows + 8;
        ReadOnlySpan<double> x = _x, y = _y, weights = _weights;
        Span<double> block = _workspace.Doubles(Stride * (Order + 1));
        double squares = 0;
        for (int j = 0, i = 0; j < _knots.Length - 1; j++)
        {
            CubicPiece piece = Basis.Piece(j);
            for (double end = End(j); i < x.Length && x[i] < end;)
            {
                int rows = 0;
                for (; rows < BlockRows && i < x.Length && x[i] < end; rows++, i++)
                {
                    double root = Math.Sqrt(weights[i]);
                    Vector256<double> splines = piece.At(x[i]) * root;
                    (block[rows], block[rows + Stride], block[rows + (2 * Stride)], block[rows + (3 * Stride)]) = (splines[0],
                        splines[1], splines[2], splines[3]);
                    block[rows + (Order * Stride)] = y[i] * root;
                }

                squares += BandedQR.AddRows(_data, _targets, j, new(block, rows, Order + 1, 1, Stride));
            }
        }

        return squares;
    }
}
