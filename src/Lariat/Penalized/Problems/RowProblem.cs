namespace Lariat;

/// <summary>A problem that holds a link for every row, so that the rows outside its training set are predicted as it goes.</summary>
internal abstract class RowProblem(PathData data) : PathProblem(data)
{
    protected RowState Rows { get; } = new(data);

    public virtual void Load(in Fold fold, Workspace workspace)
    {
        Rows.Prepare(fold, workspace);
        Scales.Reset(Data.Columns, Rows.ResponseDeviation);
        Scales.Describe(Data.X, Rows.Weights, workspace);
    }

    /// <summary>Scores the fold's test rows at the current solution, as one of its candidates.</summary>
    public void Score(in Fold fold, int point, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> scored = fold.ScoredRows(workspace);
        MatrixSpan links = workspace.Matrix(scored.Length, Data.Classes);
        MatrixCopy.Gather(MatrixView.ColumnMajor(Rows.Links, Rows.Stride, Data.Classes), scored, links);
        Vectors.Add(Rows.Shift, links.Column(0), links.Column(0));
        fold.Score(point, links, workspace);
    }
}
