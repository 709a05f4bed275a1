namespace Lariat;

/// <summary>Principal component analysis of tall or wide data, which are never written to.</summary>
public static class Pca
{
    /// <summary>Finds the components, with the KMO measure and Bartlett's test.</summary>
    /// <param name="x">The variables, one row an observation.</param>
    /// <param name="options">By default, every component of the correlations.</param>
    /// <param name="weights">Each row's weight; 1 if left out. Only their ratios matter, and n counts the rows of positive weight.</param>
    /// <exception cref="ArgumentException">
    /// The data or the options are not valid, a constant column is to be scaled, there are more components than the rank, or a
    /// least KMO is asked of singular correlations or cannot be reached.
    /// </exception>
    public static unsafe PrincipalComponents Fit(MatrixView x, PcaOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        fixed (double* origin = x) return Fit(ColumnMatrix.Over(origin, x), options, weights);
    }

    internal static PrincipalComponents Fit(ColumnMatrix x, PcaOptions? options, ReadOnlySpan<double> weights)
    {
        options ??= new();
        Check.That(!(options.Components < 1), nameof(options), $"Components is {options.Components}, but must be at least 1.");
        Check.That(options.MinimumKmo is null or (>= 0 and <= 1), nameof(options), $"The least KMO is {options.MinimumKmo}, but must be between 0 and 1.");
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        CrossRoot data = RootData.OfPredictors(x, weights, intercept: true, workspace);
        Check.That(data.Rows >= 2, nameof(x), $"A variance needs at least 2 rows, but there is {data.Rows}.");
        if (options.Standardize && data.ConstantColumns() is [_, ..] constant)
            throw new ColumnsException(constant, list => $"A constant column cannot be scaled to unit variance: {list}. Leave it out, or do not scale.");

        var adequacy = SamplingAdequacy.Of(data, options.MinimumKmo, workspace);
        if (adequacy.IsSingular && options.MinimumKmo is not null)
        {
            Check.That(adequacy.DependentColumns.Count > 0, nameof(options), $"KMO needs more rows than columns, but there are {data.Rows} and {x.Columns}.");
            throw new ColumnsException(adequacy.DependentColumns, list =>
                $"KMO needs invertible correlations; leave out what is constant or depends on earlier columns: {list}.");
        }

        return Decompose(data, adequacy, options, workspace);
    }

    private static PrincipalComponents Decompose(CrossRoot data, SamplingAdequacy adequacy, PcaOptions options, Workspace workspace)
    {
        int p = data.Predictors;
        double divisor = data.Weight * (data.Rows - 1) / data.Rows;
        double[] scales = options.Standardize ? Array.ConvertAll(data.Standardize(divisor), factor => 1 / factor) : [.. Enumerable.Repeat(1.0, p)];
        foreach ((int column, _) in adequacy.Dropped) data.X.Slice(column, 0, 1, data.Root.Columns).Clear();
        var spectrum = new Spectrum(data, options.Components ?? int.MaxValue, workspace);
        Check.That(spectrum.Count > 0, "x", $"Every column is constant.");
        Check.That(!(options.Components > spectrum.Count), nameof(options),
            $"{options.Components} components are more than the rank of the columns, which is {spectrum.Count}.");

        var loadings = new Matrix(p, spectrum.Count);
        spectrum.Directions(0, loadings, workspace);
        foreach ((int column, _) in adequacy.Dropped) loadings.Span.Slice(column, 0, 1, spectrum.Count).Clear();
        for (int k = 0; k < spectrum.Count; k++) MakeLargestPositive(loadings.Column(k));

        Span<double> squares = workspace.Doubles(p);
        RowSquares.Of(data.X, squares);
        double total = Vectors.Sum(squares);
        double[] values = spectrum.Values.ToArray();
        return new(data.Means[..p].ToArray(), scales, Array.ConvertAll(values, value => value / Math.Sqrt(divisor)),
            Array.ConvertAll(values, value => value / total * value), loadings)
        {
            Adequacy = adequacy,
        };
    }

    /// <summary>Of entries that tie to within rounding, as they do for two scaled columns, the first decides.</summary>
    private static void MakeLargestPositive(Span<double> loading)
    {
        double largest = (1 - 1e-12) * Vectors.MaxAbs(loading);
        int first = 0;
        while (Math.Abs(loading[first]) < largest) first++;
        if (loading[first] < 0) Vectors.Scale(-1, loading);
    }
}
