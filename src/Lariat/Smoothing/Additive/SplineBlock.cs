using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static Lariat.CubicBasis;

namespace Lariat;

/// <summary>
/// The curved part of one spline term; its straight part is among the linear columns. Its B-splines are combined into Demmler and
/// Reinsch's basis, in which both its own Gram matrix and its penalty are diagonal, and which is orthogonal to straight lines.
/// </summary>
internal sealed class SplineBlock
{
    private const double LeastLambda = 1e-12;

    private readonly double[] _x;
    private readonly CubicPiece[] _pieces;
    private readonly double _skew;
    private readonly bool _hasSpareValues;

    public SplineBlock(SplineTerm term, int mostKnots, AdditiveRows rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (Term, _x) = (term, rows.X.Column(term.FirstColumn));
        Span<int> order = Ordering.SortedRows(_x, [], workspace, out Span<double> sorted);
        Span<double> distinct = Ordering.Distinct(sorted, workspace);
        KnotPlacement.CheckValues(distinct, term.Label);
        Knots = KnotPlacement.ByRankAndValue(distinct, Math.Min(mostKnots, distinct.Length), workspace).ToArray();
        int mostDegrees = Math.Min(distinct.Length, Count) - 1;

        // Knots that were not given would have grown to meet a larger df.
        int allowed = term.Knots is null && term.DegreesOfFreedom < 1 ? Math.Min(distinct.Length - 1, Additive.MostKnots + 1) : mostDegrees;
        Check.That(term.DegreesOfFreedom is not { } asked || (asked >= 1 && asked <= mostDegrees), "terms",
            $"{term.Label}: df is {term.DegreesOfFreedom}, but its knots and its {distinct.Length:N0} distinct values allow from 1 to {allowed:N0}.");

        (_pieces, Intervals, Transform) = (new CubicPiece[Knots.Length - 1], new ushort[rows.Count], new(Count, Size));
        (Information, Penalties) = (new double[Size], new double[Size]);
        (_skew, _hasSpareValues) = (Math.Min(1, 2 * KnotPlacement.InterquartileRange(distinct) / Basis.Range), mostKnots < distinct.Length);
        for (int j = 0, i = 0; j < _pieces.Length; j++)
        {
            _pieces[j] = Basis.Piece(j);
            for (; i < sorted.Length && (sorted[i] < Knots[j + 1] || j == _pieces.Length - 1); i++) Intervals[order[i]] = (ushort)j;
        }
    }

    public SplineTerm Term { get; }

    public double[] Knots { get; }

    /// <summary>The number of B-splines.</summary>
    public int Count => Knots.Length + 2;

    /// <summary>The number of curved directions.</summary>
    public int Size => Knots.Length;

    /// <summary>The first B-spline of each row.</summary>
    public ushort[] Intervals { get; }

    /// <summary>The B-spline coefficients of each curved direction.</summary>
    public Matrix Transform { get; }

    /// <summary>The weighted sum of squares of each direction.</summary>
    public double[] Information { get; }

    /// <summary>The roughness of each direction, rising. With its information it sums to 1.</summary>
    public double[] Penalties { get; }

    /// <summary>The log of what multiplies the penalties.</summary>
    public double LogLambda { get; set; }

    public (double Least, double Most) LogLambdaRange => (Math.Log(LeastLambda), Math.Log(1e9 / Penalties[0]));

    /// <summary>The trace of this term's own smoother, less 2 for the line.</summary>
    public double CurvedDegrees => CurvedDegreesAt(LogLambda);

    public bool MeetsDegrees => Term.DegreesOfFreedom is not { } asked || Math.Abs(CurvedDegrees + 1 - asked) < 1e-3;

    private CubicBasis Basis => new(Knots);

    /// <summary>The four B-splines of some rows, each row's times its root weight.</summary>
    [MethodImpl(Simd.Hot)]
    public void Evaluate(int start, ReadOnlySpan<double> roots, Span<Vector256<double>> splines)
    {
        ReadOnlySpan<double> x = _x.AsSpan(start);
        ReadOnlySpan<ushort> intervals = Intervals.AsSpan(start);
        CubicPiece[] pieces = _pieces;
        for (int i = 0; i < roots.Length; i++) splines[i] = pieces[intervals[i]].At(x[i]) * roots[i];
    }

    /// <summary>Adds the spline with these B-spline coefficients to every row's link.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddTo(ReadOnlySpan<double> coefficients, Span<double> links)
    {
        ReadOnlySpan<double> x = _x;
        (ushort[] intervals, CubicPiece[] pieces) = (Intervals, _pieces);
        for (int i = 0; i < links.Length; i++) links[i] += Dot(pieces[intervals[i]].At(x[i]), Vector256.Create(coefficients[intervals[i]..]));
    }

    /// <summary>
    /// Finds the basis for the B-splines' Gram matrix G. With RᵀR = G + λ₀Ω for a middling λ₀, it is R⁻¹ times the eigenvectors of
    /// R⁻ᵀGR⁻¹, whose eigenvalues lie in [0, 1] however uneven the knots are. The first two, which are 1, are the straight lines.
    /// </summary>
    public void Diagonalize(MatrixView gram, double totalWeight, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan root = workspace.Matrix(Order, Count), factor = workspace.Matrix(Order, Count), roughness = Basis.Roughness(workspace);
        for (int j = 0; j < Count; j++)
        {
            for (int d = 0; d < Order; d++) root[d, j] = j + d < Count ? gram[j + d, j] : 0;

            // With a knot at every value there are two more splines than values.
            root[0, j] += (1e-13 * root[0, j]) + (1e-30 * totalWeight);
        }

        Check.That(BandedCholesky.TryFactor(root), "x", $"{Term.Label} has values or weights too uneven for a spline; transform it.");
        factor.Clear();
        Span<double> row = stackalloc double[Order], unused = workspace.Zeros(Count), values = workspace.Doubles(Count);
        for (int j = 0; j < Count; j++)
        {
            root.Column(j).CopyTo(row);
            BandedQR.AddRow(factor, unused, j, row, 0);
            if (j >= Size) continue;
            Vectors.Scale(Math.Sqrt(1e-5 * totalWeight * Math.Pow(_skew, 1.5)), roughness.Column(j), row);
            BandedQR.AddRow(factor, unused, j, row, 0);
        }

        MatrixSpan half = workspace.Matrix(Count, Count), vectors = workspace.Matrix(Count, Count);
        half.Clear();
        for (int j = 0; j < Count; j++)
        {
            Span<double> column = half.Column(j);
            column[j] = 1;
            BandedQR.Solve(factor, column);
            for (int i = 0; i <= j; i++) column[i] = Vectors.Dot(root.Column(i)[..Math.Min(Order, Count - i)], column.Slice(i, Math.Min(Order, Count - i)));
        }

        Products.Gram(half, vectors, workspace);
        SymmetricEigen.Decompose(vectors, values, workspace);
        vectors.View.Slice(0, 2, Count, Size).CopyTo(Transform);
        for (int k = 0; k < Size; k++)
        {
            BandedQR.Solve(factor, Transform.Column(k));
            Penalties[k] = Math.Max(1 - values[k + 2], 1e-15);
        }
    }

    /// <summary>
    /// Whether the knots, not the data, limit the fit: it uses most of what they allow, or the residuals' sums over quarters of the
    /// intervals are far larger than chance would make them, as they are for a wave too short for the knots to follow at all.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public bool IsCramped(ReadOnlySpan<double> residuals, ReadOnlySpan<double> weights)
    {
        const int Parts = 4;
        if (!_hasSpareValues || CurvedDegrees > 0.7 * Size) return _hasSpareValues;
        ReadOnlySpan<double> x = _x;
        (ushort[] intervals, CubicPiece[] pieces) = (Intervals, _pieces);
        var bins = new (double Sum, double Squares)[(Parts * _pieces.Length) + 1];
        for (int i = 0; i < x.Length; i++)
        {
            ref (double Sum, double Squares) bin =
                ref bins[(Parts * intervals[i]) + double.ConvertToIntegerNative<int>(Parts * pieces[intervals[i]].Share(x[i]))];
            double score = weights[i] * residuals[i];
            bin = (bin.Sum + score, bin.Squares + (score * score));
        }

        double[] ratios = [.. bins.Where(bin => bin.Squares > 0).Select(bin => bin.Sum * bin.Sum / bin.Squares)];
        return ratios.Sum() > ratios.Length + (5 * Math.Sqrt(2 * ratios.Length));
    }

    /// <summary>Sets λ so that the term has this many degrees of freedom, its slope included.</summary>
    public void Calibrate(double degrees) =>
        LogLambda = LineSearch.Root(new Excess(this, degrees - 1), LogLambda, LogLambdaRange.Least, LogLambdaRange.Most, 1e-12);

    private double CurvedDegreesAt(double logLambda)
    {
        double lambda = Math.Exp(logLambda), sum = 0;
        for (int k = 0; k < Size; k++) sum += Information[k] / (Information[k] + (lambda * Penalties[k]));
        return sum;
    }

    private readonly struct Excess(SplineBlock block, double curvedDegrees) : ICurve
    {
        public double At(double x) => block.CurvedDegreesAt(x) - curvedDegrees;
    }
}
