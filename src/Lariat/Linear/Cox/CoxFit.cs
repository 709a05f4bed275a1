namespace Lariat;

/// <summary>A fit by <see cref="Cox"/>, with its inference. It is immutable and keeps nothing of the rows but the times of events.</summary>
public sealed class CoxFit
{
    // By column of x, with NaN for a dependent one: a root of the covariance.
    private readonly Matrix _root;

    internal CoxFit(CoxNewton newton, int columns, ReadOnlySpan<double> weights, Workspace workspace)
    {
        EventTimes times = newton.Likelihood.Times;
        ReadOnlySpan<int> kept = newton.Kept;
        MatrixSpan inverse = workspace.Matrix(kept.Length, kept.Length);
        inverse.Clear();
        for (int k = 0; k < kept.Length; k++) inverse[k, k] = 1;
        Triangular.SolveLower(newton.Factor, inverse, workspace);

        double[] coefficients = new double[columns], logHazards = new double[times.Count];
        var table = new CoefficientRow[columns];
        Array.Fill(table, new(double.NaN, double.NaN, double.PositiveInfinity));
        _root = new(Math.Max(kept.Length, 1), columns);
        Array.Fill(_root.Data, double.NaN);
        for (int k = 0; k < kept.Length; k++)
        {
            coefficients[kept[k]] = newton.Solution[k];
            table[kept[k]] = new(newton.Solution[k], Vectors.Norm(inverse.Column(k)), double.PositiveInfinity);
            inverse.Column(k).CopyTo(_root.Column(kept[k]));
        }

        newton.Likelihood.WriteBaseline(newton.ZeroLink, logHazards);
        Model = new(coefficients, TimeGrid.Of(times), logHazards);
        (Table, Ties) = (table.AsReadOnly(), times.Ties);
        DependentColumns = [.. Enumerable.Range(0, columns).Except(kept.ToArray())];
        InfiniteColumns = [.. newton.InfiniteColumns];
        (LogLikelihood, NullLogLikelihood, Iterations, Converged) = (-newton.Loss, -newton.NullLoss, newton.Iterations, newton.Converged);
        Concordance = Lariat.Concordance.Of(times, newton.Links, weights, workspace);
        for (int i = 0; i < weights.Length; i++) Events += times.IsEvent[i] && weights[i] > 0 ? 1 : 0;
    }

    /// <summary>The model, which predicts with a coefficient of zero for each dependent column.</summary>
    public CoxModel Model { get; }

    /// <summary>Each column's log hazard ratio, with its z test.</summary>
    public IReadOnlyList<CoefficientRow> Table { get; }

    /// <summary>The columns, from 0, that were left out because earlier ones and the strata span them in every risk set.</summary>
    public IReadOnlyList<int> DependentColumns { get; }

    /// <summary>The columns, from 0, whose coefficients run off to infinity, so that the likelihood has no maximum.</summary>
    public IReadOnlyList<int> InfiniteColumns { get; }

    /// <summary>The number of events of positive weight.</summary>
    public int Events { get; }

    /// <summary>The maximised log partial likelihood.</summary>
    public double LogLikelihood { get; }

    /// <summary>The same with every coefficient at zero.</summary>
    public double NullLogLikelihood { get; }

    /// <summary>The likelihood-ratio test of all the columns together.</summary>
    public NestedTest Overall => NestedTest.Of(Model.Likelihood, Rank, 2 * (LogLikelihood - NullLogLikelihood), Math.Abs(NullLogLikelihood), 0);

    /// <summary>−2·log-likelihood + 2 for each coefficient.</summary>
    public double Aic => 2 * (Rank - LogLikelihood);

    /// <summary>Harrell's C: the share of comparable pairs in a stratum whose earlier event has the higher link; NaN if there are none.</summary>
    public double Concordance { get; }

    /// <summary>The Newton steps.</summary>
    public int Iterations { get; }

    /// <summary>False if a coefficient is infinite, a far row leaves the information no digits, or the fit ran out of steps.</summary>
    public bool Converged { get; }

    internal Ties Ties { get; }

    private int Rank => Model.Columns - DependentColumns.Count;

    /// <summary>A new matrix of the coefficients' covariances, the inverse of the information. A dependent column has NaN.</summary>
    public Matrix Covariance()
    {
        var covariance = new Matrix(Model.Columns, Model.Columns);
        var workspace = new Workspace();
        using Workspace.Loan loan = workspace.Lend();
        Products.Gram(_root, covariance, workspace);
        return covariance;
    }
}
