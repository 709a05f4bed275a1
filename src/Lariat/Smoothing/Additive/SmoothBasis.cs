using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>The B-splines in one variable of a smooth term.</summary>
internal sealed record MarginBasis(double[] Knots, bool IsCyclic = false)
{
    public int Count => Knots.Length + 2;

    public CubicBasis Splines => new(Knots);

    /// <summary>Splines <paramref name="first"/> to first + 3 at x.</summary>
    public Vector256<double> At(double x, out int first) => Splines.At(IsCyclic ? Wrap(x) : x, 0, out first);

    private double Wrap(double x)
    {
        if (x >= Knots[0] && x <= Knots[^1]) return x;
        double phase = (x - Knots[0]) % Splines.Range;
        return phase + (phase < 0 ? Knots[^1] : Knots[0]);
    }
}

/// <summary>
/// The functions that a penalised term combines: the products of the B-splines of up to two variables, the indicators of a factor's
/// levels, and a multiplier. The term's columns are those that it has of these, in that order. The first variable's spline changes
/// fastest among the coefficients, and the level slowest.
/// </summary>
/// <param name="margins">None for a random effect.</param>
/// <param name="levels">0 without a factor.</param>
/// <param name="hasMultiplier">Whether the last column multiplies the rest.</param>
internal sealed class SmoothBasis(MarginBasis[] margins, int levels = 0, bool hasMultiplier = false)
{
    /// <summary>The most functions that are not zero at one row.</summary>
    public const int MostEntries = Order * Order;

    public MarginBasis[] Margins => margins;

    public int Levels => levels;

    public bool HasMultiplier => hasMultiplier;

    public bool IsPlainSpline => margins is [{ IsCyclic: false }] && Columns == 1;

    public int Columns => margins.Length + (levels > 0 ? 1 : 0) + (hasMultiplier ? 1 : 0);

    public int CountPerLevel { get; } = margins.Aggregate(1, (product, margin) => product * margin.Count);

    public int Count => CountPerLevel * Math.Max(1, levels);

    /// <summary>The combination with these coefficients, at values of the term's columns.</summary>
    public double Evaluate(ReadOnlySpan<double> coefficients, ReadOnlySpan<double> values)
    {
        double scale = Scale(values, out int start);
        if (margins.Length == 0) return scale * coefficients[start];
        Vector256<double> inner = margins[0].At(values[0], out int first);
        if (margins.Length == 1) return scale * Dot(inner, Vector256.Create(coefficients[(start + first)..]));
        Vector256<double> outer = margins[1].At(values[1], out int second);
        double sum = 0;
        for (int b = 0; b < Order; b++) sum += outer[b] * Dot(inner, Vector256.Create(coefficients[(start + first + ((second + b) * margins[0].Count))..]));
        return scale * sum;
    }

    /// <summary>Lists the functions that a row meets, at rising places counted from <paramref name="origin"/>. Returns their number.</summary>
    public int List(ReadOnlySpan<double> values, int origin, Span<double> entries, Span<int> places)
    {
        entries[0] = Scale(values, out int start);
        places[0] = origin + start;
        int count = 1, stride = 1;
        for (int m = 0; m < margins.Length; m++)
        {
            Vector256<double> splines = margins[m].At(values[m], out int first);

            // Backwards, so that the entries so far are overwritten last.
            for (int k = (count * Order) - 1; k >= 0; k--)
            {
                entries[k] = entries[k % count] * splines[k / count];
                places[k] = places[k % count] + ((first + (k / count)) * stride);
            }

            count *= Order;
            stride *= margins[m].Count;
        }

        return count;
    }

    /// <summary>The multiplier, or 0 for an unknown level, or NaN for what is no level number; and the level's first coefficient.</summary>
    private double Scale(ReadOnlySpan<double> values, out int start)
    {
        start = 0;
        double multiplier = hasMultiplier ? values[^1] : 1;
        if (levels == 0) return multiplier;
        double level = values[margins.Length];
        if (!double.IsInteger(level)) return double.NaN;
        if (level < 0 || level >= levels) return 0;
        start = (int)level * CountPerLevel;
        return multiplier;
    }
}
