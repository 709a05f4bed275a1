using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// Tells when a likelihood has no maximum: some direction of the coefficients improves some rows for ever and leaves the others
/// alone. One far row looks much like that for a long way, so a suspicion is always checked against the other rows by themselves.
/// </summary>
internal sealed class Separation
{
    // A Newton step takes a row that is escaping further than this under every link, and leaves the others all but still.
    private const double LeastStride = 1e-3;

    // With less than this share of its weight as curvature a row is fitted perfectly, and may be beyond the reach of a Newton step.
    private const double WeightlessShare = 1e-30;

    private readonly Moments _moments = new();
    private bool _hasStaying;

    /// <summary>That of the rows that stay, as of the last <see cref="Confirms"/>.</summary>
    public LinearFactor Factor { get; } = new();

    /// <summary>Whether those rows fix a column's coefficient, given the earlier ones.</summary>
    public bool Determines(int column) => _hasStaying && Factor.Columns.Kept.BinarySearch(column) >= 0;

    /// <summary>Writes the way that each row can escape: −1, 1, or 0 for neither.</summary>
    public static void Sides(Likelihood likelihood, ReadOnlySpan<double> y, Span<sbyte> sides)
    {
        for (int i = 0; i < y.Length; i++) sides[i] = (sbyte)likelihood.Escape(y[i]);
    }

    /// <summary>Whether a change in the links, of at least some size, goes only the ways that rows can escape.</summary>
    public static bool Shows(ReadOnlySpan<sbyte> sides, ReadOnlySpan<double> weights, ReadOnlySpan<double> change, double least = 10 * LeastStride)
    {
        double gain = 0, harm = 0;
        for (int i = 0; i < sides.Length; i++)
        {
            if (weights[i] == 0) continue;
            double towards = sides[i] == 0 ? -Math.Abs(change[i]) : sides[i] * change[i];
            (gain, harm) = (Math.Max(gain, towards), Math.Max(harm, -towards));
        }

        return gain > least && harm <= 1e-6 * gain;
    }

    /// <summary>Copies weights, with zeros for the rows that a Newton step carries off.</summary>
    public static void WithoutStriders(ReadOnlySpan<sbyte> sides, ReadOnlySpan<double> weights, ReadOnlySpan<double> step, Span<double> staying)
    {
        for (int i = 0; i < sides.Length; i++) staying[i] = sides[i] * step[i] > LeastStride ? 0 : weights[i];
    }

    public static bool IsWeightless(double weight, double curvature) => curvature < WeightlessShare * weight;

    /// <summary>Whether some row is fitted so perfectly that <see cref="ConfirmsOvershoot"/> is worth asking.</summary>
    [MethodImpl(Simd.Hot)]
    public static bool HasWeightless(ReadOnlySpan<double> weights, ReadOnlySpan<double> curvatures)
    {
        for (int i = 0; i < weights.Length; i++)
        {
            if (IsWeightless(weights[i], curvatures[i])) return true;
        }

        return false;
    }

    /// <summary>Lists a column that splits the classes alone, or else those that take a real part in the step.</summary>
    public static void Blame(
        ColumnMatrix x, ReadOnlySpan<sbyte> sides, ReadOnlySpan<double> weights, LinearEstimate estimate, Span<double> step, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        KeptColumns z = estimate.Factor.Columns;
        Span<double> parts = step[z.Lead..], column = workspace.Doubles(x.Rows);
        double largestOfSparse = 0;
        for (int k = 0; k < parts.Length; k++) largestOfSparse = Math.Max(largestOfSparse, x.IsScattered(z.Kept[k]) ? Math.Abs(parts[k]) : 0);
        for (int k = 0; k < parts.Length; k++)
        {
            // Reading every level of a large factor would cost more than the fit.
            if (x.IsScattered(z.Kept[k]) && Math.Abs(parts[k]) < 1e-9 * largestOfSparse) continue;
            x.Read(z.Kept[k], 0, new(0, x.Rows), column);
            (double Low, double High) upper = (double.PositiveInfinity, double.NegativeInfinity), lower = upper;
            for (int i = 0; i < column.Length; i++)
            {
                if (weights[i] > 0 && sides[i] >= 0) upper = (double.MinNative(upper.Low, column[i]), double.MaxNative(upper.High, column[i]));
                if (weights[i] > 0 && sides[i] <= 0) lower = (double.MinNative(lower.Low, column[i]), double.MaxNative(lower.High, column[i]));
            }

            if (z.Lead > 0 && (upper.Low > upper.High || lower.Low > lower.High)) return;
            if (z.Lead > 0 && (upper.Low > lower.High || upper.High < lower.Low))
            {
                estimate.SeparatingColumns.Add(z.Kept[k]);
                return;
            }

            double low = Math.Min(upper.Low, lower.Low), high = Math.Max(upper.High, lower.High);
            parts[k] *= z.Lead > 0 ? high - low : Math.Max(high, -low);
        }

        double largest = Vectors.MaxAbs(parts);
        for (int k = 0; k < parts.Length; k++)
        {
            if (Math.Abs(parts[k]) > 1e-3 * largest) estimate.SeparatingColumns.Add(z.Kept[k]);
        }
    }

    /// <summary>
    /// One long step can carry rows so far that later steps no longer show them escaping, as when a rare event is alone in its level. So this
    /// asks <see cref="Confirms"/> of the whole way that the columns have moved the links.
    /// </summary>
    public bool ConfirmsOvershoot(
        Observations data, bool hasIntercept, Likelihood likelihood, ReadOnlySpan<double> curvatures, ReadOnlySpan<double> moved, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<double> weights = data.AllWeights(workspace);
        Span<sbyte> sides = workspace.Take<sbyte>(weights.Length);
        Span<double> staying = workspace.Doubles(weights.Length);
        Sides(likelihood, data.Y, sides);
        for (int i = 0; i < staying.Length; i++) staying[i] = IsWeightless(weights[i], curvatures[i]) ? 0 : curvatures[i];
        return Confirms(data.X, hasIntercept, sides, weights, staying, moved, workspace);
    }

    /// <summary>Whether the part of a change that the staying rows cannot see still carries the others off.</summary>
    /// <param name="x">The columns that may move.</param>
    /// <param name="hasIntercept">Whether an intercept may too.</param>
    /// <param name="sides">The way that each row can escape.</param>
    /// <param name="weights">Each row's weight.</param>
    /// <param name="staying">Weights for the rows that stay, and zeros for the suspects.</param>
    /// <param name="change">A change in the links that those columns can make.</param>
    /// <param name="workspace">Scratch memory.</param>
    public bool Confirms(
        ColumnMatrix x, bool hasIntercept, ReadOnlySpan<sbyte> sides, ReadOnlySpan<double> weights, ReadOnlySpan<double> staying, ReadOnlySpan<double> change,
        Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        _hasStaying = staying.ContainsAnyExcept(0.0);
        if (!_hasStaying) return Shows(sides, weights, change);
        Span<double> roots = workspace.Doubles(x.Rows), unseen = workspace.Doubles(x.Rows), suspects = workspace.Doubles(x.Rows);
        Vectors.SquareRoot(staying, roots);
        var data = new WeightedRows(x, workspace.Zeros(x.Rows), roots);
        _moments.Set(data, [], workspace);
        Factor.Reset(x.Columns, hasIntercept);
        Factor.Set(_moments, data, [], LinearOptions.UsualRankTolerance, workspace);
        if (Factor.Columns.Kept.Length == x.Columns) return false;

        change.CopyTo(unseen);
        Factor.RemoveSpan(x, staying, unseen, workspace);
        double size = 0;
        for (int i = 0; i < suspects.Length; i++)
        {
            // What is left of a far row that the others span is the rounding of a huge number.
            if (Math.Abs(unseen[i]) < 1e-7 * Math.Abs(change[i])) unseen[i] = 0;
            suspects[i] = staying[i] > 0 ? 0 : weights[i];
            size = Math.Max(size, staying[i] > 0 ? Math.Abs(change[i]) : 0);
        }

        return Shows(sides, suspects, unseen, Math.Max(LeastStride, 1e-7 * size));
    }
}
