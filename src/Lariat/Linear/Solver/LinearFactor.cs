using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The triangle R of √W·[Z, y], for the Z of <see cref="KeptColumns"/>. It comes from the cross-products where their condition
/// shows that to be safe, and otherwise from Householder QR of the rows. The buffers are reused from one fit to the next.
/// </summary>
internal sealed class LinearFactor
{
    // Cross-products cost the inverse about one rounding unit for each unit of inflation, so this keeps twelve digits.
    private const double SafeInflation = 1e4;
    private const double SafeInflationPerColumn = 10;

    // Where QR would take so many times longer, as with a factor of many levels, standard errors settle for eight digits.
    private const double DearQr = 30;
    private const double MostInflation = 1e8;
    private const double SpannedShare = 1e-10;

    // Beyond this many columns the inflation is estimated, since the inverse would double the cost of a step that does not need it.
    private const int MostInvertedColumns = 128;
    private const int Probes = 8;

    // Variation below this fraction of a column's size is the rounding of its entries.
    public const double RoundingNoise = 1e-13;
    private const double SmallestSquare = 1e-280;

    private double[] _shifts = [];
    private int[] _kept = [];
    private double[] _triangle = [];
    private double[] _inverse = [];
    private int _keptCount;
    private bool _isInverted;

    public int Predictors { get; private set; }

    public bool HasIntercept { get; private set; }

    public KeptColumns Columns => new(HasIntercept, _shifts.AsSpan(0, Predictors), _kept.AsSpan(0, _keptCount));

    /// <summary>The number of coefficients, the intercept included.</summary>
    public int Rank => Lead + _keptCount;

    /// <summary>R⁻¹ without the response as of the last <see cref="Invert"/>, padded as <see cref="Leverages"/> needs.</summary>
    public MatrixSpan Inverse => MatrixSpan.ColumnMajor(_inverse, Rank, Leverages.Padded(Rank));

    /// <summary>Qᵀy, then the length of the residuals.</summary>
    public ReadOnlySpan<double> Effects => Triangle.Column(Rank)[..(Rank + 1)];

    /// <summary>Whether the last factorisation had to read the rows.</summary>
    public bool UsedRows { get; private set; }

    /// <summary>The column of X that the cross-products found nearest to the span of earlier ones.</summary>
    public int Weakest { get; private set; }

    private int Lead => HasIntercept ? 1 : 0;

    private MatrixSpan Triangle => MatrixSpan.ColumnMajor(_triangle, Predictors + 2, Predictors + 2);

    private MatrixView R => Triangle.Slice(0, 0, Rank, Rank);

    /// <summary>Starts again with every column.</summary>
    public void Reset(int predictors, bool hasIntercept)
    {
        if (_kept.Length < predictors) Check.Squares(predictors, copies: 6);
        (Predictors, HasIntercept, _keptCount) = (predictors, hasIntercept, predictors);
        Buffers.Sized(ref _shifts, predictors + 1);
        Buffers.Sized(ref _kept, predictors);
        Buffers.Sized(ref _triangle, checked((predictors + 2) * (predictors + 2)));
        Buffers.Sized(ref _inverse, (predictors + 1) * Leverages.Padded(predictors + 1));
        for (int j = 0; j < predictors; j++) _kept[j] = j;
    }

    /// <summary>Factors rows, given their moments. With a tolerance, columns that depend on earlier ones are left out from now on.</summary>
    public void Set(Moments moments, in WeightedRows data, ReadOnlySpan<int> rows, double? rankTolerance, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> floors = workspace.Doubles(Rank);
        bool isDear = IsQrDear(data.X);
        if (isDear && rankTolerance is not null) RemoveConstantColumns(moments);
        double inflation = SetFromMoments(moments, workspace);
        if (isDear && !(inflation <= MostInflation) && rankTolerance is { } tolerance)
            inflation = RemoveExactDependence(moments, data, rows, tolerance, workspace);
        UsedRows = !(inflation <= (isDear ? MostInflation : SafeInflation + (SafeInflationPerColumn * Rank))) || !ClearsFloors(moments, rankTolerance, floors);
        if (!UsedRows) return;

        floors = floors[..Rank];
        SetFromRows(data, rows, workspace);
        if (!ClearsFloors(moments, rankTolerance, floors))
        {
            Span<int> independent = workspace.Take<int>(Rank);
            _keptCount = TallQr.RemoveDependentColumns(Triangle.Slice(0, 0, Rank + 1, Rank + 1), floors, independent) - Lead;
            for (int k = 0; k < _keptCount; k++) _kept[k] = _kept[independent[Lead + k] - Lead];
        }

        _isInverted = false;
    }

    /// <summary>Leaves out the columns that the moments show to be constant, or without an intercept zero.</summary>
    public void RemoveConstantColumns(Moments moments)
    {
        _keptCount = 0;
        for (int j = 0; j < Predictors; j++)
        {
            double spread = Math.Sqrt(Product(moments, j, j) / moments.Weight);
            bool hasUnderflowed = spread == 0 && moments.Offsets[j] != 0 && Math.Abs(moments.Mean(j)) < 1e-140;
            if (hasUnderflowed || spread > RoundingNoise * Math.Abs(moments.Mean(j))) _kept[_keptCount++] = j;
        }
    }

    /// <summary>Leaves out the columns of whose squares earlier ones leave less than a share, and returns their number.</summary>
    public int RemoveSpannedColumns(Moments moments, double share, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int count = _keptCount;
        MatrixSpan lower = workspace.Matrix(count, count);
        Span<double> floors = workspace.Doubles(count);
        CopyProducts(moments, lower);
        for (int j = 0; j < count; j++) floors[j] = Math.Max(share * lower[j, j], double.Epsilon);
        Cholesky.FactorWithFloor(lower, floors, workspace);
        _keptCount = 0;
        for (int j = 0; j < count; j++)
        {
            if (lower[j, j] * lower[j, j] > 1.01 * floors[j]) _kept[_keptCount++] = _kept[j];
        }

        return count - _keptCount;
    }

    /// <summary>Factors the cross-products, and returns the sum of the variance inflation factors, which bounds their condition.</summary>
    [MethodImpl(Simd.Hot)]
    public double SetFromMoments(Moments moments, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int count = _keptCount;
        MatrixSpan lower = workspace.Matrix(count, count), r = Triangle;
        Span<double> squares = workspace.Doubles(count), floors = workspace.Doubles(count), effects = r.Column(Rank).Slice(Lead, count);
        if (HasIntercept) moments.Origins.CopyTo(_shifts);
        else _shifts.AsSpan().Clear();
        r.Clear();
        _isInverted = false;
        CopyProducts(moments, lower);
        for (int j = 0; j < count; j++)
        {
            (squares[j], floors[j], effects[j], Weakest) = (lower[j, j], 1e-15 * lower[j, j], Product(moments, Predictors, _kept[j]), _kept[j]);
            if (!(squares[j] > SmallestSquare)) return double.PositiveInfinity;
        }

        Cholesky.FactorWithFloor(lower, floors, workspace);
        Triangular.SolveLower(lower, effects);
        r[Rank, Rank] = Math.Sqrt(Math.Max(0, Product(moments, Predictors, Predictors) - Vectors.Dot(effects, effects)));
        double root = Math.Sqrt(moments.Weight), leastShare = 2, inflation = 0;
        if (HasIntercept) (r[0, 0], r[0, Rank]) = (root, root * moments.Offsets[Predictors]);
        MatrixCopy.Run(lower.View.Transpose(), r.Slice(Lead, Lead, count, count));
        for (int j = 0; j < count; j++)
        {
            if (HasIntercept) r[0, 1 + j] = root * moments.Offsets[_kept[j]];
            r.Column(Lead + j)[(Lead + j + 1)..].Clear();
            double share = Math.Max(lower[j, j] * lower[j, j] / squares[j], 1e-12);
            if (share < leastShare) (leastShare, Weakest) = (share, _kept[j]);
        }

        if (count > MostInvertedColumns) return EstimateInflation(lower, squares, workspace);
        Invert(workspace);
        MatrixView inverse = Inverse;
        for (int j = 0; j < count; j++) inflation += Vectors.SquaresAbout(0, inverse.Column(Lead + j).Slice(Lead, j + 1), squares[..(j + 1)]);
        return inflation;
    }

    /// <summary>The least-squares coefficients of Z.</summary>
    public void Solve(Span<double> solution)
    {
        Effects[..Rank].CopyTo(solution);
        Triangular.SolveUpper(R, solution);
        if (HasIntercept) solution[0] += _shifts[Predictors];
    }

    /// <summary>g ← (ZᵀWZ)⁻¹g. Returns gᵀ(ZᵀWZ)⁻¹g, which is what that step takes off a sum of squares.</summary>
    public double Step(Span<double> gradient)
    {
        Triangular.SolveLower(R.Transpose(), gradient);
        double decrement = Vectors.Dot(gradient, gradient);
        Triangular.SolveUpper(R, gradient);
        return decrement;
    }

    /// <summary>The weighted length of a column of Z; <see cref="Rank"/> is the response.</summary>
    public double Length(int column) => Vectors.Norm(Triangle.Column(column)[..(column + 1)]);

    [MethodImpl(Simd.Inline)]
    private double Product(Moments moments, int later, int earlier) =>
        HasIntercept ? moments.Cross[later, earlier] : moments.Cross[later, earlier] + (moments.Weight * moments.Mean(later) * moments.Mean(earlier));

    [MethodImpl(Simd.Hot)]
    private void CopyProducts(Moments moments, MatrixSpan lower)
    {
        ReadOnlySpan<int> kept = Columns.Kept;
        for (int j = 0; j < kept.Length; j++)
        {
            ReadOnlySpan<double> cross = moments.Cross.Column(kept[j]);
            Span<double> column = lower.Column(j);
            double total = moments.Weight * moments.Mean(kept[j]);
            for (int i = j; i < kept.Length; i++) column[i] = HasIntercept ? cross[kept[i]] : cross[kept[i]] + (total * moments.Mean(kept[i]));
        }
    }

    private bool IsQrDear(ColumnMatrix x)
    {
        const double Negligible = 1e7;
        double qr = 2.0 * x.Rows * _keptCount * _keptCount / GramMatrix.ProductSpeed;
        return !x.IsDense && qr > Negligible && qr > DearQr * GramMatrix.Cost(x, Columns.Kept);
    }

    /// <summary>
    /// Leaves out what the cross-products take for dependent, if the rows bear that out: the other columns must span a random
    /// combination of those to within the tolerance. Returns the inflation then left, or infinity with every column put back.
    /// </summary>
    private double RemoveExactDependence(Moments moments, in WeightedRows data, ReadOnlySpan<int> rows, double tolerance, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> before = workspace.Take<int>(_keptCount);
        Columns.Kept.CopyTo(before);
        Span<int> removed = workspace.Take<int>(RemoveSpannedColumns(moments, SpannedShare, workspace));
        Span<double> mixture = workspace.Doubles(removed.Length);
        for (int k = 0, count = 0; k < before.Length; k++)
        {
            if (Columns.Kept.BinarySearch(before[k]) >= 0) continue;
            removed[count] = before[k];
            mixture[count++] = (1 + (SeededRandom.Mix((ulong)k + 1) / (double)ulong.MaxValue)) / Math.Sqrt(Product(moments, before[k], before[k]));
        }

        double inflation = removed.IsEmpty ? double.PositiveInfinity : SetFromMoments(moments, workspace);
        if (inflation <= MostInflation)
        {
            Span<double> rest = workspace.Zeros(data.X.Rows), weights = workspace.Zeros(rest.Length);
            for (int i = 0; i < (rows.IsEmpty ? rest.Length : rows.Length); i++)
            {
                int row = rows.IsEmpty ? i : rows[i];
                weights[row] = data.RootWeights.IsEmpty ? 1 : data.RootWeights[row] * data.RootWeights[row];
            }

            Passes.Combine(data.X, new(removed, Columns.Shifts), mixture, rest, workspace);
            RemoveSpan(data.X, weights, rest, workspace);
            if (Vectors.SquaresAbout(0, rest, weights) <= tolerance * tolerance) return inflation;
        }

        before.CopyTo(_kept);
        _keptCount = before.Length;
        return double.PositiveInfinity;
    }

    /// <summary>Takes from a vector, in every row, its least-squares fit under the weights that were factored.</summary>
    public void RemoveSpan(ColumnMatrix x, ReadOnlySpan<double> weights, Span<double> vector, Workspace workspace)
    {
        const int Refinements = 3;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> scratch = workspace.Doubles(vector.Length), step = workspace.Doubles(Rank);
        for (int pass = 0; pass < Refinements; pass++)
        {
            Vectors.Multiply(vector, weights, scratch);
            Columns.Project(x, scratch, step, workspace);
            Step(step);
            Columns.Multiply(x, step, scratch, workspace);
            Vectors.AddScaled(-1, scratch, vector);
        }
    }

    private void SetFromRows(in WeightedRows data, ReadOnlySpan<int> rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = Rank + 1;
        Span<int> order = workspace.Take<int>(size);
        for (int k = 0; k <= _keptCount; k++) order[Lead + k] = k;
        if (HasIntercept) order[0] = size - 1;

        // An operand has its ones last, so a second, small factorisation brings them to the front.
        MatrixSpan onesLast = workspace.Matrix(size, size);
        ColumnOperand operand = data.Operand(new(Columns.Kept, _shifts.AsSpan(0, Predictors + 1)), rows) with { WithOnes = HasIntercept };
        TallQr.Triangle(new RowBatches(operand, workspace), onesLast, workspace);
        TallQr.Triangle(new Operand(onesLast) { ColumnList = order }, Triangle.Slice(0, 0, size, size), workspace);
    }

    /// <summary>Writes the length below which each column's own part marks it as dependent, and says whether all are above it.</summary>
    private bool ClearsFloors(Moments moments, double? rankTolerance, Span<double> floors)
    {
        if (rankTolerance is not { } tolerance) return true;
        bool clears = true;
        floors[..Lead].Clear();
        for (int j = Lead; j < Rank; j++)
        {
            double size = Math.Sqrt(moments.Weight) * Math.Abs(moments.Mean(_kept[j - Lead]));
            floors[j] = Math.Max(tolerance * Vectors.Norm(Triangle.Column(j)[Lead..(j + 1)]), RoundingNoise * size);
            clears &= Triangle[j, j] > floors[j];
        }

        return clears;
    }

    /// <summary>Hutchinson's estimate of the trace of the scaled cross-products' inverse, from fixed random vectors.</summary>
    private static double EstimateInflation(MatrixView lower, ReadOnlySpan<double> squares, Workspace workspace)
    {
        MatrixSpan probes = workspace.Matrix(squares.Length, Probes);
        for (int j = 0; j < squares.Length; j++)
        {
            for (int k = 0; k < Probes; k++) probes[j, k] = Math.Sqrt(3 * squares[j]) * (long)SeededRandom.Mix((ulong)((j * Probes) + k + 1)) / long.MaxValue;
        }

        Triangular.SolveLower(lower, probes, workspace);
        double sum = 0;
        for (int k = 0; k < Probes; k++) sum += Vectors.Dot(probes.Column(k), probes.Column(k));
        return sum / Probes;
    }

    public void Invert(Workspace workspace)
    {
        if (_isInverted) return;
        _isInverted = true;
        MatrixSpan inverse = Inverse;
        inverse.Clear();
        for (int j = 0; j < Rank; j++) inverse[j, j] = 1;

        // By stripes, so that the zeros below the diagonal are not solved for.
        const int Stripe = 96;
        for (int first = 0; first < Rank; first += Stripe)
        {
            int end = Math.Min(Rank, first + Stripe);
            Triangular.SolveUpper(R.Slice(0, 0, end, end), inverse.Slice(0, first, end, end - first), workspace);
        }
    }
}
