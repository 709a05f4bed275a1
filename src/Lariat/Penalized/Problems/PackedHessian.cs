using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>
/// The sparse columns of a working set, copied together by rows and by columns in single precision, which makes a step of conjugate
/// gradients about three times cheaper. Steps need no more; the pulls that certify a point come from the data, in double.
/// </summary>
internal sealed class PackedHessian(PathData data, ColumnScales scales, RowState rows, SlotColumns slots, WorkingColumns exact) : IFactoredHessian
{
    /// <summary>The most that steps in single precision can be trusted to cut a violation by.</summary>
    public const double Reach = 1e-5;

    // On the internal scale an entry is at most about 1/√weight, which must be far from overflowing a float.
    private const double LeastWeight = 1e-30;

    private readonly SlicedMatrix _byRows = new();
    private readonly SlicedMatrix _bySlots = new();

    // By slot: what a value of 1 adds to every row of the slot's class, and that class.
    private double[] _levels = [];
    private int[] _classes = [];
    private bool? _isPacked;

    public int ImageLength => rows.Length;

    public void Forget() => _isPacked = null;

    /// <summary>Packs the present slots, unless that has been done. False if too many of their columns are not sparse.</summary>
    public bool TryPack(Workspace workspace) => _isPacked ??= Pack(workspace);

    [MethodImpl(Simd.Hot)]
    public void SetImage(ReadOnlySpan<double> values, Span<double> image, Workspace workspace)
    {
        _byRows.Multiply(values, image, workspace);
        AddLevels(values, image);
    }

    [MethodImpl(Simd.Hot)]
    public void AddImage(ReadOnlySpan<double> values, Span<double> image, Workspace workspace)
    {
        for (int slot = 0; slot < values.Length; slot++)
        {
            if (values[slot] != 0) _bySlots.AddLine(slot, values[slot], image);
        }

        AddLevels(values, image);
    }

    public void Weigh(ReadOnlySpan<double> image, Span<double> weighted, Workspace workspace) => rows.Weigh(image, weighted, workspace);

    [MethodImpl(Simd.Hot)]
    public void Project(ReadOnlySpan<double> byRow, Span<double> products, Workspace workspace)
    {
        _bySlots.Multiply(byRow, products, workspace);
        using Workspace.Frame frame = workspace.Enter();
        Span<double> totals = Totals(byRow, workspace);
        if (data.Classes == 1) Vectors.AddScaled(totals[0], _levels.AsSpan(0, products.Length), products);
        else for (int slot = 0; slot < products.Length; slot++) products[slot] += _levels[slot] * totals[_classes[slot]];
    }

    [MethodImpl(Simd.Hot)]
    public void Diagonal(Span<double> diagonal, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<double> sums = workspace.Doubles(diagonal.Length), totals = Totals(rows.Curvatures, workspace);
        _bySlots.Multiply(rows.Curvatures, diagonal, workspace, squared: true);
        _bySlots.Multiply(rows.Curvatures, sums, workspace);
        for (int slot = 0; slot < diagonal.Length; slot++)
            diagonal[slot] = double.MaxNative(diagonal[slot] + (_levels[slot] * ((2 * sums[slot]) + (_levels[slot] * totals[_classes[slot]]))),
                1e-6 * diagonal[slot]);
    }

    private Span<double> Totals(ReadOnlySpan<double> byRow, Workspace workspace)
    {
        Span<double> totals = workspace.Doubles(data.Classes);
        for (int k = 0; k < totals.Length; k++) totals[k] = Vectors.Sum(byRow.Slice(k * rows.Stride, data.Rows));
        return totals;
    }

    [MethodImpl(Simd.Hot)]
    private void AddLevels(ReadOnlySpan<double> values, Span<double> image)
    {
        for (int k = 0; k < data.Classes; k++)
        {
            double level = data.Classes == 1 ? Vectors.Dot(values, _levels.AsSpan(0, values.Length)) : values[k];
            foreach (int slot in data.Classes == 1 ? [] : slots.Slots[slots.Of(k)]) level += values[slot] * _levels[slot];
            Vectors.Add(level, image.Slice(k * rows.Stride, data.Rows), image.Slice(k * rows.Stride, data.Rows));
        }
    }

    [MethodImpl(Simd.Hot)]
    private bool Pack(Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        ChosenColumns chosen = scales.Chosen(slots.Columns);
        double unlisted = 0;
        for (int place = 0; place < chosen.Count; place++) unlisted += chosen.Shift(place) == 0 && data.X.IsListed(chosen.Columns[place]) ? 0 : data.Rows;
        double room = exact.Entries + unlisted + 1;
        if (2 * unlisted > exact.Entries || room > Array.MaxLength / 4) return false;

        Span<int> starts = workspace.Take<int>(slots.Count), lengths = workspace.Take<int>(slots.Count);
        Span<int> indices = workspace.Take<int>((int)room);
        Span<float> values = workspace.Take<float>((int)room);
        ReadOnlySpan<double> weights = rows.Weights;
        foreach (double weight in weights)
        {
            if (weight is > 0 and < LeastWeight) return false;
        }

        Buffers.Reserve(ref _levels, slots.Count);
        Buffers.Reserve(ref _classes, slots.Count);
        bool hasIdleRows = weights.Contains(0);
        ReadOnlySpan<int> bySlot = slots.Slots;
        ReadOnlySpan<double> inverseScales = slots.InverseScales, remainders = slots.Remainders;
        int used = 0;
        for (int k = 0; k < data.Classes; k++)
        {
            (_levels[k], _classes[k], starts[k], lengths[k]) = (1, k, 0, 0);
            for (int place = slots.Of(k).Start.Value, end = slots.Of(k).End.Value, top = k * rows.Stride; place < end; place++)
            {
                int slot = bySlot[place];
                double inverse = inverseScales[place];
                int listed = data.X.List(chosen.Columns[place], chosen.Shift(place), inverse, indices[used..], values[used..], workspace);
                if (hasIdleRows) listed = KeepWeighted(indices.Slice(used, listed), values.Slice(used, listed), weights);
                for (int e = used; top > 0 && e < used + listed; e++) indices[e] += top;
                (_levels[slot], _classes[slot], starts[slot], lengths[slot]) = (-remainders[place] * inverse, k, used, listed);
                used += listed;
            }
        }

        _bySlots.Load(starts, lengths, indices[..used], values, rows.Length, workspace);
        _byRows.LoadTransposed(starts, lengths, indices[..used], values, rows.Length, workspace);
        return true;
    }

    [MethodImpl(Simd.Hot)]
    private static int KeepWeighted(Span<int> rows, Span<float> values, ReadOnlySpan<double> weights)
    {
        int kept = 0;
        for (int e = 0; e < rows.Length; e++)
        {
            if (weights[rows[e]] > 0) (rows[kept], values[kept++]) = (rows[e], values[e]);
        }

        return kept;
    }
}
