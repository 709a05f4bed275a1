namespace Lariat;

/// <summary>Generalised linear models of whole terms. Each has its own working weights, so each is a fit; neighbours are fitted in parallel.</summary>
internal sealed class GlmTerms : ITermModels
{
    private readonly ColumnMatrix _x;
    private readonly double[] _y;
    private readonly double[] _weights;
    private readonly double[] _offset;
    private readonly ColumnGroup[] _terms;
    private readonly GlmOptions _options;
    private readonly Workspace _workspace;

    // Without a likelihood, the criteria take the deviance over the dispersion of the model of every term (QAIC).
    private readonly Lazy<double> _fullDispersion;

    public GlmTerms(Observations data, ColumnGroup[] terms, GlmOptions options, Workspace workspace)
    {
        (_x, _y, _weights, _offset) = (data.X, data.Y.ToArray(), data.Weights.ToArray(), data.Offset.ToArray());
        (_terms, _options, _workspace) = (terms, options, workspace);
        _fullDispersion = new(() => IsDetermined(_x, new()) ? Glm.Fit(_x, _y, options.InFold(), _weights, _offset).Dispersion : double.NaN);
    }

    public bool Converged { get; private set; } = true;

    /// <summary>Fits some of the columns.</summary>
    public static LinearFit Fit(Observations data, ReadOnlySpan<int> columns, GlmOptions options, Workspace workspace)
    {
        ColumnMatrix chosen = data.X.Select(columns, [], workspace);
        return options.Likelihood(mayEstimateTheta: true).IsQuadratic
            ? LeastSquares.Fit(chosen, data.Y, options.AsLeastSquares(), data.Weights, data.Offset)
            : Glm.Fit(chosen, data.Y, options, data.Weights, data.Offset);
    }

    public StepModel Start(bool[] isIn) => Describe(isIn, -1, _workspace) ?? new(0, 0, double.NaN, double.NaN);

    public StepModel?[] Neighbours(bool[] isIn, int[] moved)
    {
        var job = new NeighbourJob(this, isIn, moved, new StepModel?[moved.Length]);
        _workspace.Run(moved.Length, ref job);
        return job.Models;
    }

    private bool IsDetermined(ColumnMatrix x, Workspace own) => !RowRank.IsFull(new(x, _y, _weights), [], _options.Intercept, _options.RankTolerance, own);

    private StepModel? Describe(bool[] isIn, int moved, Workspace own)
    {
        ColumnMatrix chosen = _x.Select([.. _terms.Where((_, term) => isIn[term] != (term == moved)).SelectMany(term => term.Columns)], [], own);
        if (!IsDetermined(chosen, own)) return null;
        LinearFit fit = Glm.Fit(chosen, _y, _options with { Threads = own.Threads }, _weights, _offset);
        if (!fit.Converged && !fit.Separated) Converged = false;
        if (!double.IsNaN(fit.LogLikelihood)) return new(fit.Deviance, fit.ResidualDegreesOfFreedom, fit.Aic, fit.Bic);
        double misfit = fit.Deviance / _fullDispersion.Value;
        return new(fit.Deviance, fit.ResidualDegreesOfFreedom, misfit + (2 * fit.Rank), misfit + (Math.Log(fit.Rows) * fit.Rank));
    }

    private readonly record struct NeighbourJob(GlmTerms Owner, bool[] IsIn, int[] Moved, StepModel?[] Models) : IJob
    {
        public void Run(int piece, Workspace workspace) => Models[piece] = Owner.Describe(IsIn, Moved[piece], workspace);
    }
}
