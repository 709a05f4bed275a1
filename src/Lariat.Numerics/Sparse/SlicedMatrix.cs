using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Lariat.Numerics;

/// <summary>
/// A sparse matrix in single precision, for many products with vectors (sliced ELLPACK). Its lines are sorted by length and stored
/// eight abreast, so a product has no short loops to mispredict, and writes each result once. The buffers are reused.
/// </summary>
internal sealed class SlicedMatrix
{
    private const int Lanes = 8;
    private const int EntriesPerPiece = 1 << 18;

    private int[] _order = [];
    private int[] _sliceStarts = [];
    private int[] _lineStarts = [];
    private int[] _cursors = [];
    private int[] _indices = [];
    private float[] _values = [];
    private int _lines;
    private int _width;

    private int Slices => (_lines + Lanes - 1) / Lanes;

    /// <summary>Makes room for lines of at most these lengths, whose indices are below a width. They start empty.</summary>
    [MethodImpl(Simd.Hot)]
    public void Plan(ReadOnlySpan<int> lengths, int width, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (_lines, _width) = (lengths.Length, width);
        Buffers.Reserve(ref _order, _lines);
        Buffers.Reserve(ref _sliceStarts, Slices + 1);
        Buffers.Reserve(ref _lineStarts, _lines);
        Buffers.Reserve(ref _cursors, _lines);
        int longest = 0, room = 0;
        foreach (int length in lengths) longest = Math.Max(longest, length);
        Span<int> places = workspace.Take<int>(longest + 2), order = _order;
        places.Clear();
        foreach (int length in lengths) places[longest - length + 1]++;
        for (int k = 1; k < places.Length; k++) places[k] += places[k - 1];
        for (int line = 0; line < lengths.Length; line++) order[places[longest - lengths[line]]++] = line;
        for (int slice = 0; slice < Slices; slice++)
        {
            _sliceStarts[slice] = room;
            for (int rank = slice * Lanes; rank < Math.Min(_lines, (slice + 1) * Lanes); rank++) _lineStarts[order[rank]] = room + (rank % Lanes);
            room = checked(room + (Lanes * lengths[order[slice * Lanes]]));
        }

        _sliceStarts[Slices] = room;
        _lineStarts.AsSpan(0, _lines).CopyTo(_cursors);
        Buffers.Reserve(ref _indices, room);
        Buffers.Reserve(ref _values, room);
        _indices.AsSpan(0, room).Clear();
        _values.AsSpan(0, room).Clear();
    }

    /// <summary>Writes every line, each from a run of the indices and the values.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetLines(ReadOnlySpan<int> starts, ReadOnlySpan<int> lengths, ReadOnlySpan<int> indices, ReadOnlySpan<float> values)
    {
        Span<int> allIndices = _indices, cursors = _cursors;
        Span<float> allValues = _values;
        if (indices.ContainsAnyExceptInRange(0, _width - 1)) throw new ArgumentOutOfRangeException(nameof(indices));
        for (int line = 0; line < starts.Length; line++)
        {
            int at = cursors[line];
            for (int e = starts[line], end = e + lengths[line]; e < end; e++, at += Lanes) (allIndices[at], allValues[at]) = (indices[e], values[e]);
            cursors[line] = at;
        }
    }

    /// <summary>Writes the transpose of such lines.</summary>
    [MethodImpl(Simd.Hot)]
    public void SetAcross(ReadOnlySpan<int> starts, ReadOnlySpan<int> lengths, ReadOnlySpan<int> indices, ReadOnlySpan<float> values)
    {
        Span<int> allIndices = _indices, cursors = _cursors;
        Span<float> allValues = _values;
        Guard.Size(starts.Length, _width);
        for (int index = 0; index < starts.Length; index++)
        {
            for (int e = starts[index], end = e + lengths[index]; e < end; e++)
            {
                int line = indices[e], at = cursors[line];
                (allIndices[at], allValues[at], cursors[line]) = (index, values[e], at + Lanes);
            }
        }
    }

    /// <summary>result ← result + factor·(one line), in double precision.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddLine(int line, double factor, Span<double> result)
    {
        for (int at = _lineStarts[line]; at < _cursors[line]; at += Lanes) result[_indices[at]] += factor * _values[at];
    }

    /// <summary>Writes each line's product with a vector, or that of its squared entries.</summary>
    [MethodImpl(Simd.Hot)]
    public void Multiply(ReadOnlySpan<double> vector, Span<double> products, Workspace workspace, bool squared = false)
    {
        using Workspace.Frame frame = workspace.Enter();
        Guard.Size(vector.Length, _width);
        Guard.Size(products.Length, _lines);

        // Scaling keeps the entries within the range of a float.
        double size = Vectors.MaxAbs(vector);
        Span<float> narrow = workspace.Take<float>(_width);
        Widening.Narrow(size > 1e-300 ? 1 / size : 0, vector, narrow);
        var job = new SliceJob(this, narrow, size, squared, products, Math.Clamp(_sliceStarts[Slices] / EntriesPerPiece, 1, RowLanes.MostLanes));
        workspace.Run(job.Pieces, ref job);
    }

    [MethodImpl(Simd.Hot)]
    private void MultiplySlices(int first, int end, ReadOnlySpan<float> vector, double scale, bool squared, Span<double> products)
    {
        ReadOnlySpan<int> starts = _sliceStarts, order = _order.AsSpan(0, _lines);
        ref float source = ref MemoryMarshal.GetReference(vector), values = ref MemoryMarshal.GetArrayDataReference(_values);
        ref int indices = ref MemoryMarshal.GetArrayDataReference(_indices);
        Span<float> sums = stackalloc float[Lanes];
        for (int slice = first; slice < end; slice++)
        {
            Vector128<float> low = default, high = default;
            for (nint at = starts[slice], stop = starts[slice + 1]; at < stop; at += Lanes)
            {
                Vector128<float> lower = Vector128.LoadUnsafe(ref values, (nuint)at), upper = Vector128.LoadUnsafe(ref values, (nuint)at + 4);
                if (squared) (lower, upper) = (lower * lower, upper * upper);
                low = Vector128.MultiplyAddEstimate(Pick(ref source, ref Unsafe.Add(ref indices, at)), lower, low);
                high = Vector128.MultiplyAddEstimate(Pick(ref source, ref Unsafe.Add(ref indices, at + 4)), upper, high);
            }

            low.StoreUnsafe(ref sums[0]);
            high.StoreUnsafe(ref sums[4]);
            ReadOnlySpan<int> lines = order.Slice(slice * Lanes, Math.Min(Lanes, order.Length - (slice * Lanes)));
            for (int lane = 0; lane < lines.Length; lane++) products[lines[lane]] = scale * sums[lane];
        }
    }

    /// <summary>Two indices come with each load, since loads are what a gather runs out of.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector128<float> Pick(ref float source, ref int indices)
    {
        ulong first = Unsafe.As<int, ulong>(ref indices), second = Unsafe.As<int, ulong>(ref Unsafe.Add(ref indices, 2));
        return Vector128.CreateScalarUnsafe(Unsafe.Add(ref source, (uint)first)).WithElement(1, Unsafe.Add(ref source, (nuint)(first >> 32)))
            .WithElement(2, Unsafe.Add(ref source, (uint)second)).WithElement(3, Unsafe.Add(ref source, (nuint)(second >> 32)));
    }

    private readonly ref struct SliceJob(SlicedMatrix matrix, ReadOnlySpan<float> vector, double scale, bool squared, Span<double> products, int pieces) : IJob
    {
        private readonly ReadOnlySpan<float> _vector = vector;
        private readonly Span<double> _products = products;

        public int Pieces => pieces;

        public void Run(int piece, Workspace workspace) => matrix.MultiplySlices(Boundary(piece), Boundary(piece + 1), _vector, scale, squared, _products);

        /// <summary>Pieces have about as many entries as each other.</summary>
        private int Boundary(int piece)
        {
            ReadOnlySpan<int> starts = matrix._sliceStarts.AsSpan(0, matrix.Slices + 1);
            if (piece == 0 || piece == pieces) return piece == 0 ? 0 : matrix.Slices;
            int found = starts.BinarySearch((int)((long)starts[^1] * piece / pieces));
            return found < 0 ? ~found : found;
        }
    }
}
