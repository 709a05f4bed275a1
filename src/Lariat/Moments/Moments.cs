using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The weight, means and centred cross-products of [X, y] over some rows: all that a least-squares fit needs of them. The response
/// is the last column. A list of rows that is empty means all rows.
/// </summary>
/// <remarks>
/// A mean is kept as an origin, which is a value from the data, plus an offset. A constant column thus has a variance of exactly
/// zero, and a column of timestamps keeps its digits through any number of merges. A sparse column's origin is zero unless it is
/// nearly full.
/// </remarks>
internal sealed class Moments
{
    // A subtraction that leaves less than this fraction of a sum of squares has lost too many digits.
    private const double SafeFraction = 1e-3;
    private const int ColumnsPerStrip = 96;

    // Whatever uses moments needs about this many matrices of their size.
    private const int WorkingCopies = 5;

    private double[] _origins = [];
    private double[] _offsets = [];

    // The lower triangle for [X, y, 1]; the upper stays zero. The last row holds the column sums until they are turned into means.
    private double[] _products = [];

    /// <summary>The number of predictors, which is also the index of the response.</summary>
    public int Predictors { get; private set; }

    public double Weight { get; set; }

    /// <summary>The number of rows of positive weight.</summary>
    public long Rows { get; set; }

    public Span<double> Origins => _origins.AsSpan(0, Size);

    public Span<double> Offsets => _offsets.AsSpan(0, Size);

    /// <summary>Σ wᵢ(xᵢⱼ − meanⱼ)(xᵢₖ − meanₖ) for j ≥ k, and zero above the diagonal.</summary>
    public MatrixSpan Cross => Bordered.Slice(0, 0, Size, Size);

    private int Size => Predictors + 1;

    private MatrixSpan Bordered => MatrixSpan.ColumnMajor(_products, Size + 1, Size + 1);

    public double Mean(int column) => _origins[column] + _offsets[column];

    /// <summary>The standard deviation that divides by the weight.</summary>
    public double StandardDeviation(int column) => Weight > 0 ? Math.Sqrt(Math.Max(Cross[column, column], 0) / Weight) : 0;

    /// <summary>For a fit that has only the cross-products to go by. A mean away from its origin shows that a column varies.</summary>
    /// <exception cref="ArgumentException">The squares of a variable underflow.</exception>
    public void CheckUnderflow(int responses = 1)
    {
        MatrixSpan cross = Cross;
        for (int j = 0; j < Size; j++)
        {
            double squares = cross[j, j] / Math.Max(Weight, 1);
            bool varies = squares > 0 || _offsets[j] != 0;
            if (j < Size - responses) Check.Underflow(j, squares, varies);
            else Check.That(!varies || squares >= Check.SmallestSquares, "y", $"The response varies so little that its squares underflow; rescale it.");
        }
    }

    public void Clear(int predictors)
    {
        Resize(predictors);
        (Weight, Rows) = (0, 0);
        Origins.Clear();
        Offsets.Clear();
        Bordered.Clear();
    }

    public void CopyFrom(Moments other)
    {
        Resize(other.Predictors);
        (Weight, Rows) = (other.Weight, other.Rows);
        other.Origins.CopyTo(Origins);
        other.Offsets.CopyTo(Offsets);
        other.Bordered.View.CopyTo(Bordered);
    }

    /// <summary>Summarises rows in one pass.</summary>
    /// <exception cref="ArgumentException">An entry of x is not finite.</exception>
    public void Set(in WeightedRows data, ReadOnlySpan<int> rows, Workspace workspace)
    {
        Begin(data, rows);
        Add(data, rows, workspace);
        End(data, rows, workspace);
    }

    /// <summary>Starts a summary of these rows, which <see cref="Add"/> must then be given, in any number of parts.</summary>
    [MethodImpl(Simd.Hot)]
    public void Begin(in WeightedRows data, ReadOnlySpan<int> rows)
    {
        Clear(data.X.Columns);
        int count = rows.IsEmpty ? data.X.Rows : rows.Length;
        Rows = count;
        for (int i = 0; i < count && !data.RootWeights.IsEmpty; i++) Rows -= data.RootWeights[rows.IsEmpty ? i : rows[i]] > 0 ? 0 : 1;
        if (Rows == 0) return;
        int first = WeightedRow(data, rows, 0), second = WeightedRow(data, rows, count / 3), third = WeightedRow(data, rows, 2 * (count / 3));
        for (int j = 0; j < Size; j++)
        {
            if (j < Predictors && data.X.IsScattered(j)) continue;
            double a = data.At(first, j), b = data.At(second, j);
            _origins[j] = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), data.At(third, j)));
        }
    }

    public void Add(in WeightedRows data, ReadOnlySpan<int> rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        GramMatrix.Add(data.Operand(ChosenColumns.All(Predictors, Origins, workspace), rows) with { WithOnes = true }, Bordered, workspace);
    }

    /// <summary>Centres the sums. If an origin proves far from the mean, the rows are read again about a nearer one.</summary>
    public void End(in WeightedRows data, ReadOnlySpan<int> rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<bool> isAccurate = workspace.Take<bool>(Size);
        Centre(data, isAccurate);
        if (!isAccurate.Contains(false)) return;
        int row = WeightedRow(data, rows, 0);
        for (int j = 0; j < Size; j++)
        {
            if (isAccurate[j]) continue;
            double value = data.At(row, j);
            _origins[j] = Math.Abs(value - Mean(j)) <= 1e-9 * Math.Abs(_offsets[j]) ? value : Mean(j);
        }

        Bordered.Clear();
        Add(data, rows, workspace);
        Centre(data, isAccurate);
    }

    /// <summary>Adds the rows of another summary (Chan, Golub and LeVeque's update).</summary>
    public void Merge(Moments other, Workspace workspace)
    {
        if (Weight == 0) CopyFrom(other);
        else if (other.Weight > 0) Combine(other, 1, workspace);
    }

    /// <summary>Adds one row of [X, y], or with a negative weight takes one away, which must not be the last.</summary>
    [MethodImpl(Simd.Hot)]
    public void Update(ReadOnlySpan<double> row, double weight, Span<double> gap)
    {
        if (Rows == 0) row.CopyTo(Origins);
        for (int j = 0; j < gap.Length; j++) gap[j] = row[j] - _origins[j] - _offsets[j];
        double share = weight / (Weight + weight), factor = Weight * share;
        for (int j = 0; j < gap.Length; j++) AddToColumn(factor * gap[j], gap[j..], _products.AsSpan(j * (Size + 2), Size - j));
        Vectors.AddScaled(share, gap, Offsets);
        Weight += weight;
        Rows += Math.Sign(weight);
    }

    /// <summary>Becomes the whole less a part. False if that cancels too many digits, as when the part holds an outlier.</summary>
    public bool TrySetDifference(Moments whole, Moments part, Workspace workspace)
    {
        CopyFrom(whole);
        if (part.Weight == 0) return true;
        if (whole.Weight - part.Weight < SafeFraction * whole.Weight) return false;
        Combine(part, -1, workspace);
        for (int j = 0; j < Size; j++)
        {
            if (Cross[j, j] < SafeFraction * whole.Cross[j, j]) return false;
        }

        return true;
    }

    /// <summary>Σ wᵢ(yᵢ − interceptₘ − xᵢᵀβₘ)² over these rows for each model m, whose coefficients are a column.</summary>
    /// <remarks>If the coefficients leave more than one variable over, those are all responses, and the models take them in turn.</remarks>
    [MethodImpl(Simd.Hot)]
    public void SquaredErrors(ReadOnlySpan<double> intercepts, MatrixView coefficients, Span<double> errors, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int p = coefficients.Rows;
        MatrixSpan products = workspace.Matrix(Size, errors.Length);
        Span<double> means = workspace.Doubles(Size), diagonal = workspace.Doubles(Size), scaled = workspace.Doubles(p);
        for (int j = 0; j < Size; j++) (means[j], diagonal[j]) = (Mean(j), Cross[j, j]);
        products.Clear();
        for (int first = 0; first < p; first += ColumnsPerStrip)
        {
            // Strip by strip, so that the zeros above the diagonal are mostly skipped.
            (int width, int height) = (Math.Min(ColumnsPerStrip, p - first), Size - first);
            MatrixView strip = Cross.Slice(first, first, height, width), slopes = coefficients.Slice(first, 0, width, errors.Length);
            Products.Multiply(strip, slopes, products.Slice(first, 0, height, errors.Length), workspace, 1, 1);
        }

        for (int m = 0; m < errors.Length; m++)
        {
            // With only the lower triangle T stored, βᵀSβ = 2βᵀTβ − Σ Sⱼⱼβⱼ².
            ReadOnlySpan<double> beta = coefficients.Column(m), product = products.Column(m);
            Vectors.Multiply(beta, diagonal[..p], scaled);
            int y = p + (m % (Size - p));
            double spread = diagonal[y] - (2 * product[y]) + (2 * Vectors.Dot(beta, product[..p])) - Vectors.Dot(beta, scaled);
            double bias = means[y] - intercepts[m] - Vectors.Dot(beta, means[..p]);
            errors[m] = Math.Max(spread, 0) + (Weight * bias * bias);
        }
    }

    /// <summary>The columns of a triangle are too short to be worth a call each.</summary>
    [MethodImpl(Simd.Inline)]
    private static void AddToColumn(double factor, ReadOnlySpan<double> x, Span<double> column)
    {
        int i = 0;
        for (; i <= column.Length - Simd.Width; i += Simd.Width)
            Simd.Store(Simd.Fma(new(factor), Simd.Load(ref Simd.Start(x), i), Simd.Load(ref Simd.Start(column), i)), ref Simd.Start(column), i);
        for (; i < column.Length; i++) column[i] += factor * x[i];
    }

    /// <summary>The first row of positive weight from a position on, wrapping round.</summary>
    private static int WeightedRow(in WeightedRows data, ReadOnlySpan<int> rows, int position)
    {
        for (; ; position++)
        {
            int row = rows.IsEmpty ? position % data.X.Rows : rows[position % rows.Length];
            if (data.RootWeights.IsEmpty || data.RootWeights[row] > 0) return row;
        }
    }

    private void Resize(int predictors)
    {
        if (_origins.Length <= predictors) Check.Squares(predictors, WorkingCopies);
        Predictors = predictors;
        Buffers.Sized(ref _origins, Size);
        Buffers.Sized(ref _offsets, Size);
        Buffers.Sized(ref _products, (Size + 1) * (Size + 1));
    }

    [MethodImpl(Simd.Hot)]
    private void Centre(in WeightedRows data, Span<bool> isAccurate)
    {
        MatrixSpan products = Bordered;
        Weight = products[Size, Size];
        for (int j = 0; j < Size; j++) _offsets[j] = Weight > 0 ? products[Size, j] / Weight : 0;
        for (int j = 0; j < Size; j++)
        {
            double uncentred = products[j, j];
            if (!double.IsFinite(uncentred)) Check.Overflow(data.X);
            Vectors.AddScaled(-products[Size, j], Offsets[j..], products.Column(j)[j..Size]);
            isAccurate[j] = products[j, j] >= SafeFraction * uncentred;
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Combine(Moments other, int sign, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> gap = workspace.Doubles(Size);
        for (int j = 0; j < Size; j++) gap[j] = other._origins[j] - _origins[j] + (other._offsets[j] - _offsets[j]);
        double share = sign * other.Weight / (Weight + (sign * other.Weight));
        MatrixSpan mine = Cross, theirs = other.Cross;
        for (int j = 0; j < Size; j++)
        {
            Span<double> column = mine.Column(j)[j..];
            Vectors.AddScaled(sign, theirs.Column(j)[j..], column);
            Vectors.AddScaled(Weight * share * gap[j], gap[j..], column);
        }

        Vectors.AddScaled(share, gap, Offsets);
        Weight += sign * other.Weight;
        Rows += sign * other.Rows;
    }
}
