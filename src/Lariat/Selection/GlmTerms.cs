namespace Lariat;

/// <summary>Generalised linear models of whole terms. Each has its own working weights, so each is a fit; neighbours are fitted in parallel.</summary>
internal sealed class GlmTerms(PinnedMatrix x, double[] y, double[] weights, double[] offset, ColumnGroup[] terms, GlmOptions options, Workspace workspace)
    : ITermModels
{
    private readonly long _rows = LinearEstimate.CountRows(y.Length, weights);

    public bool Converged { get; private set; } = true;

    /// <summary>Fits some of the columns, from a copy of them in the workspace.</summary>
    public static LinearFit Fit(
        MatrixView x, ReadOnlySpan<int> columns, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, ReadOnlySpan<double> offset, GlmOptions options,
        Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan chosen = workspace.Matrix(x.Rows, columns.Length);
        for (int k = 0; k < columns.Length; k++) x.Slice(0, columns[k], x.Rows, 1).CopyTo(chosen.Slice(0, k, x.Rows, 1));
        return options.Family == Family.Gaussian
            ? LeastSquares.Fit(chosen, y, options.AsLeastSquares(), weights, offset)
            : Glm.Fit(chosen, y, options, weights, offset);
    }

    public StepModel Start(bool[] isIn) => Describe(Columns(isIn, -1), workspace);

    public StepModel?[] Neighbours(bool[] isIn, int[] moved)
    {
        var job = new NeighbourJob(this, isIn, moved, new StepModel?[moved.Length]);
        workspace.Run(moved.Length, ref job);
        return job.Models;
    }

    private int[] Columns(bool[] isIn, int moved) => [.. terms.Where((_, term) => isIn[term] != (term == moved)).SelectMany(term => term.Columns)];

    private StepModel Describe(int[] columns, Workspace own)
    {
        LinearFit fit = Fit(x.View, columns, y, weights, offset, options with { Threads = own.Threads }, own);
        if (!fit.Converged && !fit.Separated) Converged = false;
        return new(fit.Deviance, fit.ResidualDegreesOfFreedom, fit.Aic, fit.Bic);
    }

    private StepModel? Neighbour(bool[] isIn, int term, Workspace own) =>
        Columns(isIn, term) is var columns && columns.Length + (options.Intercept ? 1 : 0) <= _rows ? Describe(columns, own) : null;

    private readonly record struct NeighbourJob(GlmTerms Owner, bool[] IsIn, int[] Moved, StepModel?[] Models) : IJob
    {
        public void Run(int piece, Workspace workspace) => Models[piece] = Owner.Neighbour(IsIn, Moved[piece], workspace);
    }
}
