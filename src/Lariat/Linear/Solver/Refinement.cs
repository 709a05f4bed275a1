using System.Numerics;
using System.Runtime.CompilerServices;
using static Lariat.Numerics.Simd;

namespace Lariat;

/// <summary>
/// Iterative refinement of a least-squares solution. The residuals r and their products XᵀWr are computed from the caller's own
/// numbers in double-double, and the triangle only turns them into a step, so the result is exact to rounding unless the steps diverge.
/// </summary>
internal static class Refinement
{
    private const int MostPasses = 10;

    // Steps, relative to the solution: one that leaves nothing for another to do, and the largest that may be the last.
    private const double Finished = 1e-12;
    private const double Acceptable = 1e-6;

    /// <summary>Improves the estimate's solution, and sets its intercept, deviance and status.</summary>
    public static void Run(LinearEstimate estimate, ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        LinearFactor factor = estimate.Factor;
        KeptColumns z = factor.Columns;
        Span<double> solution = estimate.Solution, step = workspace.Doubles(z.Size);
        double previous = double.PositiveInfinity;
        for (int pass = 1; ; pass++)
        {
            DoubleDouble intercept = Intercept(z, solution);
            double squares = Gradient(z, x, y, weights, intercept, solution, step, workspace), decrement = factor.Step(step);
            double size = factor.Length(z.Size), change = 0;
            for (int j = 0; j < z.Size; j++)
            {
                if (j >= z.Lead) size = Math.Max(size, factor.Length(j) * Math.Abs(solution[j]));
                change = Math.Max(change, factor.Length(j) * Math.Abs(step[j]));
            }

            if (!(change < previous)) step.Clear();
            else (squares, previous) = (squares - decrement, change);
            Vectors.AddScaled(1, step, solution);
            if (change > Finished * size && change == previous && pass < MostPasses && Vectors.MaxAbs(step) > 0) continue;

            // The step is added before rounding: the intercept can be a tiny difference of the terms.
            estimate.Intercept = intercept.Plus(new(Intercept(z, step).Value), default).Value;
            (estimate.Deviance, estimate.Iterations) = (Math.Max(0, squares), pass);
            estimate.Converged = change <= Acceptable * Math.Max(size, z.Lead > 0 ? factor.Length(0) * Math.Abs(solution[0]) : 0);
            return;
        }
    }

    /// <summary>The intercept of X that coefficients of Z imply.</summary>
    public static DoubleDouble Intercept(in KeptColumns z, ReadOnlySpan<double> solution)
    {
        if (z.Lead == 0) return default;
        var sum = DoubleDouble.Of(solution[0]);
        for (int k = 0; k < z.Kept.Length; k++) sum = sum.PlusProduct(new(-z.Shifts[z.Kept[k]]), new Vector<double>(solution[1 + k]));
        return sum.Normalized();
    }

    /// <summary>Writes ZᵀWr and returns rᵀWr.</summary>
    [MethodImpl(Hot)]
    private static double Gradient(
        KeptColumns z, ColumnMatrix x, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, DoubleDouble intercept, ReadOnlySpan<double> solution,
        Span<double> gradient, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        var runs = new RowLanes(x.Rows, RowBatches.UsualRows);
        var batches = new RowBatches(new(x, new(z.Kept, [])) { WithOnes = z.Lead > 0 }, workspace);
        int lanes = runs.Count, size = z.Size;
        Span<DoubleDouble> sums = workspace.Take<DoubleDouble>(lanes * (size + 1));
        sums.Clear();
        runs.Run(new ResidualJob(z, batches, y, weights, intercept, solution, sums), workspace);
        DoubleDouble ofOnes = default;
        for (int j = 0; ; j++)
        {
            DoubleDouble across = default, total = default;
            for (int lane = 0; lane < lanes; lane++) across = across.Plus(sums[(lane * (size + 1)) + j].High, sums[(lane * (size + 1)) + j].Low);
            for (int i = 0; i < Width; i++) total = total.Plus(new(across.High[i]), new(across.Low[i]));
            if (j == size) return total.Value;
            if (j < z.Lead) ofOnes = total.Normalized();
            gradient[j] = j < z.Lead ? total.Value : total.PlusProduct(new(-z.Shifts[z.Kept[j - z.Lead]]), ofOnes).Value;
        }
    }

    private readonly ref struct ResidualJob(
        KeptColumns z, RowBatches batches, ReadOnlySpan<double> y, ReadOnlySpan<double> weights, DoubleDouble intercept, ReadOnlySpan<double> solution,
        Span<DoubleDouble> sums) : IRowJob
    {
        private readonly KeptColumns _z = z;
        private readonly RowBatches _batches = batches;
        private readonly ReadOnlySpan<double> _y = y;
        private readonly ReadOnlySpan<double> _weights = weights;
        private readonly ReadOnlySpan<double> _solution = solution;
        private readonly Span<DoubleDouble> _sums = sums;

        [MethodImpl(Hot)]
        public void Run(int lane, int top, int count, Workspace workspace)
        {
            int size = _z.Size, vectors = (count + Width - 1) / Width;
            RowBatch batch = _batches.Read(top, count, workspace);
            ReadOnlySpan<int> dense = _batches.DensePositions;
            Span<double> y = workspace.Zeros(vectors * Width), low = workspace.Zeros(y.Length), weights = workspace.Zeros(y.Length);
            Span<DoubleDouble> residuals = workspace.Take<DoubleDouble>(vectors), sums = _sums.Slice(lane * (size + 1), size + 1);
            _y.Slice(top, count).CopyTo(y);
            if (_weights.IsEmpty) weights[..count].Fill(1);
            else _weights.Slice(top, count).CopyTo(weights);

            if (_batches.HasLists) SubtractListed(batch, y, low);
            for (int i = 0; i < vectors; i++)
                residuals[i] = new DoubleDouble(Load(ref y[0], i * Width), Load(ref low[0], i * Width)).Plus(-intercept.High, -intercept.Low);
            for (int d = 0; d < dense.Length - _z.Lead; d++) Subtract(ref batch.Dense.At(0, d), _solution[_z.Lead + dense[d]], residuals);
            for (int i = 0; i < vectors; i++)
            {
                DoubleDouble residual = residuals[i].Normalized();
                residuals[i] = default(DoubleDouble).PlusProduct(Load(ref weights[0], i * Width), residual);
                sums[size] = sums[size].PlusProduct(residual.High, residuals[i].High);
            }

            for (int d = 0; d < dense.Length; d++) AddProducts(ref batch.Dense.At(0, d), residuals, ref sums[_z.AtPosition(dense[d])]);
            if (_batches.HasLists) AddListed(batch, residuals, sums[_z.Lead..]);
        }

        [MethodImpl(Hot)]
        private void SubtractListed(in RowBatch batch, Span<double> high, Span<double> low)
        {
            for (int i = 0; i < batch.Rows; i++)
            {
                ReadOnlySpan<int> positions = batch.Positions(i);
                ReadOnlySpan<double> values = batch.Values(i);
                var rest = DoubleDouble.Of(high[i]);
                for (int e = 0; e < positions.Length; e++) rest = rest.PlusProduct(new(values[e]), new Vector<double>(-_solution[_z.Lead + positions[e]]));
                (high[i], low[i]) = (rest.High[0], rest.Low[0]);
            }
        }

        /// <summary>An entry is spread evenly over the lanes, whose number is a power of two.</summary>
        [MethodImpl(Hot)]
        private static void AddListed(in RowBatch batch, ReadOnlySpan<DoubleDouble> residuals, Span<DoubleDouble> sums)
        {
            for (int i = 0; i < batch.Rows; i++)
            {
                ReadOnlySpan<int> positions = batch.Positions(i);
                ReadOnlySpan<double> values = batch.Values(i);
                var share = DoubleDouble.Of(residuals[i / Width].High[i % Width] / Width, residuals[i / Width].Low[i % Width] / Width);
                for (int e = 0; e < positions.Length; e++) sums[positions[e]] = sums[positions[e]].PlusProduct(new(values[e]), share);
            }
        }

        [MethodImpl(Hot)]
        private static void Subtract(ref double column, double coefficient, Span<DoubleDouble> residuals)
        {
            var factor = new Vector<double>(-coefficient);
            for (int i = 0; i < residuals.Length; i++) residuals[i] = residuals[i].PlusProduct(Load(ref column, (nint)i * Width), factor);
        }

        [MethodImpl(Hot)]
        private static void AddProducts(ref double column, ReadOnlySpan<DoubleDouble> residuals, ref DoubleDouble total)
        {
            DoubleDouble sum = total;
            for (int i = 0; i < residuals.Length; i++) sum = sum.PlusProduct(Load(ref column, (nint)i * Width), residuals[i]);
            total = sum;
        }
    }
}
