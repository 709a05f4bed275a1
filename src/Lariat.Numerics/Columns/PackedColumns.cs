using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// A matrix made ready for many passes: dense columns become contiguous, runs of them that hold only small integers become bytes, and
/// small factors are joined. Everything else is shared with the source. The buffers are reused from one matrix to the next.
/// </summary>
internal sealed class PackedColumns
{
    // A smaller block is in the cache as it is, and a shorter run would cost more in calls than it saves.
    private const int FewestEntries = 1 << 15;
    private const int FewestEntriesPerRun = 1 << 14;

    private readonly List<ColumnBlock> _spares = [];
    private int _used;

    [Flags]
    private enum Fits : byte
    {
        Neither = 0,
        Unsigned = 1,
        Signed = 2,
    }

    public ColumnMatrix Matrix { get; } = new();

    public ColumnMatrix Pack(ColumnMatrix source, Workspace workspace)
    {
        Matrix.Clear(source.Rows);
        _used = 0;
        for (ReadOnlySpan<ColumnBlock> rest = source.Blocks; !rest.IsEmpty;)
        {
            int count = Math.Max(1, JointFactors.Leading(rest));
            if (count == 1) rest[0].PackInto(this, workspace);
            else AddJoined(rest[..count]);
            rest = rest[count..];
        }

        return Matrix;
    }

    /// <summary>A block that the present matrix does not use yet.</summary>
    public TBlock Spare<TBlock>() where TBlock : ColumnBlock, new()
    {
        int found = _used;
        while (found < _spares.Count && _spares[found] is not TBlock) found++;
        if (found == _spares.Count) _spares.Add(new TBlock());
        (_spares[_used], _spares[found]) = (_spares[found], _spares[_used]);
        return (TBlock)_spares[_used++];
    }

    /// <summary>Adds a block whose columns are contiguous.</summary>
    public unsafe void AddNarrowed<T>(DenseBlock<T> block, Workspace workspace) where T : unmanaged
    {
        int done = 0;
        bool mayNarrow = sizeof(T) > 1 && (long)block.Rows * block.Columns >= FewestEntries;
        for (int start = 0, end; mayNarrow && start < block.Columns; start = Math.Max(end, start + 1))
        {
            Fits shared = Fits.Unsigned | Fits.Signed;
            for (end = start; end < block.Columns && (shared & Classify(block.Column(end))) is var narrowed and not Fits.Neither; end++) shared = narrowed;
            if ((long)(end - start) * block.Rows < FewestEntriesPerRun) continue;
            AddShared(block, done, start - done);
            if (shared.HasFlag(Fits.Unsigned)) AddBytes(block, start, end - start, Spare<DenseBlock<byte>>());
            else AddBytes(block, start, end - start, Spare<DenseBlock<sbyte>>());
            done = end;
            workspace.Cancellation.ThrowIfCancellationRequested();
        }

        if (done == 0) Matrix.Add(block);
        else AddShared(block, done, block.Columns - done);
    }

    [MethodImpl(Hot)]
    private static Fits Classify<T>(ReadOnlySpan<T> column) where T : unmanaged
    {
        // Most columns are ruled out by their first entry.
        if (!double.IsInteger(Widening.One(ref MemoryMarshal.GetReference(column), 0))) return Fits.Neither;

        // Adding 1.5·2⁵² and taking it off again rounds to a whole number.
        Vector<double> rounder = new(6755399441055744), least = default, greatest = default;
        ref T start = ref MemoryMarshal.GetReference(column);
        for (nint i = 0; i < column.Length;)
        {
            bool isWhole = i <= column.Length - Width;
            Vector<double> values = isWhole ? Widening.Lanes(ref start, i) : new(Widening.One(ref start, i));
            if (values + rounder - rounder != values) return Fits.Neither;
            least = Vector.MinNative(least, values);
            greatest = Vector.MaxNative(greatest, values);
            i += isWhole ? Width : 1;
        }

        double low = -Largest(-least), high = Largest(greatest);
        return (low >= 0 && high <= byte.MaxValue ? Fits.Unsigned : 0) | (low >= sbyte.MinValue && high <= sbyte.MaxValue ? Fits.Signed : 0);
    }

    private void AddJoined(ReadOnlySpan<ColumnBlock> factors)
    {
        JointFactors joined = Spare<JointFactors>();
        joined.Load(factors);
        Matrix.Add(joined);
    }

    private void AddShared<T>(DenseBlock<T> block, int start, int count) where T : unmanaged
    {
        if (count == 0) return;
        DenseBlock<T> part = Spare<DenseBlock<T>>();
        part.Share(block, start, count);
        Matrix.Add(part);
    }

    [MethodImpl(Hot)]
    private void AddBytes<T, TByte>(DenseBlock<T> block, int start, int count, DenseBlock<TByte> bytes) where T : unmanaged where TByte : unmanaged
    {
        Span<TByte> entries = bytes.Own(block.Rows, count);
        for (int j = 0; j < count; j++)
        {
            ref T from = ref MemoryMarshal.GetReference(block.Column(start + j));
            Span<TByte> to = entries.Slice(j * block.Rows, block.Rows);
            for (int i = 0; i < to.Length; i++) to[i] = Unsafe.BitCast<byte, TByte>((byte)double.ConvertToIntegerNative<int>(Widening.One(ref from, i)));
        }

        Matrix.Add(bytes);
    }
}
