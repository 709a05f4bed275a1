using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>The columns of a design over some rows, each term stored as what it is: factors as codes, and a sparse file's columns sparsely.</summary>
internal sealed class ModelMatrix
{
    // A factor of up to this many columns is no cheaper as codes.
    private const int MostDenseLevels = 3;

    private readonly Lazy<Matrix> _dense;

    private ModelMatrix(ColumnMatrix blocks)
    {
        Blocks = blocks;
        _dense = new(() =>
        {
            Limits.CheckEntries(blocks.Rows, blocks.Columns, "Written out in full, the model matrix");
            var dense = new Matrix(blocks.Rows, blocks.Columns);
            blocks.CopyTo(dense);
            return dense;
        });
    }

    private enum Storage
    {
        Dense,
        Coded,
        Sparse,
    }

    public ColumnMatrix Blocks { get; }

    /// <summary>Made when it is first asked for, unless every column is dense already.</summary>
    public MatrixView View => Blocks.Doubles is { } only ? only.View : _dense.Value.View;

    public static ModelMatrix Build(Design design, Evaluator data)
    {
        var blocks = new ColumnMatrix();
        blocks.Clear(data.Rows);
        if (design.Numbered is { } numbered && data.Table.Sparse is { } file)
        {
            blocks.Add(file.Block(numbered.Kept, data.TableRows));
            return new(blocks);
        }

        Term[] terms = [.. design.Terms];
        for (int start = 0, end; start < terms.Length; start = end)
        {
            Storage storage = StorageOf(terms[start], data);
            for (end = start + 1; end < terms.Length && storage != Storage.Coded && StorageOf(terms[end], data) == storage;) end++;
            Term[] run = terms[start..end];
            blocks.Add(storage switch
            {
                Storage.Coded => Coded(run[0], data),
                Storage.Sparse => data.Table.Sparse!.Block(Array.ConvertAll(run, term => SparseColumns.IndexOf(PlainName(term)!) - 1), data.TableRows),
                _ => Dense(run, data),
            });
        }

        return new(blocks);
    }

    private static string? PlainName(Term term) => term.Parts is [(NumericVariable { Expression: Name name }, _)] ? name.Value : null;

    private static Storage StorageOf(Term term, Evaluator data) =>
        data.Table.Sparse is not null && PlainName(term) is { } name && SparseColumns.IndexOf(name) > 0 ? Storage.Sparse
        : term.Parts.Aggregate(1.0, (cells, part) => part.Variable.IsFactor ? cells * Term.Width(part) : cells) > MostDenseLevels ? Storage.Coded
        : Storage.Dense;

    private static ColumnBlock Dense(Term[] run, Evaluator data)
    {
        int rows = data.Rows, first = run[0].FirstColumn, columns = run.Sum(term => term.Columns);
        if (InPlace(run, data) is { } shared) return ColumnBlock.Dense(shared, rows, columns);
        Limits.CheckEntries(rows, columns, "The model matrix");
        double[] entries = GC.AllocateUninitializedArray<double>(rows * columns);
        foreach (Term term in run)
        {
            Dictionary<Variable, Func<int, ReadOnlyMemory<double>>> sources =
                term.Parts.ToDictionary(part => part.Variable, part => part.Variable.Columns(data));
            for (int j = 0; j < term.Columns; j++)
                Multiply(term, Array.ConvertAll(term.Factors(j), factor => sources[factor.Variable](factor.Column)),
                    entries.AsSpan((term.FirstColumn - first + j) * rows, rows), data);
        }

        return ColumnBlock.Dense(entries, rows, columns);
    }

    /// <summary>A row has one entry for each combination of the numeric variables' columns, in the cell that its levels name.</summary>
    private static ColumnBlock Coded(Term term, Evaluator data)
    {
        int[] cells = new int[data.Rows];
        List<(int Column, ReadOnlyMemory<double>[] Factors)> numeric = [(0, [])];
        int stride = 1;
        foreach ((Variable Variable, bool DropsBaseline) part in term.Parts)
        {
            if (part.Variable is CodedVariable factor)
            {
                int[] codes = factor.Codes(data);
                for (int i = 0, skipped = part.DropsBaseline ? 1 : 0; i < cells.Length; i++)
                    cells[i] = cells[i] < 0 || codes[i] < skipped ? -1 : cells[i] + (stride * (codes[i] - skipped));
            }
            else
            {
                Func<int, ReadOnlyMemory<double>> source = part.Variable.Columns(data);
                numeric = [.. Enumerable.Range(0, Term.Width(part)).SelectMany(own =>
                    numeric.Select(entry => (entry.Column + (stride * own), (ReadOnlyMemory<double>[])[.. entry.Factors, source(own)])))];
            }

            stride *= Term.Width(part);
        }

        if (numeric is [(_, [])]) return ColumnBlock.Factor(cells, term.Columns);
        Limits.CheckEntries(data.Rows, 2 * numeric.Count, term.Label);
        var values = new Matrix(data.Rows, numeric.Count);
        for (int k = 0; k < numeric.Count; k++) Multiply(term, numeric[k].Factors, values.Column(k), data);
        if (numeric.Count == 1) return ColumnBlock.Factor(cells, term.Columns, values.Data);

        (List<int> starts, List<int> columns, List<double> entries) = ([0], [], []);
        for (int i = 0; i < cells.Length; i++)
        {
            for (int k = 0; k < numeric.Count && cells[i] >= 0; k++)
            {
                if (values[i, k] == 0) continue;
                columns.Add(cells[i] + numeric[k].Column);
                entries.Add(values[i, k]);
            }

            starts.Add(columns.Count);
        }

        return ColumnBlock.SparseRows(term.Columns, CollectionsMarshal.AsSpan(starts), CollectionsMarshal.AsSpan(columns), CollectionsMarshal.AsSpan(entries));
    }

    private static void Multiply(Term term, ReadOnlyMemory<double>[] factors, Span<double> product, Evaluator data)
    {
        product.Fill(1);
        foreach (ReadOnlyMemory<double> factor in factors) Vectors.Multiply(product, factor.Span, product);
        int bad = Vectors.IndexOfNonFinite(product);
        Require.That(bad < 0, $"{term.Label} is {product[bad]} on {data.Place(bad)}, but must be finite.");
    }

    /// <summary>The table's own memory, where the terms' columns lie side by side in it.</summary>
    private static ReadOnlyMemory<double>? InPlace(Term[] run, Evaluator data)
    {
        ArraySegment<double> first = default;
        for (int k = 0; k < run.Length; k++)
        {
            if (data.Rows != data.Table.Rows || run[k].Parts is not [(NumericVariable { Expression: Name name }, _)]) return null;
            if (!MemoryMarshal.TryGetArray(data.Numbers(name), out ArraySegment<double> column)) return null;
            if (k == 0) first = column;
            if (column.Array != first.Array || column.Offset != first.Offset + ((long)k * data.Rows)) return null;
        }

        return first.Array.AsMemory(first.Offset, data.Rows * run.Length);
    }
}
