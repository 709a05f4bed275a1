namespace Lariat;

/// <summary>
/// A grid, with direct fits wherever it cannot be trusted. Where predictors lie along a curve the nodes beside it extrapolate, so that
/// the variance has a valley narrower than a cell, and no cubic through the nodes follows it.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="direct">The regression that was sampled at its nodes.</param>
/// <param name="shape">The form of that regression.</param>
/// <param name="mostRoughness">The largest <see cref="GridField.Roughness"/> of the variance at which the grid is used.</param>
internal sealed class PatchedField(GridField grid, DirectField direct, LocalShape shape, double mostRoughness) : LocalField
{
    private const int RowsPerPiece = 8192;
    private const int CheckedRows = 64;

    // Of a variance, which is a tenth of a standard error.
    private const double MostError = 0.2;

    // If the grid misses more of the checked rows by a factor of 2, there is a valley, and some cells will look smooth by chance.
    private const int MostFarOff = 3;

    /// <summary>From the usual limit, which keeps nearly all standard errors within a fifth, to one that trusts the grid nowhere.</summary>
    private static ReadOnlySpan<double> Limits => [0.6, 0.15, 0.04, 0.01, -1];

    public GridField Grid => grid;

    public DirectField Direct => direct;

    public double MostRoughness => mostRoughness;

    /// <summary>The field with the widest limit on roughness under which evenly ranked rows have the direct fit's variance.</summary>
    public static PatchedField Checked(GridField grid, DirectField direct, LocalShape shape, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> row = workspace.Doubles(1 + shape.Columns), position = row[shape.Linear..];
        Span<double> exact = workspace.Doubles(shape.Channels), interpolated = workspace.Doubles(shape.Channels);
        int limit = 0, farOff = 0, channel = shape.VarianceChannel;
        for (int k = 0; k < CheckedRows; k++)
        {
            direct.Rows.Read((int)((k + 0.5) / CheckedRows * direct.Rows.Count), row);
            direct.At(position, exact, workspace);
            grid.At(position, interpolated);
            bool isWrong = Math.Abs(interpolated[channel] - exact[channel]) > MostError * exact[channel];
            while (isWrong && Roughness(grid, shape, position) <= Limits[limit]) limit++;
            farOff += interpolated[channel] / exact[channel] is > 0.5 and < 2 ? 0 : 1;
        }

        return new(grid, direct, shape, farOff > MostFarOff ? Limits[^1] : Limits[limit]);
    }

    public override void At(ReadOnlySpan<double> position, Span<double> channels, Workspace workspace)
    {
        if (Trusts(position)) grid.At(position, channels);
        else direct.At(position, channels, workspace);
    }

    /// <summary>The number of the fitted rows that need a direct fit.</summary>
    public int CountPatches(Workspace workspace)
    {
        var job = new CountJob(this, direct.Rows, shape);
        workspace.Run(((direct.Rows.Count - 1) / RowsPerPiece) + 1, ref job);
        return job.Count;
    }

    /// <summary>The leverage counts too, since it caps the variance.</summary>
    private static double Roughness(GridField grid, LocalShape shape, ReadOnlySpan<double> position) =>
        Math.Max(grid.Roughness(position, shape.VarianceChannel), grid.Roughness(position, shape.Linear));

    private bool Trusts(ReadOnlySpan<double> position) => Roughness(grid, shape, position) <= mostRoughness;

    private struct CountJob(PatchedField field, LocalRows rows, LocalShape shape) : IJob
    {
        public int Count;

        public void Run(int piece, Workspace workspace)
        {
            Span<double> row = workspace.Doubles(1 + shape.Columns);
            int own = 0;
            for (int i = piece * RowsPerPiece; i < Math.Min(rows.Count, (piece + 1L) * RowsPerPiece); i++)
            {
                rows.Read(i, row);
                own += field.Trusts(row[shape.Linear..]) ? 0 : 1;
            }

            Interlocked.Add(ref Count, own);
        }
    }
}
