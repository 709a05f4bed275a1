using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Lariat.Numerics.Simd;

namespace Lariat.Numerics;

/// <summary>
/// A factor's indicator columns, or their products with a number, as one code a row. A pass goes by rows through a table of the levels,
/// so it costs the same for one column as for all. The codes are the caller's, so every look-up is checked.
/// </summary>
internal sealed class FactorBlock : ScatteredBlock
{
    // Neighbouring rows of one level would wait for each other's sums, so they add to separate copies of a table that is small.
    private const int Copies = 4;
    private const int MostCopiedLevels = 1024;

    private readonly ReadOnlyMemory<int> _codes;
    private readonly ReadOnlyMemory<double> _values;

    public FactorBlock(ReadOnlyMemory<int> codes, int columns, ReadOnlyMemory<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(columns, 1 << 28);
        if (!values.IsEmpty) Guard.Size(values.Length, codes.Length);
        int bad = codes.Span.IndexOfAnyExceptInRange(-1, columns - 1);
        if (bad >= 0) throw new ArgumentException($"codes[{bad}] is {codes.Span[bad]}, but must be from -1 to {columns - 1}.", nameof(codes));
        (_codes, _values, Rows, Columns, AllEntries) = (codes, values, codes.Length, columns, codes.Length);
    }

    /// <summary>Empty for a factor alone.</summary>
    public ReadOnlySpan<double> Values => _values.Span;

    public ReadOnlySpan<int> Codes => _codes.Span;

    internal override int RowGranule => GranuleFor(Columns);

    /// <summary>Enough rows to pay for setting a table up.</summary>
    public static int GranuleFor(int levels) => (int)BitOperations.RoundUpToPowerOf2((uint)Math.Clamp(6L * levels, 1, 1 << 30));

    [MethodImpl(Hot)]
    public override void CountEntries(in ChosenRows rows, Span<int> counts)
    {
        foreach (ref int count in counts) count++;
    }

    public override void AppendEntries(in ChosenRows rows, ReadOnlySpan<int> positions, in RowBatch batch, Workspace workspace) =>
        batch.AppendCoded(rows.Pick(_codes.Span, workspace), _values.IsEmpty ? [] : rows.Pick(_values.Span, workspace), positions);

    internal override double Entries(ReadOnlySpan<int> columns, int first) => columns.IsEmpty ? 0 : Rows;

    [MethodImpl(Hot)]
    internal override void Read(int column, double shift, in ChosenRows rows, Span<double> destination)
    {
        ReadOnlySpan<int> codes = _codes.Span;
        ReadOnlySpan<double> values = _values.Span;
        for (int i = 0; i < rows.Count; i++) destination[i] = (codes[rows[i]] != column ? 0 : values.IsEmpty ? 1 : values[rows[i]]) - shift;
    }

    [MethodImpl(Hot)]
    internal override void AddToLanes(in DotLanes lanes, int first, int top, Workspace workspace)
    {
        ReadOnlySpan<int> codes = _codes.Span.Slice(top, lanes.Rows);
        ReadOnlySpan<double> values = _values.Span;
        for (int i = 0; i < codes.Length; i++)
        {
            if (codes[i] >= 0) lanes.AddEntry(i, first + codes[i], values.IsEmpty ? 1 : values[top + i]);
        }
    }

    internal override void CheckFinite(int first)
    {
        if (Vectors.IndexOfNonFinite(_values.Span) is >= 0 and int row) throw NotFinite(row, first + Math.Max(0, _codes.Span[row]), _values.Span[row]);
    }

    [MethodImpl(Hot)]
    protected override void Scatter(ReadOnlySpan<int> columns, int first, ReadOnlySpan<double> coefficients, int top, Span<double> rows, Workspace workspace)
    {
        Span<double> table = workspace.Zeros(Columns + 1);
        for (int k = 0; k < columns.Length; k++) table[columns[k] - first + 1] = coefficients[k];
        ReadOnlySpan<int> codes = _codes.Span.Slice(top, rows.Length);
        if (_values.IsEmpty) LookUp(codes, table, rows);
        else LookUp(codes, table, _values.Span.Slice(top, rows.Length), rows);
    }

    [MethodImpl(Hot)]
    protected override void Gather(
        ReadOnlySpan<int> columns, int first, int top, ReadOnlySpan<double> rows, bool squared, Span<double> sums, Workspace workspace)
    {
        if (!_values.IsEmpty)
        {
            Span<double> scaled = workspace.Doubles(rows.Length);
            Vectors.Multiply(rows, _values.Span.Slice(top, rows.Length), scaled);
            if (squared) Vectors.Multiply(scaled, _values.Span.Slice(top, rows.Length), scaled);
            rows = scaled;
        }

        Span<double> table = Tally(_codes.Span.Slice(top, rows.Length), rows, Columns + 1, workspace);
        for (int k = 0; k < columns.Length; k++) sums[k] = table[columns[k] - first + 1];
    }

    /// <summary>Sums the rows by their codes, from −1, into a table in the workspace's current scope.</summary>
    [MethodImpl(Hot)]
    public static Span<double> Tally(ReadOnlySpan<int> codes, ReadOnlySpan<double> rows, int length, Workspace workspace)
    {
        int step = length - 1 <= MostCopiedLevels ? length : 0;
        Span<double> tables = workspace.Zeros(length + ((Copies - 1) * step));
        Tally(codes, rows, tables, length, step);
        for (int copy = 1; copy < Copies && step > 0; copy++) Vectors.AddScaled(1, tables.Slice(copy * step, length), tables[..length]);
        return tables[..length];
    }

    /// <summary>Adds to each row its code's entry of a table that starts at −1.</summary>
    [MethodImpl(Hot)]
    public static void LookUp(ReadOnlySpan<int> codes, ReadOnlySpan<double> table, Span<double> rows)
    {
        ref double row = ref Start(rows);
        ref int code = ref MemoryMarshal.GetReference(codes);
        nint i = 0;
        for (; i <= codes.Length - 4; i += 4)
        {
            var picked = Vector256.Create(
                table[Unsafe.Add(ref code, i) + 1], table[Unsafe.Add(ref code, i + 1) + 1], table[Unsafe.Add(ref code, i + 2) + 1],
                table[Unsafe.Add(ref code, i + 3) + 1]);
            (Vector256.LoadUnsafe(ref row, (nuint)i) + picked).StoreUnsafe(ref row, (nuint)i);
        }

        for (; i < codes.Length; i++) At(ref row, i) += table[Unsafe.Add(ref code, i) + 1];
    }

    [MethodImpl(Hot)]
    private static void LookUp(ReadOnlySpan<int> codes, ReadOnlySpan<double> table, ReadOnlySpan<double> values, Span<double> rows)
    {
        ref double row = ref Start(rows), value = ref Start(values);
        for (int i = 0; i < codes.Length; i++) At(ref row, i) += table[codes[i] + 1] * At(ref value, i);
    }

    [MethodImpl(Hot)]
    private static void Tally(ReadOnlySpan<int> codes, ReadOnlySpan<double> rows, Span<double> tables, int length, int step)
    {
        Span<double> a = tables[..length], b = tables.Slice(step, length), c = tables.Slice(2 * step, length), d = tables.Slice(3 * step, length);
        ref int code = ref MemoryMarshal.GetReference(codes);
        ref double row = ref Start(rows);
        nint i = 0;
        for (; i <= codes.Length - Copies; i += Copies)
        {
            // Every load comes before the stores, since a processor may hold a load back until it knows where earlier stores go.
            ref double first = ref a[Unsafe.Add(ref code, i) + 1], second = ref b[Unsafe.Add(ref code, i + 1) + 1];
            ref double third = ref c[Unsafe.Add(ref code, i + 2) + 1], fourth = ref d[Unsafe.Add(ref code, i + 3) + 1];
            double one = At(ref row, i), two = At(ref row, i + 1), three = At(ref row, i + 2), four = At(ref row, i + 3);
            first += one;
            second += two;
            third += three;
            fourth += four;
        }

        for (; i < codes.Length; i++) a[Unsafe.Add(ref code, i) + 1] += At(ref row, i);
    }
}
