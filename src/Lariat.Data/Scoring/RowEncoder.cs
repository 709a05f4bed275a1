using System.Runtime.CompilerServices;

namespace Lariat.Data;

/// <summary>
/// Makes the entries of a design's row that need not be zero, so that a factor costs the same however many levels it has. There are always as many,
/// and each step writes to a fixed place, since a branch or a store that depended on a level would stall the processor.
/// </summary>
internal sealed class RowEncoder
{
    // The scratch memory holds a 1, then each variable's values or its level as an integer's bits, then the products that interactions need.
    private const int One = 0;

    private readonly Step[] _variables;
    private readonly (int Left, int Right)[] _products;
    private readonly (Factor[] Factors, Entry[] Entries)[] _runs;
    private readonly RowNumber[] _offsets;
    private readonly int _firstProduct;

    public RowEncoder(Design design, RowCompiler compiler)
    {
        Dictionary<Variable, int> starts = [];
        int size = One + 1;
        _variables = [.. design.Variables.Select(variable =>
        {
            int start = starts[variable] = size;
            size += variable.IsFactor ? 1 : variable.Suffixes.Count;
            return new Step(variable.Compile(compiler), variable.Shortcut(compiler), start, size - start, variable.IsFactor);
        })];
        _firstProduct = size;

        // Neighbouring terms without factors make one run.
        List<(int, int)> products = [];
        List<(Factor[] Factors, List<Entry> Entries)> runs = [];
        foreach ((Factor[] factors, List<Entry> entries) in design.Terms.Select(term => Plan(term, starts, products)))
        {
            if (factors is [] && runs is [.., ([], List<Entry> last)]) last.AddRange(entries);
            else runs.Add((factors, entries));
        }

        (_products, _runs) = ([.. products], [.. runs.Select(run => (run.Factors, run.Entries.ToArray()))]);
        (ScratchSize, Entries) = (size + products.Count, runs.Sum(run => run.Entries.Count));
        _offsets = Array.ConvertAll(design.Offsets, compiler.Finite);
    }

    public int ScratchSize { get; }

    public int Entries { get; }

    /// <summary>Fills the scratch memory. False if the row has no score.</summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    public bool TryEvaluate(ReadOnlySpan<Cell> row, Span<double> scratch)
    {
        scratch[One] = 1;
        foreach (ref readonly Step variable in _variables.AsSpan())
        {
            Span<double> values = scratch.Slice(variable.Start, variable.Count);
            if (variable.Shortcut is not null && variable.Shortcut.TryWrite(row, values)) continue;
            variable.Write(row, values);
            if (double.IsNaN(values[0])) return false;
            if (variable.IsFactor) values[0] = BitConverter.Int64BitsToDouble((int)values[0]);
        }

        for (int k = 0; k < _products.Length; k++) scratch[_firstProduct + k] = scratch[_products[k].Left] * scratch[_products[k].Right];
        return true;
    }

    /// <summary>Hands over the entries that the scratch memory stands for.</summary>
    [MethodImpl(Simd.Inline)]
    public TState Encode<TSink, TState>(ReadOnlySpan<double> scratch, TSink sink) where TSink : IEntrySink<TState>, allows ref struct where TState : struct
    {
        TState state = default;
        foreach ((Factor[] factors, Entry[] entries) in _runs)
        {
            if (factors.Length == 0)
            {
                foreach (Entry entry in entries) state = sink.Add(state, entry.Column, scratch[entry.Source]);
                continue;
            }

            // A baseline clears every bit of the mask, which leaves zeros in the term's first columns.
            (int shift, int mask) = (0, -1);
            foreach (Factor factor in factors)
            {
                int level = (int)BitConverter.DoubleToInt64Bits(scratch[factor.Source]) - factor.Skipped;
                (shift, mask) = (shift + (factor.Stride * level), mask & ~(level >> 31));
            }

            foreach (Entry entry in entries)
            {
                double value = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(scratch[entry.Source]) & mask);
                state = sink.Add(state, entry.Column + (shift & mask), value);
            }
        }

        return state;
    }

    [MethodImpl(Simd.Inline)]
    public double Offset(ReadOnlySpan<Cell> row)
    {
        double sum = 0;
        foreach (RowNumber offset in _offsets) sum += offset(row);
        return sum;
    }

    /// <summary>The first variable's columns change fastest, and the products are taken in the order that a table's are.</summary>
    private (Factor[] Factors, List<Entry> Entries) Plan(Term term, Dictionary<Variable, int> starts, List<(int, int)> products)
    {
        (List<Factor> factors, List<Entry> entries, int stride) = ([], [new(term.FirstColumn, One)], 1);
        foreach ((Variable Variable, bool DropsBaseline) part in term.Parts)
        {
            int start = starts[part.Variable], width = Term.Width(part);
            if (part.Variable.IsFactor) factors.Add(new(start, stride, part.DropsBaseline ? 1 : 0));
            else entries = [.. Enumerable.Range(0, width).SelectMany(own =>
                entries.Select(entry => new Entry(entry.Column + (stride * own), Times(entry.Source, start + own))))];
            stride *= width;
        }

        return ([.. factors], entries);

        int Times(int left, int right)
        {
            if (left == One) return right;
            products.Add((left, right));
            return _firstProduct + products.Count - 1;
        }
    }

    private readonly record struct Step(RowWriter Write, Shortcut? Shortcut, int Start, int Count, bool IsFactor);

    private readonly record struct Factor(int Source, int Stride, int Skipped);

    /// <summary>The column is that of the first level of each of the term's factors.</summary>
    private readonly record struct Entry(int Column, int Source);
}
