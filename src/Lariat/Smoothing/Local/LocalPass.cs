using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A field evaluated at the rows that it was fitted to: each one's fit, and its leverage and variance at weight 1.</summary>
internal sealed class LocalPass(int count)
{
    public double[] Fitted { get; } = new double[count];

    public double[] Leverages { get; } = new double[count];

    public double[] Variances { get; } = new double[count];

    /// <summary>Progress is told the share of the rows that is done.</summary>
    public void Run(LocalField field, LocalRows rows, LocalShape shape, Workspace workspace, Action<double>? progress = null)
    {
        var job = new RowJob(this, field, rows, shape, field switch { GridField => 8192, PatchedField => 512, _ => 64 }, progress);
        workspace.Run(job.Pieces, ref job);
    }

    private struct RowJob(LocalPass pass, LocalField field, LocalRows rows, LocalShape shape, int pieceRows, Action<double>? progress) : IJob
    {
        private int _done;

        public readonly int Pieces => ((rows.Count - 1) / pieceRows) + 1;

        [MethodImpl(Simd.Hot)]
        public void Run(int piece, Workspace workspace)
        {
            Span<double> row = workspace.Doubles(1 + shape.Columns), linear = row[..shape.Linear], position = row[shape.Linear..];
            Span<double> channels = workspace.Doubles(shape.Channels), previous = workspace.Doubles(shape.Dimensions);
            for (int first = piece * pieceRows, i = first; i < Math.Min(rows.Count, first + pieceRows); i++)
            {
                rows.Read(i, row);
                if (i == first || !position.SequenceEqual(previous)) field.At(position, channels, workspace);
                position.CopyTo(previous);
                (pass.Fitted[i], pass.Leverages[i], pass.Variances[i]) =
                    (shape.Fit(channels, linear), shape.Leverage(channels, linear), shape.Variance(channels, linear));
            }

            progress?.Invoke((double)Interlocked.Increment(ref _done) / Pieces);
        }
    }
}
