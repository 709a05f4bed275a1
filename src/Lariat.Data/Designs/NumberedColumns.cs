namespace Lariat.Data;

/// <summary>The columns x1, x2, … of a sparse file, which can be millions, less a few.</summary>
/// <param name="Count">How many the file has.</param>
/// <param name="Omitted">Those that are not predictors, from 0 and rising.</param>
internal sealed record NumberedColumns(int Count, int[] Omitted)
{
    private const string AllOthers = ".";

    /// <summary>The others, from 0.</summary>
    public int[] Kept => [.. Enumerable.Range(0, Count).Where(column => Array.BinarySearch(Omitted, column) < 0)];

    /// <summary>Their names, each made when it is asked for.</summary>
    public IReadOnlyList<string> Names => new NameList(Kept);

    /// <summary>Reads a formula that is <c>.</c> with at most some columns or the intercept taken away, and offsets. Any other gives null.</summary>
    public static (NumberedColumns Columns, TermList Terms)? Read(Formula formula, Table table, DataOptions options)
    {
        if (table.Sparse is not { } file) return null;
        string[] taken = [.. table.Spellings(options.Columns.Concat(formula.Reserved))];
        if (!taken.Contains(Table.NumberedName(0))) return null;

        // One name stands for all the columns that the formula does not mention.
        string[] mentioned = [.. table.Spellings(ColumnUse.In(formula.Predictors)).Except(taken).OrderBy(SparseColumns.IndexOf)];
        var terms = new TermList(formula.Predictors, () => [AllOthers, .. mentioned], table.Spelling);
        string?[] left = [.. terms.Terms.Select(term => term is [int only] ? (terms.Variable(only) as Name)?.Value : null)];
        if (left is not [AllOthers, ..] || !left.Skip(1).SequenceEqual(mentioned.Where(left.Contains))) return null;
        int[] omitted = [.. taken.Concat(mentioned).Except(left).Select(name => SparseColumns.IndexOf(name!) - 1).Order()];
        return (new(file.Matrix.Columns, Array.FindAll(omitted, column => column >= 0 && column < file.Matrix.Columns)), terms);
    }

    private sealed class NameList(int[] columns) : IReadOnlyList<string>
    {
        public int Count => columns.Length;

        public string this[int index] => Table.NumberedName(columns[index] + 1);

        public IEnumerator<string> GetEnumerator() => columns.Select(column => Table.NumberedName(column + 1)).GetEnumerator();

        System.Collections.IEnumerator System.Collections.IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
