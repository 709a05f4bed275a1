namespace Lariat;

/// <summary>
/// Some rows of [X, y], reduced to their means and a root L of their centred, weighted cross-products: LLᵀ = S. L has a row for each
/// variable, the response last, and at most min(n, p + 2) columns. Any least-squares question has the same answer on Lᵀ as on the rows.
/// Without an intercept nothing is centred.
/// </summary>
/// <remarks>
/// L is the Cholesky factor of the moments where that is accurate, and otherwise comes from a QR of the rows. For wide data it is
/// simply a centred copy.
/// </remarks>
internal sealed class CrossRoot
{
    // The error of a Cholesky root is about 1e-16 over the least eigenvalue of the correlations.
    private const double SafeEigenvalue = 1e-5;
    private const int CopiedRows = 24;

    private readonly double[] _means;

    private CrossRoot(int predictors, int dimensions, double weight, long rows, bool hasIntercept) =>
        (Root, _means, Weight, Rows, HasIntercept) = (new(predictors + 1, dimensions), new double[predictors + 1], weight, rows, hasIntercept);

    public Matrix Root { get; }

    public int Predictors => Root.Rows - 1;

    /// <summary>The predictors' rows of the root.</summary>
    public MatrixSpan X => Root.Span.Slice(0, 0, Predictors, Root.Columns);

    /// <summary>Zeros without an intercept.</summary>
    public ReadOnlySpan<double> Means => _means;

    public double Weight { get; }

    /// <summary>The number of rows of positive weight.</summary>
    public long Rows { get; }

    public bool HasIntercept { get; }

    /// <summary>The degrees of freedom that the intercept leaves, which bound the rank.</summary>
    public long Dimensions => Rows - (HasIntercept ? 1 : 0);

    /// <summary>Whether the predictors that vary are known to be far from dependent.</summary>
    public bool IsWellConditioned { get; private init; }

    /// <summary>Null if there are no moments, or if they are too ill-conditioned to stand in for the rows.</summary>
    public static CrossRoot? FromMoments(Moments? moments, bool intercept, Workspace workspace)
    {
        if (moments is null) return null;
        moments.CheckUnderflow();
        using Workspace.Frame frame = workspace.Enter();
        CrossRoot result = Start(moments, intercept, isWellConditioned: true);
        Span<double> lengths = workspace.Doubles(moments.Predictors + 1);
        MatrixSpan factor = result.Correlations(moments, lengths);
        if (!Cholesky.TryFactor(factor, workspace) || !(LeastEigenvalue(factor, workspace) >= SafeEigenvalue)) return null;
        for (int j = 0; j < lengths.Length; j++) Vectors.Multiply(factor.Column(j), lengths, factor.Column(j));
        return result;
    }

    /// <summary>For when there are no rows to go back to. Directions that are lost in the moments' rounding become exact dependencies.</summary>
    public static CrossRoot FromAnyMoments(Moments moments, bool intercept, Workspace workspace)
    {
        if (FromMoments(moments, intercept, workspace) is { } accurate) return accurate;
        using Workspace.Frame frame = workspace.Enter();
        CrossRoot result = Start(moments, intercept, isWellConditioned: false);
        int p = moments.Predictors;
        Span<double> lengths = workspace.Doubles(p + 1), values = workspace.Doubles(p), correlations = workspace.Doubles(p);
        MatrixSpan root = result.Correlations(moments, lengths), vectors = root.Slice(0, 0, p, p);
        for (int j = 0; j < p; j++) correlations[j] = root[p, j];

        // Only the predictors are truncated, and the response is projected on what is left; truncating both would put it in their span.
        double unexplained = root[p, p];
        SymmetricEigen.Decompose(vectors, values, workspace);
        for (int j = 0; j < p; j++)
        {
            double size = values[j] > 1e-13 * values[0] ? Math.Sqrt(values[j]) : 0;
            root[p, j] = size > 0 ? Vectors.Dot(vectors.Column(j), correlations) / size : 0;
            unexplained -= root[p, j] * root[p, j];
            Vectors.Scale(size, vectors.Column(j));
        }

        root.Column(p).Clear();
        root[p, p] = Math.Sqrt(Math.Max(unexplained, 0));
        for (int j = 0; j <= p; j++) Vectors.Multiply(root.Column(j), lengths, root.Column(j));
        return result;
    }

    /// <summary>Reads the listed rows; none means all.</summary>
    public static CrossRoot FromRows(in WeightedRows data, ReadOnlySpan<int> rows, bool intercept, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<int> used = workspace.Take<int>(rows.IsEmpty ? data.X.Rows : rows.Length);
        Span<double> weights = workspace.Doubles(used.Length);
        int count = 0, size = data.X.Columns + 1;
        for (int i = 0; i < used.Length; i++)
        {
            int row = used[count] = rows.IsEmpty ? i : rows[i];
            weights[count] = data.RootWeights.IsEmpty ? 1 : data.RootWeights[row] * data.RootWeights[row];
            if (weights[count] > 0) count++;
        }

        Check.That(count > 0, nameof(weights), $"Every training row of some fold has weight zero.");
        var result = new CrossRoot(size - 1, Math.Min(count, size), Vectors.Sum(weights[..count]), count, intercept);
        Span<double> column = workspace.Doubles(count);
        for (int j = 0; j < size - 1 && intercept; j++)
        {
            data.X.Read(j, 0, count == data.X.Rows ? new(0, count) : new(used[..count]), column);
            result._means[j] = result.Mean(column, weights[..count]);
        }

        if (intercept) result._means[^1] = result.Mean(new ChosenRows(used[..count]).Pick(data.Y, workspace), weights[..count]);
        result.Read(new(data.Operand(ChosenColumns.All(size - 1, result._means, workspace), count == data.X.Rows ? [] : used[..count]), workspace), workspace);
        Span<double> squares = workspace.Doubles(size);
        RowSquares.Of(result.Root, squares);
        if (Vectors.IndexOfNonFinite(squares) >= 0) Check.Overflow(data.X);
        for (int j = 0; j < size - 1; j++)
        {
            for (int d = 0; d < result.Root.Columns && squares[j] < Check.SmallestSquares; d++) Check.Underflow(j, squares[j], result.Root[j, d] != 0);
        }

        return result;
    }

    /// <summary>The intercept that goes with slopes in the data's units.</summary>
    public double Intercept(ReadOnlySpan<double> slopes) => _means[Predictors] - Vectors.Dot(slopes, Means[..Predictors]);

    /// <summary>The response's row of the root.</summary>
    public double[] Response()
    {
        double[] y = new double[Root.Columns];
        for (int d = 0; d < y.Length; d++) y[d] = Root[Predictors, d];
        return y;
    }

    /// <summary>The predictors that do not vary; without an intercept, those that are all zero.</summary>
    public int[] ConstantColumns()
    {
        double[] squares = new double[Predictors];
        RowSquares.Of(X, squares);
        return [.. Enumerable.Range(0, Predictors).Where(j => squares[j] == 0)];
    }

    /// <summary>Scales each predictor that varies to the given sum of squares, and returns the factors, which are 0 for the others.</summary>
    public double[] Standardize(double sumOfSquares)
    {
        double[] factors = new double[Predictors];
        RowSquares.Of(X, factors);
        foreach (ref double factor in factors.AsSpan()) factor = factor > 0 ? Math.Sqrt(sumOfSquares) / Math.Sqrt(factor) : 0;
        for (int d = 0; d < Root.Columns; d++) Vectors.Multiply(X.Column(d), factors, X.Column(d));
        return factors;
    }

    /// <summary>Without an intercept, the means come back as one more column of the root.</summary>
    private static CrossRoot Start(Moments moments, bool intercept, bool isWellConditioned)
    {
        int size = moments.Predictors + 1;
        var result = new CrossRoot(size - 1, intercept ? size : size + 1, moments.Weight, moments.Rows, intercept)
        {
            IsWellConditioned = isWellConditioned && intercept,
        };
        for (int j = 0; j < size; j++)
        {
            if (intercept) result._means[j] = moments.Mean(j);
            else result.Root[j, size] = Math.Sqrt(moments.Weight) * moments.Mean(j);
        }

        return result;
    }

    /// <summary>An estimate from above, by inverse iteration on a Cholesky factor.</summary>
    private static double LeastEigenvalue(MatrixView factor, Workspace workspace)
    {
        Span<double> probe = workspace.Doubles(factor.Rows);
        for (int j = 0; j < probe.Length; j++) probe[j] = (long)SeededRandom.Mix((ulong)j + 1);
        for (int step = 0; step < 3; step++)
        {
            Vectors.Scale(1 / Vectors.Norm(probe), probe);
            Cholesky.Solve(factor, probe);
        }

        return 1 / Vectors.Norm(probe);
    }

    /// <summary>Writes the lower triangle of the correlations into the root. A constant variable has length 0 and correlates with itself alone.</summary>
    private MatrixSpan Correlations(Moments moments, Span<double> lengths)
    {
        MatrixSpan correlations = Root.Span.Slice(0, 0, lengths.Length, lengths.Length);
        double[] reciprocals = new double[lengths.Length];
        for (int j = 0; j < lengths.Length; j++) reciprocals[j] = (lengths[j] = Math.Sqrt(Math.Max(moments.Cross[j, j], 0))) > 0 ? 1 / lengths[j] : 0;
        for (int j = 0; j < lengths.Length; j++)
        {
            Span<double> column = correlations.Column(j)[j..];
            Vectors.Multiply(moments.Cross.Column(j)[j..], reciprocals.AsSpan(j), column);
            Vectors.Scale(reciprocals[j], column);
            column[0] = 1;
        }

        return correlations;
    }

    /// <summary>Taken about the first value, so that a constant column centres to exactly zero.</summary>
    private double Mean(ReadOnlySpan<double> column, ReadOnlySpan<double> weights) => column[0] + (Vectors.SumAbout(column[0], column, weights) / Weight);

    private void Read(RowBatches source, Workspace workspace)
    {
        MatrixSpan transposed = Root.Span.Transpose();
        if (source.Rows > Root.Rows)
        {
            MatrixSpan triangle = workspace.Matrix(Root.Rows, Root.Rows);
            TallQr.Triangle(source, triangle, workspace);
            triangle.View.CopyTo(transposed);
            return;
        }

        for (int top = 0; top < source.Rows; top += CopiedRows)
            source.ReadRows(top, transposed.Slice(top, 0, Math.Min(CopiedRows, source.Rows - top), Root.Rows), workspace);
    }
}
