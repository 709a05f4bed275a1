using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Which rows lie clearly above or below a fit, and which in a band around it. Distances count standard errors of the fitted values.</summary>
internal sealed class RowBand(ScaledDesign design, Workspace workspace)
{
    private double[]? _closeness;

    /// <summary>1 above the band, −1 below it and 0 within.</summary>
    public double[] Sides { get; } = new double[design.Rows];

    /// <summary>The reciprocal of each fitted value's standard error, up to a factor: that of the root of its row's leverage.</summary>
    private double[] Closeness => _closeness ??= MeasureCloseness();

    /// <summary>One row at random from each of a number of equal runs, in the workspace's current scope.</summary>
    public Span<int> Sample(int count)
    {
        Span<int> rows = workspace.Take<int>(count);
        var random = new SeededRandom((ulong)count);
        for (int k = 0; k < count; k++) rows[k] = (int)((((long)k * design.Rows) + random.Next(design.Rows)) / count);
        return rows;
    }

    /// <summary>
    /// The half-width of a band of about so many rows, and the distance within which rows count as tied with the fit. A band that is
    /// thinner than that has cut through a mass of ties.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public (double Width, double Tied) Measure(ReadOnlySpan<double> residuals, int rows)
    {
        const int SampledInBand = 200;
        using Workspace.Frame frame = workspace.Enter();
        double share = (double)rows / design.Rows;
        ReadOnlySpan<double> closeness = Closeness;
        Span<int> sample = Sample((int)Math.Min(design.Rows, SampledInBand / share));
        Span<double> distances = workspace.Doubles(sample.Length);
        for (int k = 0; k < sample.Length; k++) distances[k] = Math.Abs(residuals[sample[k]]) * closeness[sample[k]];
        double widest = OrderStatistics.Quantile(distances, 0.95, workspace);
        return (OrderStatistics.Quantile(distances, share, workspace), 1e-2 * Math.Min(1, widest) * share);
    }

    public void Cut(ReadOnlySpan<double> residuals, double width) => Loops.Map(new Side(width), residuals, Closeness, Sides);

    /// <summary>The rows within the band, in the workspace's current scope.</summary>
    [MethodImpl(Simd.Hot)]
    public Span<int> List()
    {
        ReadOnlySpan<double> sides = Sides;
        Span<int> rows = workspace.Take<int>(sides.Length);
        int count = 0;
        for (int top = 0; top < sides.Length; top += Simd.Width)
        {
            int end = Math.Min(top + Simd.Width, sides.Length);
            if (end - top == Simd.Width && !Vector.EqualsAny(Simd.Load(ref Simd.Start(sides), top), default)) continue;
            for (int i = top; i < end; i++)
            {
                rows[count] = i;
                count += sides[i] == 0 ? 1 : 0;
            }
        }

        return rows[..count];
    }

    /// <summary>Takes into the band the rows whose residuals are on the wrong side by more than rounding, and counts them.</summary>
    [MethodImpl(Simd.Hot)]
    public int AdmitStrays(ReadOnlySpan<double> residuals, double rounding)
    {
        Span<double> sides = Sides;
        ReadOnlySpan<double> closeness = Closeness, y = design.Y;
        Guard.Size(residuals.Length, sides.Length);
        int strays = 0;
        for (int top = 0; top < sides.Length; top += Simd.Width)
        {
            int end = Math.Min(top + Simd.Width, sides.Length);
            if (end - top == Simd.Width
                && !Vector.LessThanAny(Simd.Load(ref Simd.Start(sides), top) * Simd.Load(ref Simd.Start(residuals), top), default)) continue;
            for (int i = top; i < end; i++)
            {
                if (!(sides[i] * residuals[i] < -rounding * double.MinNative(1, Math.Abs(y[i]) + (1 / closeness[i])))) continue;
                sides[i] = 0;
                strays++;
            }
        }

        return strays;
    }

    private double[] MeasureCloseness()
    {
        double[] closeness = GC.AllocateUninitializedArray<double>(design.Rows);
        DesignSums.Leverages(design.Z, [], design.Factor is { } factor ? factor.View : default, closeness, workspace);
        Loops.Map(new InverseRoot(design.Factor is null ? design.Columns : (double)design.Columns / design.Rows), closeness, closeness, closeness);
        return closeness;
    }

    private readonly struct Side(double width) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) =>
            Simd.Where(Vector.GreaterThan(x * y, new(width)), Vector<double>.One) - Simd.Where(Vector.LessThan(x * y, new(-width)), Vector<double>.One);
    }

    private readonly struct InverseRoot(double typical) : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.SquareRoot(new Vector<double>(typical) / (x + new Vector<double>(1e-200)));
    }
}
