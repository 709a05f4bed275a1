namespace Lariat;

/// <summary>
/// The triangular root of a sandwich covariance R⁻¹TR⁻ᵀ. T sums the squares of scores in the coordinates that make the columns
/// orthonormal, so that nearly dependent columns cost it no more digits than they cost R.
/// </summary>
internal static class SandwichRoot
{
    private const int BatchRows = 240;

    // With fewer clusters than coefficients T is singular; this share of its diagonal lets it be factored.
    private const double Ridge = 1e-13;

    /// <summary>An upper triangle U for which the coefficients of the model's shifted columns have covariance UUᵀ.</summary>
    public static Matrix Of(Sandwich sandwich, LinearFit fit, Observations data, Workspace workspace)
    {
        KeptColumns z = fit.Model.Shifted;
        MatrixView inverse = fit.InverseFactor.Slice(0, 0, z.Size, z.Size);
        Check.Squares(z.Size, copies: 8);
        Check.That(fit.ResidualDegreesOfFreedom > 0, nameof(fit), $"The fit leaves no residuals to make a covariance from.");
        Check.That(sandwich.Lag < data.X.Rows, nameof(sandwich), $"The lag is {sandwich.Lag}, but there are only {data.X.Rows} rows.");
        Span<double> scores = Scores(sandwich, fit, data, workspace);
        MatrixSpan toOrthonormal = workspace.Matrix(z.Size, z.Size), meat = workspace.Matrix(z.Size, z.Size);
        MatrixCopy.Gather(inverse, z.ByPosition(workspace), toOrthonormal);
        meat.Clear();
        ColumnOperand rows = z.Rows(data.X) with { RowScales = scores };
        double scale = sandwich.CountsCoefficients ? (double)fit.Rows / fit.ResidualDegreesOfFreedom : 1.0 / (sandwich.Lag + 1);
        if (sandwich.Clusters is { } clusters) scale = AddClusters(clusters, fit, data, rows, new(toOrthonormal, meat, workspace), workspace);
        else if (sandwich.Lag > 0 || data.X.IsDense) AddWindows(sandwich.Lag + 1, new(rows, workspace), new(toOrthonormal, meat, workspace), workspace);
        else AddByPairs(rows, toOrthonormal, meat, workspace);

        var root = new Matrix(z.Size, z.Size);
        Products.Multiply(inverse, UpperRoot(meat, workspace), root, workspace, Math.Sqrt(scale));
        return root;
    }

    /// <summary>What each row of Z is multiplied by to give that row's part of the gradient.</summary>
    private static Span<double> Scores(Sandwich sandwich, LinearFit fit, Observations data, Workspace workspace)
    {
        int count = data.X.Rows;
        Span<double> scores = workspace.Doubles(count), links = workspace.Doubles(count), curvatures = workspace.Doubles(count);
        fit.Model.Shifted.Multiply(data.X, fit.Solution, links, workspace);
        if (!data.Offset.IsEmpty) Vectors.AddScaled(1, data.Offset, links);
        fit.Model.Likelihood.Evaluate(new(data.Y, data.AllWeights(workspace), links, scores, curvatures) { IsExpected = true });
        if (sandwich.LeveragePower == 0) return scores;
        Span<double> leverages = links;
        new Leverages(fit.Model.Shifted, fit.InverseFactor, data.X, leverages).Compute(workspace);
        for (int i = 0; i < count; i++)
        {
            double leverage = leverages[i] * curvatures[i];
            if (leverage > LinearDiagnostics.FullLeverage) throw new FullLeverageException(i);
            scores[i] /= Math.Pow(1 - leverage, sandwich.LeveragePower);
        }

        return scores;
    }

    /// <summary>Returns the small-sample factor.</summary>
    private static double AddClusters(int[] clusters, LinearFit fit, Observations data, ColumnOperand rows, Squares squares, Workspace workspace)
    {
        Check.That(clusters.Length == data.X.Rows, "sandwich", $"The clusters cover {clusters.Length} rows, but there are {data.X.Rows}.");
        Span<int> starts = workspace.Take<int>(clusters.Max() + 2), order = workspace.Take<int>(clusters.Length);
        Ordering.SortByKey(clusters, starts, order);
        var scores = new DenseRows(new RowBatches(rows with { RowList = order }, workspace), workspace);
        Span<double> sum = workspace.Doubles(rows.Columns);
        int count = 0;
        for (int cluster = 0; cluster + 1 < starts.Length; cluster++)
        {
            bool hasWeight = data.Weights.IsEmpty;
            sum.Clear();
            for (int i = starts[cluster]; i < starts[cluster + 1]; i++)
            {
                Vectors.AddScaled(1, scores[i], sum);
                hasWeight = hasWeight || data.Weights[order[i]] > 0;
            }

            squares.Add(sum);
            count += hasWeight ? 1 : 0;
        }

        squares.Flush();
        Check.That(count >= 2, "sandwich", $"A clustered covariance needs at least 2 clusters, but there is {count}.");
        return count / (count - 1.0) * (fit.Model.Likelihood.IsQuadratic ? (fit.Rows - 1.0) / fit.ResidualDegreesOfFreedom : 1);
    }

    /// <summary>Bartlett's weights are what the squares of a moving sum give each lag, times its length.</summary>
    private static void AddWindows(int length, RowBatches rows, Squares squares, Workspace workspace)
    {
        DenseRows entering = new(rows, workspace), leaving = new(rows, workspace);
        Span<double> sum = workspace.Zeros(rows.Columns);
        for (long end = 0; end < rows.Rows + (length - 1L); end++)
        {
            if (length == 1) sum.Clear();
            else if (end >= length) Vectors.AddScaled(-1, leaving[(int)(end - length)], sum);
            if (end < rows.Rows) Vectors.AddScaled(1, entering[(int)end], sum);
            squares.Add(sum);
        }

        squares.Flush();
    }

    /// <summary>Orthonormal coordinates would make the few entries of a sparse row into many.</summary>
    private static void AddByPairs(ColumnOperand rows, MatrixView toOrthonormal, MatrixSpan meat, Workspace workspace)
    {
        MatrixSpan half = workspace.Matrix(meat.Rows, meat.Rows);
        GramMatrix.Add(rows, meat, workspace);
        MatrixCopy.MirrorLower(meat);
        Products.Multiply(meat, toOrthonormal, half, workspace);
        Products.Multiply(toOrthonormal.Transpose(), half, meat, workspace);
    }

    /// <summary>Cholesky's factor with the order reversed, which is an upper triangle C with CCᵀ = T. It reads the lower triangle of T.</summary>
    private static MatrixSpan UpperRoot(MatrixView meat, Workspace workspace)
    {
        int last = meat.Rows - 1;
        MatrixSpan reversed = workspace.Matrix(meat.Rows, meat.Rows), upper = workspace.Matrix(meat.Rows, meat.Rows);
        Span<double> floors = workspace.Doubles(meat.Rows);
        for (int j = 0; j <= last; j++)
        {
            for (int i = j; i <= last; i++) reversed[i, j] = meat[last - j, last - i];
            floors[j] = Math.Max(Ridge * reversed[j, j], double.Epsilon);
            reversed[j, j] += floors[j];
        }

        Cholesky.FactorWithFloor(reversed, floors, workspace);
        for (int j = 0; j <= last; j++)
        {
            for (int i = 0; i <= last; i++) upper[i, j] = i <= j ? reversed[last - i, last - j] : 0;
        }

        return upper;
    }

    /// <summary>Adds the squares of vectors, in orthonormal coordinates, to a lower triangle, a batch at a time.</summary>
    private ref struct Squares(MatrixView toOrthonormal, MatrixSpan meat, Workspace workspace)
    {
        private readonly MatrixView _toOrthonormal = toOrthonormal;
        private readonly MatrixSpan _meat = meat;
        private readonly MatrixSpan _batch = workspace.Matrix(meat.Rows, BatchRows);
        private int _count;

        public void Add(scoped ReadOnlySpan<double> vector)
        {
            vector.CopyTo(_batch.Column(_count++));
            if (_count == BatchRows) Flush();
        }

        public void Flush()
        {
            using Workspace.Frame frame = workspace.Enter();
            MatrixSpan turned = workspace.Matrix(_count, _meat.Rows);
            Products.Multiply(_batch.Slice(0, 0, _meat.Rows, _count).Transpose(), _toOrthonormal, turned, workspace);
            BlockedProduct.AddGram(1, turned.View, _meat, workspace);
            _count = 0;
        }
    }
}
