using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Each column's mean and variance, with no digits lost to a huge mean and exactly zero for a constant column.</summary>
internal static class ColumnMoments
{
    /// <summary>A sparse column whose squared mean is more than this times its variance is nearly full, and must be shifted as a dense one is.</summary>
    private const double LargestUnshiftedRatio = 64;

    private const int EntriesPerGroup = 1 << 15;
    private const int ScatteredPerPiece = 1 << 12;
    private const int MostPieces = 32;

    /// <summary>Whether a column can be centred by correcting its products, which leaves its zeros untouched.</summary>
    public static bool StaysSparse(ColumnMatrix x, int column, double mean, double variance) =>
        mean * mean <= LargestUnshiftedRatio * variance && x.IsScattered(column);

    /// <summary>The weights must sum to 1.</summary>
    public static void Compute(ColumnMatrix x, ReadOnlySpan<double> weights, Span<double> means, Span<double> variances, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ChosenColumns all = ChosenColumns.All(x.Columns, means, workspace);
        int pieces = (int)Math.Clamp(Math.Min(x.PassCost(all.Columns) / (16.0 * EntriesPerGroup), x.IsDense ? x.Columns : x.Columns / ScatteredPerPiece),
            1, MostPieces);
        var job = new PieceJob(x, all.Columns, weights, means, variances, pieces);
        workspace.Run(pieces, ref job);
    }

    private readonly ref struct PieceJob(
        ColumnMatrix x, ReadOnlySpan<int> columns, ReadOnlySpan<double> weights, Span<double> means, Span<double> variances, int pieces)
        : IJob
    {
        private readonly ReadOnlySpan<int> _columns = columns;
        private readonly ReadOnlySpan<double> _weights = weights;
        private readonly Span<double> _means = means;
        private readonly Span<double> _variances = variances;
        private readonly int _weightedRow = weights.IndexOfAnyExcept(0.0);

        public void Run(int piece, Workspace workspace)
        {
            ReadOnlySpan<int> own = _columns[(int)((long)_columns.Length * piece / pieces)..(int)(_columns.Length * (piece + 1L) / pieces)];
            foreach (BlockShare share in x.Shares(own))
            {
                ReadOnlySpan<int> part = own.Slice(share.Start, share.Count);
                if (share.Block is ScatteredBlock)
                {
                    AboutZero(part, workspace);
                    continue;
                }

                // By groups that are still in the cache for their second pass.
                int size = Math.Max(4, EntriesPerGroup / x.Rows) & ~3;
                for (int start = 0; start < part.Length; start += size) AboutAnEntry(part.Slice(start, Math.Min(size, part.Length - start)), workspace);
            }
        }

        [MethodImpl(Simd.Hot)]
        private void AboutZero(ReadOnlySpan<int> run, Workspace workspace)
        {
            Span<double> means = _means.Slice(run[0], run.Length), variances = _variances.Slice(run[0], run.Length);
            means.Clear();
            x.Project(new(run, []), 0, _weights, means, workspace);
            x.Squares(new(run, []), _weights, variances, workspace);
            for (int k = 0; k < run.Length; k++)
            {
                variances[k] -= means[k] * means[k];
                if (means[k] * means[k] > LargestUnshiftedRatio * variances[k]) AboutAnEntry(run.Slice(k, 1), workspace);
            }
        }

        /// <summary>Measuring from a value in the data gives a constant column a variance of exactly zero.</summary>
        [MethodImpl(Simd.Hot)]
        private void AboutAnEntry(ReadOnlySpan<int> run, Workspace workspace)
        {
            using Workspace.Frame frame = workspace.Enter();
            Span<double> means = _means.Slice(run[0], run.Length), offsets = workspace.Zeros(run.Length);
            for (int k = 0; k < run.Length; k++) means[k] = x.At(_weightedRow, run[k]);
            x.Project(new(run, _means), 0, _weights, offsets, workspace);
            Vectors.AddScaled(1, offsets, means);
            x.Squares(new(run, _means), _weights, _variances.Slice(run[0], run.Length), workspace);
        }
    }
}
