namespace Lariat;

/// <summary>Variance inflation factors, and Belsley's condition indices and variance-decomposition proportions.</summary>
public static class Collinearity
{
    private const double TellingProportion = 0.5;

    /// <summary>Diagnoses the columns of a least-squares model. The data are never written to.</summary>
    /// <param name="x">The predictors, one row an observation, without a column of ones.</param>
    /// <param name="options">The terms; by default each column is one, and there is an intercept.</param>
    /// <param name="weights">Each row's weight; 1 if left out.</param>
    /// <exception cref="ArgumentException">The data or the options are not valid, or the columns outnumber the rows and span them all.</exception>
    public static unsafe CollinearityReport Diagnose(MatrixView x, CollinearityOptions? options = null, ReadOnlySpan<double> weights = default)
    {
        fixed (double* origin = x) return Diagnose(ColumnMatrix.Over(origin, x), options, weights);
    }

    internal static CollinearityReport Diagnose(ColumnMatrix x, CollinearityOptions? options, ReadOnlySpan<double> weights)
    {
        options ??= new();
        ColumnGroup[] terms = ColumnGroup.Checked(options.Terms, x.Columns);
        Check.That(options.Threshold > 1, nameof(options), $"The threshold is {options.Threshold}, but must be above 1.");
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        CrossRoot data = RootData.OfPredictors(x, weights, options.Intercept, workspace);
        var factor = new SubsetFactor(data);
        int[] dependent = factor.Restart(Enumerable.Range(0, x.Columns), workspace);
        Check.That(data.Predictors <= data.Dimensions || factor.Size < data.Dimensions, nameof(x),
            $"{data.Predictors} columns always depend on each other in {data.Rows} rows; there is nothing to diagnose.");
        Check.That(factor.Size > 0, nameof(x), $"Every predictor is constant.");
        Dependency[] exact = [.. dependent.Select(column => factor.MembersBehind(column) is var behind && behind.Length > 0
            ? new Dependency(double.PositiveInfinity, [.. behind, column], false)
            : new(double.PositiveInfinity, [column], options.Intercept))];
        HashSet<int> involved = [.. exact.SelectMany(dependency => dependency.Columns)];
        double[] logs = Array.ConvertAll(terms, term => term.Columns.Any(involved.Contains) ? double.PositiveInfinity : LogInflation(term, factor, workspace));
        (double[] indices, Matrix proportions, List<Dependency> near) = Belsley(data, factor, options.Threshold, workspace);
        return new(Array.ConvertAll(logs, Math.Exp), [.. logs.Select((log, t) => Math.Exp(log / (2 * terms[t].Count)))],
            indices, proportions, [.. exact, .. near])
        { Terms = terms, Threshold = options.Threshold };
    }

    /// <summary>log(det Sₜₜ·det (S⁻¹)ₜₜ), which equals the log of Fox and Monette's ratio.</summary>
    private static double LogInflation(ColumnGroup term, SubsetFactor factor, Workspace workspace)
    {
        MatrixView inverse = factor.Inverse.Slice(factor.Members.IndexOf(term.First), 0, term.Count, factor.Size);
        return Math.Max(LogGramDeterminant(factor.Fitted.Slice(term.First, 0, term.Count, factor.Size), workspace) + LogGramDeterminant(inverse, workspace), 0);
    }

    private static double LogGramDeterminant(MatrixView rows, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan r = workspace.Matrix(rows.Rows, rows.Rows);
        TallQr.Triangle(rows.Transpose(), r, workspace);
        double sum = 0;
        for (int j = 0; j < r.Rows; j++) sum += 2 * Math.Log(r[j, j]);
        return sum;
    }

    private static (double[] Indices, Matrix Proportions, List<Dependency> Near) Belsley(CrossRoot data,
        SubsetFactor factor, double threshold, Workspace workspace)
    {
        // One more row, the means, turns the root of the centred columns into that of the ones and the uncentred columns.
        int ones = data.HasIntercept ? 1 : 0, size = ones + factor.Size;
        int[] columns = [.. Enumerable.Repeat(-1, ones), .. factor.Members];
        Matrix root = new(size, size), v = new(size, size), proportions = new(size, ones + data.Predictors);
        for (int j = 0; j < size; j++)
        {
            if (data.HasIntercept) root[0, j] = Math.Sqrt(data.Weight) * (j == 0 ? 1 : data.Means[columns[j]]);
            if (j >= ones) factor.Fitted.Slice(columns[j], 0, 1, factor.Size).Transpose().CopyTo(root.Span.Slice(ones, j, factor.Size, 1));
            Vectors.Scale(1 / Vectors.Norm(root.Column(j)), root.Column(j));
        }

        double[] values = new double[size];
        Svd.Decompose(root, values, default, v, workspace);
        proportions.Data.AsSpan().Fill(double.NaN);
        for (int j = 0; j < size; j++)
        {
            Span<double> shares = proportions.Column(ones + columns[j]);
            for (int k = 0; k < size; k++) shares[k] = v[j, k] / values[k] * (v[j, k] / values[k]);
            Vectors.Scale(1 / Vectors.Sum(shares), shares);
        }

        double[] indices = Array.ConvertAll(values, value => values[0] / value);
        List<Dependency> near = [];
        for (int k = size - 1; indices[k] >= threshold; k--)
        {
            // A stronger dependency can take all of a column's variance; its weight in the singular vector still shows it.
            int[] telling = [.. Enumerable.Range(0, size).Where(j => proportions[k, ones + columns[j]] >= TellingProportion)];
            IEnumerable<int> heaviest = Enumerable.Range(0, size).OrderByDescending(j => Math.Abs(v[j, k]));
            int[] named = [.. telling.Union(heaviest).Take(Math.Max(2, telling.Length)).Select(j => columns[j]).Order()];
            near.Add(new(indices[k], [.. named.Where(column => column >= 0)], named[0] < 0));
        }

        return (indices, proportions, near);
    }
}
