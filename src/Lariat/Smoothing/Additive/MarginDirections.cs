using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// The natural or cyclic splines in one variable of a surface, in a basis whose values at the knots are orthonormal and whose roughness
/// is diagonal. It starts with the constant, and then the line if there is one.
/// </summary>
internal sealed class MarginDirections
{
    // Gauss and Legendre's rule of four points on [0, 1], which is exact for the product of two cubics.
    private static readonly (double Place, double Weight)[] Quadrature =
    [
        (0.06943184420297371, 0.17392742256872692), (0.33000947820757187, 0.32607257743127305),
        (0.6699905217924281, 0.32607257743127305), (0.9305681557970262, 0.17392742256872692),
    ];

    private readonly MarginBasis _margin;

    public MarginDirections(MarginBasis margin, double skew, string label, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        _margin = margin;
        double[][] straight = DemmlerReinsch.StraightDirections(margin);
        var curved = new DemmlerReinsch(margin, DemmlerReinsch.EndConditions(margin), straight.Length, skew, label);
        Coefficients = new(margin.Count, straight.Length + curved.Size);
        Roughness = new double[Size];

        // A cyclic spline's last knot is its first again.
        MatrixSpan atKnots = Splines(margin.IsCyclic ? margin.Knots[..^1] : margin.Knots, 0, workspace), gram = workspace.Matrix(margin.Count, margin.Count);
        Products.Gram(atKnots, gram, workspace);
        curved.Find(gram, Coefficients.Span.Slice(0, straight.Length, margin.Count, curved.Size), Roughness.AsSpan(straight.Length), workspace);
        Span<double> values = workspace.Doubles(atKnots.Rows);
        for (int k = 0; k < straight.Length; k++)
        {
            Products.Multiply(atKnots, straight[k], values);
            Vectors.Add(k == 0 ? 0 : -Vectors.Sum(values) / values.Length, straight[k], Coefficients.Column(k));
        }

        for (int k = 0; k < Size; k++)
        {
            Products.Multiply(atKnots, Coefficients.Column(k), values);
            double length = Vectors.Norm(values);
            Vectors.Scale(1 / length, Coefficients.Column(k));
            Roughness[k] /= length * length;
        }
    }

    /// <summary>Of the B-splines, one direction a column.</summary>
    public Matrix Coefficients { get; }

    /// <summary>∫f″² of each direction, up to a common factor.</summary>
    public double[] Roughness { get; }

    public int Size => Coefficients.Columns;

    /// <summary>The integral of the product of every two directions' derivatives, for x scaled to a range of 1. The spline is natural.</summary>
    public Matrix Integrals(int derivative, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        double[] knots = _margin.Knots;
        double range = _margin.Splines.Range;
        (double Place, double Weight)[] points = [.. knots.Zip(knots[1..]).SelectMany(ends => Quadrature.Select(point =>
            (ends.First + (point.Place * (ends.Second - ends.First)), point.Weight * (ends.Second - ends.First) / range)))];
        MatrixSpan values = workspace.Matrix(points.Length, Size);
        Products.Multiply(Splines([.. points.Select(point => point.Place)], derivative, workspace), Coefficients, values, workspace, Math.Pow(range, derivative));
        double[] roots = [.. points.Select(point => Math.Sqrt(point.Weight))];
        for (int k = 0; k < Size; k++) Vectors.Multiply(values.Column(k), roots, values.Column(k));

        // The constant has no slope and the line no curvature, whatever the rounding.
        values.Slice(0, 0, values.Rows, derivative).Clear();
        var integrals = new Matrix(Size, Size);
        Products.Gram(values, integrals, workspace);
        return integrals;
    }

    /// <summary>A derivative of every B-spline, one point a row.</summary>
    private MatrixSpan Splines(double[] points, int derivative, Workspace workspace)
    {
        MatrixSpan splines = workspace.Matrix(points.Length, _margin.Count);
        splines.Clear();
        for (int i = 0; i < points.Length; i++)
        {
            Vector256<double> own = _margin.Splines.At(points[i], derivative, out int first);
            for (int k = 0; k < Order; k++) splines[i, first + k] = own[k];
        }

        return splines;
    }
}
