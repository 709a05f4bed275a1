namespace Lariat;

/// <summary>A linear model with the covariance of its coefficients, from which standard errors and intervals of predictions follow.</summary>
public sealed class EstimatedLinearModel : LinearModel, IHasStandardErrors
{
    private readonly double[] _shifts;
    private readonly int[] _kept;
    private readonly Matrix _root;

    internal EstimatedLinearModel(LinearModel line, double sigma, double degreesOfFreedom, KeptColumns columns, MatrixView root)
        : base(line.Intercept, line.Coefficients, line.Likelihood)
    {
        (Sigma, IntervalDegreesOfFreedom, HasIntercept) = (sigma, degreesOfFreedom, columns.Lead > 0);
        (_shifts, _kept, _root) = (columns.Shifts.ToArray(), columns.Kept.ToArray(), new(columns.Size, Leverages.Padded(columns.Size)));
        for (int j = 0; j < columns.Size; j++) root.Column(j)[..(j + 1)].CopyTo(_root.Column(j));
    }

    /// <summary>Whether an intercept was fitted.</summary>
    public bool HasIntercept { get; }

    /// <inheritdoc/>
    public double Sigma { get; }

    /// <inheritdoc/>
    public double IntervalDegreesOfFreedom { get; }

    internal KeptColumns Shifted => new(HasIntercept, _shifts, _kept);

    /// <summary>The upper triangle U for which the coefficients of <see cref="Shifted"/> have covariance UUᵀ times the dispersion.</summary>
    internal MatrixView Root => _root;

    private double Scale => Likelihood.EstimatesDispersion ? Sigma : 1;

    /// <summary>The standard error of the prediction for a row, on the link scale. It takes O(columns²) time and allocates nothing.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double StandardError(ReadOnlySpan<double> row)
    {
        CheckRow(row);
        return Scale * Shifted.Spread(_root, row);
    }

    /// <summary>A new matrix of the coefficients' covariances, the intercept first if there is one. A dependent column has NaN.</summary>
    public Matrix Covariance()
    {
        KeptColumns z = Shifted;
        Matrix root = new(z.Lead + Columns, z.Size), covariance = new(root.Rows, root.Rows);
        for (int j = 0; j < z.Size; j++)
        {
            Span<double> column = root.Column(j);
            column.Fill(double.NaN);
            if (HasIntercept) column[0] = Scale * Refinement.Intercept(z, _root.Column(j)).Value;
            for (int k = 0; k < _kept.Length; k++) column[z.Lead + _kept[k]] = Scale * _root[z.Lead + k, j];
        }

        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        Products.Gram(root.View.Transpose(), covariance, workspace);
        return covariance;
    }

    /// <summary>The intercept, if there is one, and then each column.</summary>
    internal CoefficientRow[] Tabulate()
    {
        KeptColumns z = Shifted;
        var table = new CoefficientRow[z.Lead + Columns];
        Array.Fill(table, new(double.NaN, double.NaN, IntervalDegreesOfFreedom));
        if (HasIntercept) table[0] = new(Intercept, Scale * z.Spread(_root, []), IntervalDegreesOfFreedom);
        for (int k = 0; k < _kept.Length; k++)
        {
            double error = Scale * Vectors.Norm(new Matrix(Root.Slice(z.Lead + k, 0, 1, z.Size)).Data);
            table[z.Lead + _kept[k]] = new(Coefficients[_kept[k]], error, IntervalDegreesOfFreedom);
        }

        return table;
    }
}
