using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>Every product with the columns of a working set, on the internal scale.</summary>
internal sealed class WorkingColumns(PathData data, WorkingSet set, ColumnScales scales, RowState rows, SlotColumns slots) : IFactoredHessian
{
    // With fewer columns, single precision gains nothing: a Hessian is bound by reading them, and a pass by the loss.
    private const int FewestForRough = 24;

    // The non-zero entries of the vector last gathered, by class and in the data's units, and the level that goes with each class.
    private int[] _usedColumns = [];
    private double[] _coefficients = [];
    private int[] _usedStarts = [];
    private double[] _levels = [];

    /// <summary>The parts of an evaluation. A run of rows takes them all while it is in the cache, unless the loss joins the rows.</summary>
    private enum Stages
    {
        All,
        Links,
        Pulls,
    }

    public int ImageLength => rows.Length;

    /// <summary>The same Hessian, for many steps on sparse columns.</summary>
    public PackedHessian Packed => field ??= new(data, scales, rows, slots, this);

    public PassMember Member { get; } = new(set, slots, scales, rows);

    /// <summary>The entries that a pass reads, as of the last <see cref="TakeStock()"/>, like the next two.</summary>
    public double Entries { get; private set; }

    /// <inheritdoc cref="ColumnMatrix.PassCost"/>
    public double PassCost { get; private set; }

    /// <summary>Whether there are many rows and sparse columns, each of which sees the curvature of only its own few rows.</summary>
    public bool AreLevels => data.IsTall && !data.X.IsDense;

    /// <summary>That of a whole Hessian, in the same units.</summary>
    public double HessianCost { get; private set; }

    /// <summary>
    /// Whether a Hessian in single precision would be quicker, and far from underflowing. Those of Cox and multinomial models cancel too much.
    /// </summary>
    public bool AllowsRoughHessian =>
        data.IsTall && data.X.IsDense && !rows.IsQuadratic && rows.Partial is null && data.Classes == 1 && slots.Count >= FewestForRough
        && Vectors.MaxAbs(slots.InverseScales) < 1e9 * Math.Sqrt(rows.Stiffness);

    public bool AllowsRoughPass => data.IsSteeredBySketch && slots.Count >= FewestForRough && Member.CanShift(data.Sketch.Means);

    /// <summary>Takes stock after the slots have changed.</summary>
    [MethodImpl(Simd.Hot)]
    public void TakeStock()
    {
        Packed.Forget();
        (Entries, PassCost, HessianCost) = (0, 0, 0);
        for (int k = 0; k < data.Classes; k++)
        {
            ReadOnlySpan<int> columns = slots.Columns[slots.Of(k)];
            Entries += data.X.Entries(columns);
            PassCost += data.X.PassCost(columns);
            HessianCost += data.Classes * GramMatrix.Cost(data.X, columns);
        }

        Buffers.Reserve(ref _usedColumns, Math.Max(slots.Count, ResidualProblem.ReservedSlots + data.Classes));
        Buffers.Reserve(ref _coefficients, _usedColumns.Length);
        Buffers.Sized(ref _usedStarts, data.Classes + 1);
        Buffers.Sized(ref _levels, data.Classes);
    }

    /// <summary>Writes the pulls at the working set's values and returns the loss, in one pass over the rows: see <see cref="SharedPass"/>.</summary>
    [MethodImpl(Simd.Hot)]
    public double Evaluate(Workspace workspace, bool isRough = false)
    {
        // Once a column serves two classes on average, they gain by reading it together.
        if (isRough || (data.IsTall && data.X.IsDense && slots.Places >= 2 * data.Columns))
        {
            double loss = 0;
            SharedPass.Evaluate(data, [Member], isRough, new(ref loss), workspace);
            return loss;
        }

        using Workspace.Frame frame = workspace.Enter();
        int runRows = int.MaxValue;
        for (int k = 0; k < data.Classes; k++) runRows = Math.Min(runRows, data.X.RowsPerPass(slots.Columns[slots.Of(k)]));
        var lanes = new RowLanes(data.Rows, runRows);

        // By place, then each class's sum of residuals, then the loss.
        MatrixSpan sums = workspace.Matrix(slots.Count + 1, lanes.Count);
        sums.Clear();
        Gather(set.Value);
        if (rows.Partial is null)
        {
            lanes.Run(new RunJob(this, sums, Stages.All), workspace);
        }
        else
        {
            lanes.Run(new RunJob(this, sums, Stages.Links), workspace);
            sums[slots.Count, 0] = rows.EvaluateTogether(workspace);
            lanes.Run(new RunJob(this, sums, Stages.Pulls), workspace);
        }

        Span<double> total = RowLanes.Total(sums);
        for (int k = 0; k < data.Classes; k++) Scatter(k, total, total[slots.Places + k], set.Pull);
        return total[^1];
    }

    [MethodImpl(Simd.Hot)]
    public void AddImage(ReadOnlySpan<double> values, Span<double> image, Workspace workspace)
    {
        Gather(values);
        for (int k = 0; k < data.Classes; k++)
        {
            Span<double> own = image.Slice(k * rows.Stride, data.Rows);
            if (_levels[k] != 0) Vectors.Add(_levels[k], own, own);
            Passes.Combine(data.X, scales.Chosen(_usedColumns.AsSpan(Used(k))), _coefficients.AsSpan(Used(k)), own, workspace);
        }
    }

    public void SetImage(ReadOnlySpan<double> values, Span<double> image, Workspace workspace)
    {
        image.Clear();
        AddImage(values, image, workspace);
    }

    public void Weigh(ReadOnlySpan<double> image, Span<double> weighted, Workspace workspace) => rows.Weigh(image, weighted, workspace);

    [MethodImpl(Simd.Hot)]
    public void Project(ReadOnlySpan<double> byRow, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sums = workspace.Doubles(slots.Places);
        for (int k = 0; k < data.Classes; k++)
        {
            ReadOnlySpan<double> own = byRow.Slice(k * rows.Stride, data.Rows);
            Passes.Project(data.X, scales.Chosen(slots.Columns[slots.Of(k)]), own, sums[slots.Of(k)], workspace);
            Scatter(k, sums, Vectors.Sum(own), products);
        }
    }

    /// <summary>Writes the products of the slots from <paramref name="first"/> on, and leaves the others.</summary>
    [MethodImpl(Simd.Hot)]
    public void ProjectFrom(int first, ReadOnlySpan<double> byRow, Span<double> products, Workspace workspace)
    {
        for (int k = 0; k < data.Classes; k++)
        {
            using Workspace.Frame frame = workspace.Enter();
            ReadOnlySpan<int> wanted = slots.From(k, first, out ReadOnlySpan<int> columns, workspace);
            Span<double> sums = CentredSums(columns, byRow.Slice(k * rows.Stride, data.Rows), workspace);
            for (int i = 0; i < sums.Length; i++) products[wanted[i]] = sums[i] * scales.InverseScales[columns[i]];
        }
    }

    /// <summary>Nearly <see cref="Diagonal"/>, but for a factor of each slot's own, at half the cost.</summary>
    [MethodImpl(Simd.Hot)]
    public void Squares(Span<double> bySlot, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> squares = workspace.Doubles(slots.Places);
        for (int k = 0; k < data.Classes; k++)
        {
            bySlot[k] = Vectors.Sum(rows.Curvature(k, k, workspace));
            data.X.Squares(scales.Chosen(slots.Columns[slots.Of(k)]), rows.Curvature(k, k, workspace), squares[slots.Of(k)], workspace);
        }

        for (int place = 0; place < squares.Length; place++) bySlot[slots.Slots[place]] = squares[place];
    }

    [MethodImpl(Simd.Hot)]
    public void Diagonal(Span<double> diagonal, Workspace workspace)
    {
        diagonal.Fill(1);
        for (int k = 0; k < data.Classes && !rows.IsQuadratic; k++)
        {
            using Workspace.Frame frame = workspace.Enter();
            ReadOnlySpan<int> columns = slots.Columns[slots.Of(k)], own = slots.Slots[slots.Of(k)];
            ReadOnlySpan<double> weights = rows.Curvature(k, k, workspace), remainders = slots.Remainders[slots.Of(k)];
            ReadOnlySpan<double> inverseScales = slots.InverseScales[slots.Of(k)];
            Span<double> squares = workspace.Doubles(columns.Length);
            Span<double> sums = scales.HasRemainders ? CentredSums(columns, weights, workspace) : workspace.Zeros(columns.Length);
            data.X.Squares(scales.Chosen(columns), weights, squares, workspace);
            double total = diagonal[k] = Vectors.Sum(weights);
            for (int i = 0; i < own.Length; i++)
            {
                double centred = squares[i] - (remainders[i] * ((2 * sums[i]) + (remainders[i] * total)));
                diagonal[own[i]] = double.MaxNative(centred, 1e-12 * squares[i]) * inverseScales[i] * inverseScales[i];
            }
        }
    }

    /// <summary>Fills in the rows and columns of the slots from <paramref name="first"/> on, at the frozen curvature.</summary>
    public void ExtendHessian(int first, MatrixSpan hessian, Workspace workspace, bool isRough = false)
    {
        bool areApart = data.Classes > 1 && !rows.HasClassMeans;
        for (int j = 0; j < hessian.Columns && areApart; j++) hessian.Column(j)[(j < first ? first : 0)..].Clear();
        for (int k = 0; k < data.Classes; k++)
        {
            for (int other = 0; other < data.Classes; other++)
            {
                if (other == k || !areApart) ExtendHessian(first, other, k, hessian, isRough, workspace);
            }
        }
    }

    /// <summary>Every slot of one class, on the left, against the new slots of another.</summary>
    [MethodImpl(Simd.Hot)]
    private void ExtendHessian(int first, int leftClass, int rightClass, MatrixSpan hessian, bool isRough, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> rightSlots = slots.From(rightClass, first, out ReadOnlySpan<int> right, workspace);
        if (first > 0 && right.IsEmpty) return;
        ReadOnlySpan<int> leftSlots = slots.Slots[slots.Of(leftClass)], left = slots.Columns[slots.Of(leftClass)];
        ReadOnlySpan<double> weights = rows.Curvature(rightClass, leftClass, workspace), leftScales = slots.InverseScales[slots.Of(leftClass)];
        double sign = leftClass == rightClass ? 1 : -1, total = Vectors.Sum(weights);
        if (first == 0) hessian[leftClass, rightClass] = sign * total;
        Span<double> rightSums = CentredSums(right, weights, workspace);
        for (int j = 0; j < right.Length; j++)
            hessian[leftClass, rightSlots[j]] = hessian[rightSlots[j], leftClass] = sign * rightSums[j] * scales.InverseScales[right[j]];
        if (left.IsEmpty || right.IsEmpty || (first == 0 && leftClass < rightClass)) return;

        bool isSquare = first == 0 && leftClass == rightClass;
        MatrixSpan block = workspace.Matrix(left.Length, right.Length);
        GramMatrix.Cross(data.X, scales.Chosen(left), scales.Chosen(right), weights, block, workspace, isRough);

        // No shift of a column changes the Hessian of a partial likelihood.
        rows.Partial?.Curvature.Subtract(data.X, scales.Chosen(left), scales.Chosen(right), block, workspace);
        bool hasRemainders = scales.HasRemainders && rows.Partial is null;
        Span<double> leftSums = !hasRemainders ? [] : isSquare ? rightSums : CentredSums(left, weights, workspace);
        for (int j = 0; j < right.Length; j++)
        {
            Span<double> column = block.Column(j), target = hessian.Column(rightSlots[j]);
            double remainder = scales.Remainder(right[j]), scale = sign * scales.InverseScales[right[j]];
            if (hasRemainders)
            {
                Vectors.AddScaled(-remainder, leftSums, column);
                Vectors.AddScaled(-(rightSums[j] + (remainder * total)), slots.Remainders[slots.Of(leftClass)], column);
            }

            for (int i = 0; i < left.Length; i++) target[leftSlots[i]] = column[i] *= leftScales[i] * scale;
        }

        for (int i = 0; i < left.Length && !isSquare; i++)
        {
            Span<double> target = hessian.Column(leftSlots[i]);
            for (int j = 0; j < right.Length; j++) target[rightSlots[j]] = block.At(i, j);
        }
    }

    private Span<double> CentredSums(ReadOnlySpan<int> columns, ReadOnlySpan<double> byRow, Workspace workspace)
    {
        Span<double> sums = workspace.Doubles(columns.Length);
        if (!columns.IsEmpty) scales.Project(data.X, columns, byRow, sums, workspace);
        return sums;
    }

    private Range Used(int k) => _usedStarts[k].._usedStarts[k + 1];

    [MethodImpl(Simd.Hot)]
    private void EvaluateRun(int top, int count, Stages stages, Span<double> sums, Workspace workspace)
    {
        for (int k = 0; k < data.Classes && stages != Stages.Pulls; k++)
            data.X.Combine(scales.Chosen(_usedColumns.AsSpan(Used(k))), _coefficients.AsSpan(Used(k)), top,
                rows.ResetLinks(k, top, count, _levels[k]), workspace);
        if (stages == Stages.All) sums[^1] += rows.Evaluate(top, count);
        for (int k = 0; k < data.Classes && stages != Stages.Links; k++)
        {
            ReadOnlySpan<double> residuals = rows.Residuals.Slice((k * rows.Stride) + top, count);
            sums[slots.Places + k] += Vectors.Sum(residuals);
            data.X.Project(scales.Chosen(slots.Columns[slots.Of(k)]), top, residuals, sums[slots.Of(k)], workspace);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Gather(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> bySlot = slots.Slots, columns = slots.Columns;
        ReadOnlySpan<double> inverseScales = slots.InverseScales, remainders = slots.Remainders;
        Span<int> usedColumns = _usedColumns;
        Span<double> coefficients = _coefficients;
        for (int k = 0, used = 0; k < data.Classes; _usedStarts[++k] = used)
        {
            double level = values[k];
            for (int i = slots.Of(k).Start.Value, end = slots.Of(k).End.Value; i < end; i++)
            {
                double value = values[bySlot[i]], coefficient = value * inverseScales[i];
                (usedColumns[used], coefficients[used]) = (columns[i], coefficient);
                level -= coefficient * remainders[i];
                used += BitConverter.DoubleToInt64Bits(value) << 1 != 0 ? 1 : 0;
            }

            _levels[k] = level;
        }
    }

    /// <summary>Turns a class's sums by place, and that of the vector itself, into products by slot.</summary>
    [MethodImpl(Simd.Hot)]
    private void Scatter(int k, ReadOnlySpan<double> sums, double total, Span<double> products)
    {
        ReadOnlySpan<int> bySlot = slots.Slots;
        ReadOnlySpan<double> inverseScales = slots.InverseScales, remainders = slots.Remainders;
        products[k] = total;
        for (int i = slots.Of(k).Start.Value, end = slots.Of(k).End.Value; i < end; i++)
            products[bySlot[i]] = (sums[i] - (remainders[i] * total)) * inverseScales[i];
    }

    private readonly ref struct RunJob(WorkingColumns columns, MatrixSpan sums, Stages stages) : IRowJob
    {
        private readonly MatrixSpan _sums = sums;

        public void Run(int lane, int top, int count, Workspace workspace) => columns.EvaluateRun(top, count, stages, _sums.Column(lane), workspace);
    }
}
