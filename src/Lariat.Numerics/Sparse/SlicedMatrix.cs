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

    // By line: its place in the order of lengths, and its length.
    private int[] _ranks = [];
    private int[] _lengths = [];
    private int[] _sliceStarts = [];
    private int[] _indices = [];
    private float[] _values = [];
    private int _lines;
    private int _width;

    private int Slices => (_lines + Lanes - 1) / Lanes;

    /// <summary>Takes each line from a run of the indices, which must be below a width, and of the values.</summary>
    [MethodImpl(Simd.Hot)]
    public void Load(ReadOnlySpan<int> starts, ReadOnlySpan<int> lengths, ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int width, Workspace workspace)
    {
        if (indices.ContainsAnyExceptInRange(0, width - 1)) throw new ArgumentOutOfRangeException(nameof(indices));
        Plan(lengths, width, workspace);
        Span<int> allIndices = _indices;
        Span<float> allValues = _values;
        for (int line = 0; line < starts.Length; line++)
        {
            for (int e = starts[line], end = e + lengths[line], at = LineStart(line); e < end; e++, at += Lanes)
            {
                allIndices[at] = indices[e];
                allValues[at] = values[e];
            }
        }
    }

    /// <summary>Takes the transpose of such lines, whose runs must cover all the entries.</summary>
    [MethodImpl(Simd.Hot)]
    public void LoadTransposed(
        ReadOnlySpan<int> starts, ReadOnlySpan<int> lengths, ReadOnlySpan<int> indices, ReadOnlySpan<float> values, int width, Workspace workspace)
    {
        // Each loop has one look-up that a store depends on, two entries at a time: a load may have to wait for the address of an earlier store.
        using Workspace.Frame frame = workspace.Enter();
        Span<int> counts = workspace.Take<int>(width), places = workspace.Take<int>(indices.Length), owners = workspace.Take<int>(indices.Length);
        counts.Clear();
        for (int e = 0; e < indices.Length; e += 2)
        {
            int next = Math.Min(e + 1, indices.Length - 1), first = indices[e], second = indices[next];
            places[e] = counts[first]++;
            if (next > e) places[next] = counts[second]++;
        }

        Plan(counts, starts.Length, workspace);
        for (int line = 0; line < width; line++) counts[line] = LineStart(line);
        for (int e = 0; e < indices.Length; e++) places[e] = counts[indices[e]] + (Lanes * places[e]);
        for (int owner = 0; owner < starts.Length; owner++) owners.Slice(starts[owner], lengths[owner]).Fill(owner);
        Span<int> allIndices = _indices;
        Span<float> allValues = _values;
        for (int e = 0; e < indices.Length; e += 2)
        {
            int next = Math.Min(e + 1, indices.Length - 1), first = places[e], second = places[next];
            (allIndices[first], allValues[first], allIndices[second], allValues[second]) = (owners[e], values[e], owners[next], values[next]);
        }
    }

    /// <summary>result ← result + factor·(one line), in double precision.</summary>
    [MethodImpl(Simd.Hot)]
    public void AddLine(int line, double factor, Span<double> result)
    {
        for (int at = LineStart(line), end = at + (Lanes * _lengths[line]); at < end; at += Lanes) result[_indices[at]] += factor * _values[at];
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
        Narrowing.Copy(size > 1e-300 ? 1 / size : 0, vector, narrow);
        Span<float> sums = workspace.Take<float>(Slices * Lanes);
        var job = new SliceJob(this, narrow, squared, sums, Math.Clamp(_sliceStarts[Slices] / EntriesPerPiece, 1, RowLanes.MostLanes));
        workspace.Run(job.Pieces, ref job);
        ref float byRank = ref MemoryMarshal.GetReference(sums);
        ref int ranks = ref MemoryMarshal.GetArrayDataReference(_ranks);
        int line = 0;
        for (; line <= products.Length - 4; line += 4)
            (Vector256.WidenLower(Pick(ref byRank, ref Unsafe.Add(ref ranks, line)).ToVector256Unsafe()) * size).StoreUnsafe(ref products[line]);
        for (; line < products.Length; line++) products[line] = size * sums[_ranks[line]];
    }

    /// <summary>Makes room for lines of these lengths, filled with zeros.</summary>
    [MethodImpl(Simd.Hot)]
    private void Plan(ReadOnlySpan<int> lengths, int width, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        (_lines, _width) = (lengths.Length, width);
        Buffers.Reserve(ref _ranks, _lines);
        Buffers.Reserve(ref _lengths, _lines);
        Buffers.Reserve(ref _sliceStarts, Slices + 1);
        lengths.CopyTo(_lengths);
        int longest = 0, room = 0;
        foreach (int length in lengths) longest = Math.Max(longest, length);
        Span<int> places = workspace.Take<int>(longest + 2), ranks = _ranks;
        places.Clear();
        foreach (int length in lengths) places[longest - length + 1]++;
        for (int k = 1; k < places.Length; k++) places[k] += places[k - 1];
        for (int line = 0; line < lengths.Length; line++) ranks[line] = places[longest - lengths[line]]++;
        for (int slice = 0, shortfall = 0; slice < Slices; slice++)
        {
            while (places[shortfall] <= slice * Lanes) shortfall++;
            _sliceStarts[slice] = room;
            room = checked(room + (Lanes * (longest - shortfall)));
        }

        _sliceStarts[Slices] = room;
        Buffers.Reserve(ref _indices, room);
        Buffers.Reserve(ref _values, room);
        _indices.AsSpan(0, room).Clear();
        _values.AsSpan(0, room).Clear();
    }

    [MethodImpl(Simd.Inline)]
    private int LineStart(int line) => _sliceStarts[(uint)_ranks[line] / Lanes] + (_ranks[line] & (Lanes - 1));

    [MethodImpl(Simd.Hot)]
    private void MultiplySlices(int first, int end, ReadOnlySpan<float> vector, bool squared, Span<float> sums)
    {
        ReadOnlySpan<int> starts = _sliceStarts;
        ref float source = ref MemoryMarshal.GetReference(vector), values = ref MemoryMarshal.GetArrayDataReference(_values);
        ref int indices = ref MemoryMarshal.GetArrayDataReference(_indices);
        for (int slice = first; slice < end; slice++)
        {
            Vector128<float> low = default, high = default;
            for (nint at = starts[slice], stop = starts[slice + 1]; at < stop; at += Lanes)
            {
                Vector128<float> lower = Vector128.LoadUnsafe(ref values, (nuint)at), upper = Vector128.LoadUnsafe(ref values, (nuint)at + 4);
                if (squared) (lower, upper) = (lower * lower, upper * upper);
                low = Fused.MultiplyAdd(Pick(ref source, ref Unsafe.Add(ref indices, at)), lower, low);
                high = Fused.MultiplyAdd(Pick(ref source, ref Unsafe.Add(ref indices, at + 4)), upper, high);
            }

            low.StoreUnsafe(ref sums[slice * Lanes]);
            high.StoreUnsafe(ref sums[(slice * Lanes) + 4]);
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

    private readonly ref struct SliceJob(SlicedMatrix matrix, ReadOnlySpan<float> vector, bool squared, Span<float> sums, int pieces) : IJob
    {
        private readonly ReadOnlySpan<float> _vector = vector;
        private readonly Span<float> _sums = sums;

        public int Pieces => pieces;

        public void Run(int piece, Workspace workspace) => matrix.MultiplySlices(Boundary(piece), Boundary(piece + 1), _vector, squared, _sums);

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
