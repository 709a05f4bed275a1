namespace Lariat;

/// <summary>A fit by <see cref="RobustRegression"/>. It is immutable.</summary>
public sealed class RobustFit
{
    private readonly double[] _residuals;
    private readonly double[] _weights;

    internal RobustFit(RobustMethod method, LinearModel model, RobustSolution solution, ScaledDesign design)
    {
        double unit = design.ResidualUnit;
        Vectors.Scale(unit, solution.Residuals);
        (Method, Model, DependentColumns) = (method, model, design.Dependent);
        Table = CoefficientTables.Of(model, design.First > 0, DependentColumns);
        (Scale, Objective, KeptRows) = (unit * solution.Scale, unit * unit * solution.Objective, solution.KeptRows);
        (Iterations, IsExhaustive, Converged) = (solution.Iterations, solution.Exhaustive, solution.Converged);
        (_residuals, _weights) = (design.ToSourceRows(solution.Residuals), design.ToSourceRows(solution.Weights));
    }

    /// <summary>The method.</summary>
    public RobustMethod Method { get; }

    /// <summary>The line. An M- or MM-estimator's is an <see cref="EstimatedLinearModel"/>, whose predictions have standard errors.</summary>
    public LinearModel Model { get; }

    /// <summary>The intercept, if there is one, and then each column. The standard errors of a trimmed fit are NaN.</summary>
    public IReadOnlyList<CoefficientRow> Table { get; }

    /// <inheritdoc cref="LinearFit.DependentColumns"/>
    public IReadOnlyList<int> DependentColumns { get; }

    /// <summary>
    /// The standard deviation of the good rows' errors: median|r| / 0.6745 for an M-estimator, the S-estimate's for MM, and for a trimmed
    /// fit that of the residuals within 2.5 times a first estimate. It is zero if most rows are fitted exactly.
    /// </summary>
    public double Scale { get; }

    /// <summary>What a trimmed fit minimised, in squared residuals; NaN for the other methods.</summary>
    public double Objective { get; }

    /// <summary>h, the number of rows in a trimmed fit's objective; 0 for the other methods.</summary>
    public int KeptRows { get; }

    /// <summary>Whether a trimmed fit tried every subset that could be the optimum, as against random ones.</summary>
    public bool IsExhaustive { get; }

    /// <summary>The steps that an M-estimator took, or MM's two stages together; 0 for a trimmed fit.</summary>
    public int Iterations { get; }

    /// <summary>Whether an M-estimator or both stages of MM met its tolerance, or a trimmed fit reached a point that no concentration step improves.</summary>
    public bool Converged { get; }

    /// <summary>Each row's residual times the root of its given weight; NaN where that weight is zero.</summary>
    public ReadOnlySpan<double> Residuals => _residuals;

    /// <summary>
    /// Each row's final say, from 0 to 1: ψ(u)/u for M and MM; for a trimmed fit, 0 beyond 2.5 scales and otherwise 1. NaN where the
    /// given weight is zero.
    /// </summary>
    public ReadOnlySpan<double> RowWeights => _weights;

    /// <summary>The rows, from 0, whose final weight is zero.</summary>
    public IReadOnlyList<int> RejectedRows => field ??= [.. Enumerable.Range(0, _weights.Length).Where(row => _weights[row] == 0)];
}
