using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The columns behind a working set's slots, and every product with them, on the internal scale. The first slots are the
/// intercepts, one a class; each later slot is one column in one class, keyed as class × columns + column.
/// </summary>
internal sealed class WorkingColumns<TDesign, TLoss>(PathData data, TDesign design, ColumnScales scales, RowState<TLoss> rows) : IFactoredHessian
    where TDesign : struct, IDesign where TLoss : struct, ILoss
{
    private const int BlocksPerLane = 2;
    private const int MostLanes = 32;

    private int[] _keys = [];
    private int _count;

    // The slots after the intercepts, sorted by class and otherwise in order, with their columns.
    private int[] _slots = [];
    private int[] _columns = [];
    private double[] _inverseScales = [];
    private int[] _classStarts = [];

    // The same for the non-zero entries of the vector last gathered, in the data's units.
    private int[] _usedColumns = [];
    private double[] _coefficients = [];
    private int[] _usedStarts = [];

    public int ImageLength => rows.Length;

    /// <summary>By slot; an intercept's is meaningless.</summary>
    public ReadOnlySpan<int> Keys => _keys.AsSpan(0, _count);

    public void Clear(int expectedCount)
    {
        _count = data.Classes;
        Reserve(expectedCount);
        Buffers.Filled(ref _classStarts, data.Classes + 1, 0);
        Buffers.Filled(ref _usedStarts, data.Classes + 1, 0);
    }

    public void Add(ReadOnlySpan<int> keys, Workspace workspace)
    {
        Reserve(_count + keys.Length);
        keys.CopyTo(_keys.AsSpan(_count));
        _count += keys.Length;
        SortByClass(workspace);
    }

    /// <inheritdoc cref="WorkingSet.Keep"/>
    public void Keep(ReadOnlySpan<int> slots, Workspace workspace)
    {
        for (int i = 0; i < slots.Length; i++) _keys[i] = _keys[slots[i]];
        _count = slots.Length;
        SortByClass(workspace);
    }

    /// <summary>The loss and the pulls at the given values, in one pass over the rows.</summary>
    [MethodImpl(Simd.Hot)]
    public double Evaluate(ReadOnlySpan<double> values, Span<double> pulls, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        int size = Math.Min(design.RowsPerBlock(_count), data.Rows);
        MatrixSpan sums = workspace.Matrix(_count + 1, Math.Clamp(data.Rows / size / BlocksPerLane, 1, MostLanes));
        sums.Clear();
        Gather(values);
        var job = new LaneJob(this, values, size, sums);
        workspace.Run(sums.Columns, ref job);
        for (int lane = 1; lane < sums.Columns; lane++) Vectors.AddScaled(1, sums.Column(lane), sums.Column(0));
        Scatter(sums.Column(0)[.._count], 0, pulls);
        return sums[_count, 0];
    }

    public void AddImage(ReadOnlySpan<double> values, Span<double> image)
    {
        Gather(values);
        AddGathered(values, 0, data.Rows, image);
    }

    public void Weigh(ReadOnlySpan<double> image, Span<double> weighted) => rows.Weigh(image, weighted);

    public void Project(ReadOnlySpan<double> byRow, Span<double> products, Workspace workspace) => Project(byRow, 0, products, workspace);

    /// <summary>Writes the products of the slots from <paramref name="first"/> on, and leaves the others.</summary>
    public void Project(ReadOnlySpan<double> byRow, int first, Span<double> products, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sums = workspace.Zeros(_count);
        AddProducts(byRow, 0, data.Rows, first, sums);
        Scatter(sums, first, products);
    }

    public void Diagonal(Span<double> diagonal, Workspace workspace)
    {
        if (RowState<TLoss>.IsQuadratic)
        {
            diagonal.Fill(1);
            return;
        }

        using Workspace.Frame frame = workspace.Enter();
        Span<double> squares = workspace.Doubles(_count);
        for (int k = 0; k < data.Classes; k++)
        {
            Range all = From(k, 0);
            diagonal[k] = Vectors.Sum(rows.Curvature(k, k, workspace));
            design.Squares(_columns.AsSpan(all), scales.Centres, rows.Curvature(k, k, workspace), squares[all]);
        }

        for (int i = 0; i < _count - data.Classes; i++) diagonal[_slots[i]] = squares[i] * _inverseScales[i] * _inverseScales[i];
    }

    /// <summary>Fills in the rows and columns of the slots from <paramref name="first"/> on, at the frozen curvature.</summary>
    [MethodImpl(Simd.Hot)]
    public void ExtendHessian(int first, MatrixSpan hessian, Workspace workspace)
    {
        for (int k = 0; k < data.Classes; k++)
        {
            for (int other = 0; other < data.Classes; other++)
            {
                using Workspace.Frame frame = workspace.Enter();
                ReadOnlySpan<double> weights = rows.Curvature(k, other, workspace);
                double sign = k == other ? 1 : -1;
                Range left = From(other, 0), right = From(k, first);
                ReadOnlySpan<int> leftSlots = _slots.AsSpan(left), rightSlots = _slots.AsSpan(right);
                ReadOnlySpan<double> leftScales = _inverseScales.AsSpan(left), rightScales = _inverseScales.AsSpan(right);
                if (first == 0) hessian[other, k] = sign * Vectors.Sum(weights);

                Span<double> sums = workspace.Zeros(rightSlots.Length);
                design.Project(_columns.AsSpan(right), scales.Centres, 0, weights, sums);
                for (int j = 0; j < sums.Length; j++) hessian[other, rightSlots[j]] = hessian[rightSlots[j], other] = sign * sums[j] * rightScales[j];
                if (leftSlots.IsEmpty || rightSlots.IsEmpty || (first == 0 && other < k)) continue;

                MatrixSpan block = workspace.Matrix(leftSlots.Length, rightSlots.Length);
                design.Cross(_columns.AsSpan(left), _columns.AsSpan(right), scales.Centres, weights, block, workspace);
                for (int j = 0; j < rightSlots.Length; j++)
                {
                    for (int i = 0; i < leftSlots.Length; i++)
                        hessian.At(leftSlots[i], rightSlots[j]) = hessian.At(rightSlots[j],
                            leftSlots[i]) = sign * block.At(i, j) * (leftScales[i] * rightScales[j]);
                }
            }
        }
    }

    /// <summary>Adds one lane's share of the blocks of rows to its sums, of which the loss is the last.</summary>
    [MethodImpl(Simd.Hot)]
    private void EvaluateLane(ReadOnlySpan<double> values, int size, int lane, int lanes, Span<double> sums)
    {
        long blocks = ((data.Rows - 1) / size) + 1;
        for (long block = blocks * lane / lanes; block < blocks * (lane + 1) / lanes; block++)
        {
            int top = (int)block * size, count = Math.Min(size, data.Rows - top);
            rows.ResetLinks(top, count);
            AddGathered(values, top, count, rows.Links);
            sums[_count] += rows.Evaluate(top, count);
            AddProducts(rows.Residuals, top, count, 0, sums);
        }
    }

    /// <summary>The positions, in class order, of a class's slots from <paramref name="first"/> on.</summary>
    private Range From(int k, int first)
    {
        int end = _classStarts[k + 1], start = first <= data.Classes ? _classStarts[k] : end;
        while (start > _classStarts[k] && _slots[start - 1] >= first) start--;
        return start..end;
    }

    [MethodImpl(Simd.Hot)]
    private void Gather(ReadOnlySpan<double> values)
    {
        ReadOnlySpan<int> slots = _slots, columns = _columns;
        ReadOnlySpan<double> inverseScales = _inverseScales;
        Span<int> usedColumns = _usedColumns;
        Span<double> coefficients = _coefficients;
        for (int k = 0, used = 0; k < data.Classes; _usedStarts[++k] = used)
        {
            for (int i = _classStarts[k], end = _classStarts[k + 1]; i < end; i++)
            {
                double value = values[slots[i]];
                (usedColumns[used], coefficients[used]) = (columns[i], value * inverseScales[i]);
                used += BitConverter.DoubleToInt64Bits(value) << 1 != 0 ? 1 : 0;
            }
        }
    }

    private void AddGathered(ReadOnlySpan<double> intercepts, int top, int count, Span<double> image)
    {
        for (int k = 0; k < data.Classes; k++)
        {
            Span<double> block = image.Slice((k * rows.Stride) + top, count);
            Range used = _usedStarts[k].._usedStarts[k + 1];
            if (intercepts[k] != 0) Vectors.Add(intercepts[k], block, block);
            design.Combine(_usedColumns.AsSpan(used), scales.Centres, _coefficients.AsSpan(used), top, block);
        }
    }

    /// <summary>The sums are in class order, with the intercepts' last.</summary>
    private void AddProducts(ReadOnlySpan<double> byRow, int top, int count, int first, Span<double> sums)
    {
        for (int k = 0; k < data.Classes; k++)
        {
            ReadOnlySpan<double> block = byRow.Slice((k * rows.Stride) + top, count);
            Range wanted = From(k, first);
            sums[_count - data.Classes + k] += Vectors.Sum(block);
            design.Project(_columns.AsSpan(wanted), scales.Centres, top, block, sums[wanted]);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Scatter(ReadOnlySpan<double> sums, int first, Span<double> products)
    {
        if (first == 0) sums[^data.Classes..].CopyTo(products);
        ReadOnlySpan<int> slots = _slots.AsSpan(0, _count - data.Classes);
        for (int i = 0; i < slots.Length; i++)
        {
            if (slots[i] >= first) products[slots[i]] = sums[i] * _inverseScales[i];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void SortByClass(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ReadOnlySpan<int> keys = Keys[data.Classes..];
        Span<int> classes = workspace.Take<int>(keys.Length);
        for (int i = 0; i < keys.Length; i++) classes[i] = keys[i] / data.Columns;
        FoldPlan.SortByKey(classes, _classStarts.AsSpan(0, data.Classes + 1), _slots);
        for (int i = 0; i < keys.Length; i++)
        {
            _columns[i] = keys[_slots[i]] - (classes[_slots[i]] * data.Columns);
            _inverseScales[i] = scales.InverseScales[_columns[i]];
            _slots[i] += data.Classes;
        }
    }

    private void Reserve(int count)
    {
        Buffers.Reserve(ref _keys, count);
        Buffers.Reserve(ref _slots, count);
        Buffers.Reserve(ref _columns, count);
        Buffers.Reserve(ref _inverseScales, count);
        Buffers.Reserve(ref _usedColumns, count);
        Buffers.Reserve(ref _coefficients, count);
    }

    private readonly ref struct LaneJob(WorkingColumns<TDesign, TLoss> columns, ReadOnlySpan<double> values, int size, MatrixSpan sums) : IJob
    {
        private readonly ReadOnlySpan<double> _values = values;
        private readonly MatrixSpan _sums = sums;

        public void Run(int piece, Workspace workspace) => columns.EvaluateLane(_values, size, piece, _sums.Columns, _sums.Column(piece));
    }
}
