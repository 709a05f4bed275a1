using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>The columns of a design over some rows.</summary>
internal sealed class ModelMatrix(ReadOnlyMemory<double> entries, int rows, int columns)
{
    public MatrixView View => MatrixView.ColumnMajor(entries.Span, rows, columns);

    public static ModelMatrix Build(Design design, Evaluator data)
    {
        int rows = data.Rows;
        if (InPlace(design, data) is { } shared) return new(shared, rows, design.Columns);
        Limits.CheckEntries(rows, design.Columns, "The model matrix");
        double[] entries = GC.AllocateUninitializedArray<double>(rows * design.Columns);
        foreach (Term term in design.Terms)
        {
            Dictionary<Variable, Func<int, ReadOnlyMemory<double>>> sources = term.Parts.ToDictionary(part =>
                part.Variable, part => part.Variable.Columns(data));
            for (int j = 0; j < term.Columns; j++)
            {
                Span<double> column = entries.AsSpan((term.FirstColumn + j) * rows, rows);
                column.Fill(1);
                foreach ((Variable variable, int own) in term.Factors(j)) Vectors.Multiply(column, sources[variable](own).Span, column);
                int bad = Vectors.IndexOfNonFinite(column);
                Require.That(bad < 0, $"{term.Label} is {column[bad]} on {data.Place(bad)}, but must be finite.");
            }
        }

        return new(entries, rows, design.Columns);
    }

    /// <summary>The table's own memory, where the design's columns lie side by side in it.</summary>
    private static ReadOnlyMemory<double>? InPlace(Design design, Evaluator data)
    {
        ArraySegment<double> first = default;
        foreach (Term term in design.Terms)
        {
            if (data.Rows != data.Table.Rows || term.Parts is not [(NumericVariable { Expression: Name name }, _)]) return null;
            if (!MemoryMarshal.TryGetArray(data.Numbers(name), out ArraySegment<double> column)) return null;
            if (term.FirstColumn == 0) first = column;
            if (column.Array != first.Array || column.Offset != first.Offset + ((long)term.FirstColumn * data.Rows)) return null;
        }

        return first.Array.AsMemory(first.Offset, data.Rows * design.Columns);
    }
}
