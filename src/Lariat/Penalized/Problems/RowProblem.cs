namespace Lariat;

/// <summary>A problem that holds a link for every row, so that the rows outside its training set are predicted as it goes.</summary>
internal abstract class RowProblem(PathData data) : PathProblem(data)
{
    protected RowState Rows { get; } = new(data);

    protected override double Stiffness => Rows.Stiffness;

    protected override int TrainingRows => Data.Rows - Rows.Weights.Count(0.0);

    /// <summary>The links of some rows at the current solution, one column a class, in the workspace's current scope.</summary>
    public MatrixSpan LinksOf(ReadOnlySpan<int> rows, Workspace workspace)
    {
        MatrixSpan links = workspace.Matrix(rows.Length, Data.Classes);
        MatrixCopy.Gather(MatrixView.ColumnMajor(Rows.Links, Rows.Stride, Data.Classes), rows, links);
        for (int k = 0; k < Data.Classes; k++) Vectors.Add(Rows.Shifts[k], links.Column(k), links.Column(k));
        return links;
    }

    protected override void Load(Moments? moments, in Fold fold, Workspace workspace)
    {
        Rows.Prepare(fold, workspace);
        Scales.Reset(Data.Columns, Rows.ResponseDeviation);
        Scales.Describe(Data.X, Rows.Weights, workspace);
    }
}
