namespace Lariat;

/// <summary>
/// Least squares by Gram-Schmidt. Each multiple-regression coefficient is the simple regression of y on that predictor's residual on
/// all the others. A column that depends on earlier ones has residuals of zero and a coefficient of NaN, and is not among the others.
/// </summary>
public sealed class Orthogonalization
{
    private readonly Matrix _onEarlier;
    private readonly Matrix _onOthers;
    private readonly double[] _coefficients;

    internal Orthogonalization(MatrixView x, ReadOnlySpan<double> y, LeastSquaresOptions options)
    {
        Check.Observations(x.Rows, y, []);
        Check.Finite(x);
        using Workspace.Loan loan = options.Borrow(out Workspace workspace);
        int p = x.Columns;
        (_onEarlier, _onOthers, _coefficients) = (new(x), new(x.Rows, p), new double[p]);
        double[] response = y.ToArray();
        if (options.Intercept) Centre(response);
        for (int j = 0; j < p && options.Intercept; j++) Centre(_onEarlier.Column(j));
        Matrix r = new(p, p), dual = new(p, p);
        GramSchmidt.Factor(_onEarlier, r, workspace, tolerance: options.RankTolerance);

        // Column j of QR⁻ᵀ is orthogonal to every predictor but the jth, so it is that one's residual over its squared length.
        for (int j = 0; j < p; j++)
        {
            dual[j, j] = r[j, j] > 0 ? 1 : 0;
            if (r[j, j] > 0) continue;
            r.Column(j).Clear();
            r[j, j] = 1;
        }

        Triangular.SolveLower(r.View.Transpose(), dual, workspace);
        Products.Multiply(_onEarlier, dual, _onOthers, workspace);
        for (int j = 0; j < p; j++)
        {
            // The length is divided by twice, because its square can be out of range.
            double length = Vectors.Norm(dual.Column(j)), reciprocal = length > 0 ? 1 / length : 0;
            _coefficients[j] = length > 0 ? Vectors.Dot(_onOthers.Column(j), response) : double.NaN;
            Vectors.Scale(reciprocal, _onOthers.Column(j));
            Vectors.Scale(reciprocal, _onOthers.Column(j));
            Vectors.Scale(r[j, j], _onEarlier.Column(j));
        }
    }

    /// <summary>Each predictor's residual on the intercept and the predictors before it. These columns are orthogonal.</summary>
    public MatrixView ResidualsOnEarlier => _onEarlier;

    /// <summary>Each predictor's residual on the intercept and all the other predictors.</summary>
    public MatrixView ResidualsOnOthers => _onOthers;

    /// <summary>zⱼᵀy / zⱼᵀzⱼ for each column zⱼ of <see cref="ResidualsOnOthers"/>: the least-squares coefficients.</summary>
    public ReadOnlySpan<double> Coefficients => _coefficients;

    /// <summary>By way of the first entry, so that a constant column becomes exactly zero and a huge mean costs no digits.</summary>
    private static void Centre(Span<double> column)
    {
        Vectors.Add(-column[0], column, column);
        Vectors.Add(-Vectors.Sum(column) / column.Length, column, column);
    }
}
