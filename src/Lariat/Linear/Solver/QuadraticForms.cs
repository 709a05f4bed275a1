using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>zᵀUUᵀz for rows that are mostly zeros, from the few entries of UUᵀ that each one meets.</summary>
internal readonly ref struct QuadraticForms(RowBatches batches, MatrixView form, MatrixView amongDense, Span<double> destination) : IRowJob
{
    private readonly RowBatches _batches = batches;
    private readonly MatrixView _form = form;
    private readonly MatrixView _amongDense = amongDense;
    private readonly Span<double> _destination = destination;

    public static void Compute(KeptColumns z, RowBatches batches, MatrixView upper, Span<double> destination, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> dense = batches.DensePositions;
        Span<int> order = z.ByPosition(workspace);
        MatrixSpan form = workspace.Matrix(z.Size, z.Size), amongDense = workspace.Matrix(dense.Length, dense.Length);
        form.Clear();
        BlockedProduct.AddGram(1, new Operand(upper.Transpose()) { ColumnList = order }, form, workspace);
        MatrixCopy.MirrorLower(form);
        for (int d = 0; d < dense.Length; d++) MatrixCopy.Gather(form.Slice(0, dense[d], z.Size, 1), dense, amongDense.Slice(0, d, dense.Length, 1));
        new RowLanes(destination.Length, RowBatches.UsualRows).Run(new QuadraticForms(batches, form, amongDense, destination), workspace);
    }

    [MethodImpl(Simd.Hot)]
    public void Run(int lane, int top, int count, Workspace workspace)
    {
        RowBatch batch = _batches.Read(top, count, workspace);
        ReadOnlySpan<int> dense = _batches.DensePositions;
        MatrixSpan products = workspace.Matrix(count, dense.Length);
        Products.Multiply(batch.Dense, _amongDense, products, workspace);
        for (int i = 0; i < count; i++)
        {
            ReadOnlySpan<int> positions = batch.Positions(i);
            ReadOnlySpan<double> values = batch.Values(i);
            double sum = 0;
            for (int d = 0; d < dense.Length; d++) sum += products.At(i, d) * batch.Dense.At(i, d);
            for (int a = 0; a < positions.Length; a++)
            {
                ReadOnlySpan<double> column = _form.Column(positions[a]);
                double across = 0;
                for (int b = 0; b < a; b++) across += column[positions[b]] * values[b];
                for (int d = 0; d < dense.Length; d++) across += column[dense[d]] * batch.Dense.At(i, d);
                sum += values[a] * ((2 * across) + (column[positions[a]] * values[a]));
            }

            _destination[top + i] = Math.Max(sum, 0);
        }
    }
}
