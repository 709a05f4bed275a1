namespace Lariat;

/// <summary>Chooses how fine a grid is, by how many rows it cannot be trusted at.</summary>
internal static class GridRefinement
{
    private const double Step = 1.6;

    /// <summary>Refines while more rows are untrusted than a finer grid is worth, and one is allowed.</summary>
    /// <param name="direct">The regression.</param>
    /// <param name="shape">Its form.</param>
    /// <param name="rowsPerNode">How many untrusted rows are as bad as one more node; 1 if each costs a direct fit, as a node does.</param>
    /// <param name="workspace">Scratch memory.</param>
    public static (PatchedField Field, int Patches) Run(DirectField direct, LocalShape shape, double rowsPerNode, Workspace workspace)
    {
        var layout = GridLayout.Place(direct.Rows, shape, 1, workspace);
        for (double fineness = Step; ; fineness *= Step)
        {
            var field = PatchedField.Checked(GridField.Sample(direct, layout, shape.Channels, workspace), direct, shape, workspace);
            int patches = field.CountPatches(workspace);
            if (patches <= rowsPerNode * layout.Nodes) return (field, patches);
            var finer = GridLayout.Place(direct.Rows, shape, fineness, workspace);
            if (finer.Nodes < Math.Sqrt(Step) * layout.Nodes || patches <= rowsPerNode * finer.Nodes) return (field, patches);
            layout = finer;
        }
    }
}
