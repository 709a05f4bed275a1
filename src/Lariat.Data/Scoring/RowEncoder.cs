using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>Makes the entries of a design's row that need not be zero, so that a factor costs the same however many levels it has.</summary>
internal sealed class RowEncoder
{
    // Each variable writes its values, or its level, to a run of the scratch memory.
    private readonly (RowWriter Write, int Start, int Count)[] _variables;
    private readonly (int FirstColumn, Part[] Parts)[] _terms;
    private readonly RowNumber[] _offsets;

    public RowEncoder(Design design, RowCompiler compiler)
    {
        Dictionary<Variable, int> starts = [];
        _variables = [.. design.Variables.Select(variable =>
        {
            int start = starts[variable] = ScratchSize;
            ScratchSize += variable.IsFactor ? 1 : variable.Suffixes.Count;
            return (variable.Compile(compiler), start, ScratchSize - start);
        })];
        _terms = [.. design.Terms.Select(term => (term.FirstColumn, Array.ConvertAll(term.Parts, part =>
            new Part(starts[part.Variable], Term.Width(part), part.Variable.IsFactor, part.DropsBaseline ? 1 : 0))))];
        _offsets = Array.ConvertAll(design.Offsets, compiler.Finite);
        MostEntries = _terms.Sum(term => term.Parts.Aggregate(1, (entries, part) => part.IsFactor ? entries : entries * part.Width));
    }

    public int ScratchSize { get; private set; }

    public int MostEntries { get; }

    /// <summary>Writes the entries in the order of their columns, and returns their number; −1 if the row has no score.</summary>
    [MethodImpl(Simd.Hot)]
    public int Encode(ReadOnlySpan<Cell> row, Span<double> scratch, Span<int> columns, Span<double> values)
    {
        foreach ((RowWriter write, int start, int width) in _variables)
        {
            write(row, scratch.Slice(start, width));
            if (double.IsNaN(scratch[start])) return -1;
        }

        int count = 0;
        foreach ((int first, Part[] parts) in _terms) count += Expand(first, parts, scratch, columns[count..], values[count..]);
        return count;
    }

    public double Offset(ReadOnlySpan<Cell> row)
    {
        double sum = 0;
        foreach (RowNumber offset in _offsets) sum += offset(row);
        return sum;
    }

    /// <summary>The first variable's columns change fastest, and the products are taken in the order that a table's are.</summary>
    [MethodImpl(Simd.Inline)]
    private static int Expand(int first, Part[] parts, ReadOnlySpan<double> scratch, Span<int> columns, Span<double> values)
    {
        (int count, int stride) = (1, 1);
        (columns[0], values[0]) = (first, 1);
        foreach (Part part in parts)
        {
            if (part.IsFactor)
            {
                int level = (int)scratch[part.Start] - part.Skipped;
                if (level < 0) return 0;
                for (int k = 0; k < count; k++) columns[k] += stride * level;
            }
            else
            {
                // From the last down, since the first overwrites what the others read.
                for (int own = part.Width - 1; own >= 0; own--)
                {
                    for (int k = 0; k < count; k++) (columns[(own * count) + k], values[(own * count) + k]) = (columns[k] + (stride * own), values[k] * scratch[part.Start + own]);
                }

                count *= part.Width;
            }

            stride *= part.Width;
        }

        return count;
    }

    private readonly record struct Part(int Start, int Width, bool IsFactor, int Skipped);
}
