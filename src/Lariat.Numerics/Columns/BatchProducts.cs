using System.Runtime.CompilerServices;

namespace Lariat.Numerics;

/// <summary>Products of an operand with several vectors at once: its dense columns by the blocked kernel, and its other entries one by one.</summary>
internal static class BatchProducts
{
    private const int MostSummedEntries = 1 << 22;

    /// <summary>result ← result + A·vectors.</summary>
    public static void Add(in ColumnOperand a, MatrixView vectors, MatrixSpan result, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var batches = new RowBatches(a, workspace);
        MatrixSpan ofDense = workspace.Matrix(batches.DensePositions.Length, vectors.Columns);
        MatrixCopy.Gather(vectors, batches.DensePositions, ofDense);
        new RowLanes(a.Rows, RowBatches.UsualRows).Run(new MultiplyJob(batches, vectors, ofDense, result), workspace);
    }

    /// <summary>result ← Aᵀ·vectors.</summary>
    public static void Project(in ColumnOperand a, MatrixView vectors, MatrixSpan result, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var batches = new RowBatches(a, workspace);
        int entries = checked(result.Rows * result.Columns);
        var lanes = new RowLanes(a.Rows, RowBatches.UsualRows, Math.Clamp(MostSummedEntries / Math.Max(entries, 1), 2, RowLanes.MostLanes));
        MatrixSpan sums = workspace.Matrix(entries, lanes.Count);
        sums.Clear();
        lanes.Run(new ProjectJob(batches, vectors, sums), workspace);
        MatrixView.RowMajor(RowLanes.Total(sums), result.Rows, result.Columns).CopyTo(result);
    }

    private readonly ref struct MultiplyJob(RowBatches batches, MatrixView vectors, MatrixView ofDense, MatrixSpan result) : IRowJob
    {
        private readonly RowBatches _batches = batches;
        private readonly MatrixView _vectors = vectors;
        private readonly MatrixView _ofDense = ofDense;
        private readonly MatrixSpan _result = result;

        [MethodImpl(Simd.Hot)]
        public void Run(int lane, int top, int count, Workspace workspace)
        {
            RowBatch batch = _batches.Read(top, count, workspace);
            MatrixSpan own = _result.Slice(top, 0, count, _result.Columns);
            Products.AddProduct(1, batch.Dense.View, _ofDense, own, workspace);
            for (int m = 0; m < own.Columns && _batches.HasLists; m++)
            {
                for (int i = 0; i < count; i++)
                {
                    ReadOnlySpan<int> positions = batch.Positions(i);
                    ReadOnlySpan<double> values = batch.Values(i);
                    double sum = 0;
                    for (int e = 0; e < positions.Length; e++) sum += values[e] * _vectors.At(positions[e], m);
                    own.At(i, m) += sum;
                }
            }
        }
    }

    /// <summary>Each lane's sums are the result, row after row.</summary>
    private readonly ref struct ProjectJob(RowBatches batches, MatrixView vectors, MatrixSpan sums) : IRowJob
    {
        private readonly RowBatches _batches = batches;
        private readonly MatrixView _vectors = vectors;
        private readonly MatrixSpan _sums = sums;

        [MethodImpl(Simd.Hot)]
        public void Run(int lane, int top, int count, Workspace workspace)
        {
            RowBatch batch = _batches.Read(top, count, workspace);
            int width = _vectors.Columns;
            MatrixSpan sums = MatrixSpan.ColumnMajor(_sums.Column(lane), width, _batches.Columns);
            MatrixSpan byRows = workspace.Matrix(width, count), ofDense = workspace.Matrix(width, batch.Dense.Columns);
            _vectors.Slice(top, 0, count, width).Transpose().CopyTo(byRows);
            Products.Multiply(byRows, batch.Dense, ofDense, workspace);
            for (int d = 0; d < ofDense.Columns; d++) Vectors.AddScaled(1, ofDense.Column(d), sums.Column(_batches.DensePositions[d]));
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<int> positions = batch.Positions(i);
                for (int e = 0; e < positions.Length; e++) Vectors.AddScaled(batch.Values(i)[e], byRows.Column(i), sums.Column(positions[e]));
            }
        }
    }
}
