using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The Kaiser–Meyer–Olkin measure and Bartlett's test of sphericity, for the columns that were kept. Both need the correlations to be
/// invertible, and are NaN where they are not: see <see cref="IsSingular"/>.
/// </summary>
public sealed class SamplingAdequacy
{
    // Once eliminations leave less than this of the inverse's trace, it has lost too many digits and is made again.
    private const double SafeFraction = 1e-3;

    private readonly double[] _columnKmo;

    private SamplingAdequacy(int columns) => Array.Fill(_columnKmo = new double[columns], double.NaN);

    /// <summary>Σ r² / (Σ r² + Σ q²) over all pairs of columns, where r is their correlation and q their partial correlation given the rest.</summary>
    public double Kmo { get; private set; } = double.NaN;

    /// <summary>The same over the pairs that hold each column; NaN for a dropped column.</summary>
    public ReadOnlySpan<double> ColumnKmo => _columnKmo;

    /// <summary>−(n − 1 − (2p + 5) / 6)·log det R, which is χ² if the columns are independent and normal.</summary>
    public double BartlettStatistic { get; private set; } = double.NaN;

    /// <summary>p(p − 1) / 2.</summary>
    public double BartlettDegreesOfFreedom { get; private set; }

    /// <summary>The chance of a greater statistic.</summary>
    public double BartlettPValue => double.IsNaN(BartlettStatistic) || BartlettDegreesOfFreedom == 0 ? double.NaN
        : Distributions.ChiSquaredCdf(BartlettStatistic, BartlettDegreesOfFreedom, upperTail: true);

    /// <summary>The columns that <see cref="PcaOptions.MinimumKmo"/> dropped, in that order, each with its KMO at the time.</summary>
    public IReadOnlyList<(int Column, double Kmo)> Dropped { get; private set; } = [];

    /// <summary>Whether the correlations are singular: there are no more rows than columns, or there are <see cref="DependentColumns"/>.</summary>
    public bool IsSingular { get; private init; }

    /// <summary>The columns that are constant or depend on earlier ones; none are listed where there are no more rows than columns.</summary>
    public IReadOnlyList<int> DependentColumns { get; private init; } = [];

    /// <summary>Works on a root that is lower triangular unless the data are wide, and leaves it as it is.</summary>
    internal static SamplingAdequacy Of(CrossRoot data, double? minimum, Workspace workspace)
    {
        int p = data.Predictors;
        if (p > data.Dimensions) return new(p) { IsSingular = true, BartlettDegreesOfFreedom = Pairs(p) };
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan factor = workspace.Matrix(p, p);
        if (CorrelationFactor(data, factor, workspace) is [_, ..] dependent)
            return new(p) { IsSingular = true, BartlettDegreesOfFreedom = Pairs(p), DependentColumns = dependent.AsReadOnly() };

        MatrixSpan correlations = workspace.Matrix(p, p), inverse = workspace.Matrix(p, p);
        UpperTriangle.Gram(factor, correlations, workspace);
        double fresh = Invert(factor, inverse, workspace), logDeterminant = 0;
        var result = new SamplingAdequacy(p);
        List<(int, double)> dropped = [];
        for (int weakest; (weakest = result.Measure(correlations, inverse, workspace)) >= 0 && result._columnKmo[weakest] < minimum;)
        {
            Check.That(p - dropped.Count > 2, "options", $"No set of columns that is left by dropping the weakest reaches a KMO of {minimum}.");
            dropped.Add((weakest, result._columnKmo[weakest]));
            Drop(weakest, factor, correlations, inverse, workspace);
            if (Trace(inverse) < SafeFraction * fresh) fresh = Invert(factor, inverse, workspace);
        }

        for (int j = 0; j < p; j++) logDeterminant += 2 * Math.Log(Math.Abs(factor[j, j]));
        int kept = p - dropped.Count;
        result.BartlettStatistic = Math.Max(-(data.Rows - 1 - (((2.0 * kept) + 5) / 6)) * logDeterminant, 0);
        (result.BartlettDegreesOfFreedom, result.Dropped) = (Pairs(kept), dropped.AsReadOnly());
        return result;
    }

    private static double Pairs(int columns) => columns * (columns - 1.0) / 2;

    /// <summary>Writes the upper triangular root of the correlations, and returns the columns that make it singular.</summary>
    private static int[] CorrelationFactor(CrossRoot data, MatrixSpan factor, Workspace workspace)
    {
        int p = data.Predictors;
        if (data.IsWellConditioned) data.X.View.Slice(0, 0, p, p).Transpose().CopyTo(factor);
        else TallQr.Triangle(data.X.View.Transpose(), factor, workspace);
        Span<double> floors = workspace.Doubles(p);
        floors.Fill(1e-11);
        for (int j = 0; j < p; j++) Vectors.Scale(Vectors.Norm(factor.Column(j)) is > 0 and double length ? 1 / length : 0, factor.Column(j));
        int[] kept = new int[p];
        return [.. Enumerable.Range(0, p).Except(kept[..TallQr.RemoveDependentColumns(factor, floors, kept)])];
    }

    /// <summary>Writes the inverse of the correlations from their root, and returns its trace.</summary>
    private static double Invert(MatrixView factor, MatrixSpan inverse, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan copy = workspace.Matrix(factor.Rows, factor.Rows);
        factor.CopyTo(copy);
        UpperTriangle.Invert(copy, workspace);
        UpperTriangle.OuterGram(copy, inverse, workspace);
        return Trace(inverse);
    }

    private static double Trace(MatrixView matrix)
    {
        double sum = 0;
        for (int j = 0; j < matrix.Rows; j++) sum += matrix[j, j];
        return sum;
    }

    /// <summary>Makes a column uncorrelated with all others, in O(p²): by one more row in the root, and one elimination step in the inverse.</summary>
    private static void Drop(int column, MatrixSpan factor, MatrixSpan correlations, MatrixSpan inverse, Workspace workspace)
    {
        workspace.Cancellation.ThrowIfCancellationRequested();
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan row = MatrixSpan.ColumnMajor(workspace.Zeros(factor.Columns), 1, factor.Columns);
        row[0, column] = 1;
        factor.Column(column).Clear();
        TallQr.Absorb(factor, row);
        ReadOnlySpan<double> pivots = inverse.Column(column);
        for (int j = 0; j < inverse.Columns; j++)
        {
            if (j == column) continue;
            Vectors.AddScaled(-pivots[j] / pivots[column], pivots, inverse.Column(j));
            correlations[column, j] = 0;
        }

        inverse.Column(column).Clear();
        correlations.Column(column).Clear();
    }

    /// <summary>Sets the KMO values, and returns the column with the lowest; −1 if none is defined.</summary>
    [MethodImpl(Simd.Hot)]
    private int Measure(MatrixView correlations, MatrixView inverse, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int p = inverse.Columns, weakest = -1;
        Span<double> reciprocals = workspace.Doubles(p), partials = workspace.Doubles(p);
        for (int j = 0; j < p; j++) reciprocals[j] = correlations[j, j] > 0 ? 1 / Math.Sqrt(inverse[j, j]) : 0;
        double allPlain = 0, allPartial = 0;
        for (int j = 0; j < p; j++)
        {
            Vectors.Multiply(inverse.Column(j), reciprocals, partials);
            double plain = SquaresWithout(j, correlations.Column(j)), partial = SquaresWithout(j, partials) * reciprocals[j] * reciprocals[j];
            (allPlain, allPartial, _columnKmo[j]) = (allPlain + plain, allPartial + partial, plain / (plain + partial));
            if (_columnKmo[j] < (weakest < 0 ? double.PositiveInfinity : _columnKmo[weakest])) weakest = j;
        }

        Kmo = allPlain / (allPlain + allPartial);
        return weakest;

        static double SquaresWithout(int skipped, ReadOnlySpan<double> values) =>
            Vectors.Dot(values[..skipped], values[..skipped]) + Vectors.Dot(values[(skipped + 1)..], values[(skipped + 1)..]);
    }
}
