namespace Lariat.Data;

/// <summary>The sizes beyond which input is refused, before memory is taken for it. docs/files.md states them.</summary>
internal static class Limits
{
    public const int CellLength = 32_767;
    public const int Columns = 1_000_000;
    public const int SparseColumns = 20_000_000;
    public const int FactorLevels = 1_000_000;
    public const int Classes = 10_000;
    public const int BasisColumns = 10_000;
    public const int FormulaDepth = 50;

    /// <summary>What interactions may expand to.</summary>
    public const int Terms = 100_000;

    /// <summary>What factors, bases and interactions may add to a design.</summary>
    public const int ExpandedColumns = 20_000_000;

    /// <summary>What is held in memory of a pipe or a packed file whose format must be read from its end.</summary>
    public const int BufferedBytes = 1 << 30;

    /// <summary>The characters in a line of text.</summary>
    public const int LineLength = 1 << 24;

    /// <summary>That a table's columns each fit in an array, and all of them in this machine's memory.</summary>
    public static void CheckTable(long rows, long columns, string name)
    {
        const long AlwaysFits = 1 << 20;
        Require.That(
            rows >= 0 && rows <= Array.MaxLength && (rows * columns <= AlwaysFits || 8.0 * rows * columns <= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes),
            $"{name} has {rows:N0} rows or more of {columns:N0} columns, which is more than a table holds here; "
            + $"name fewer columns in the formula, or stream it.");
    }

    /// <summary>That a matrix fits in one array, and in this machine's memory.</summary>
    public static void CheckEntries(long rows, long columns, string what)
    {
        double entries = (double)rows * columns, memory = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;
        Require.That(entries <= Array.MaxLength && 8 * entries <= memory,
            $"{what} has {rows:N0} rows and {columns:N0} columns, which take {8 * entries / 1e9:N1} GB; "
            + $"the limit here is {Math.Min(memory, 8.0 * Array.MaxLength) / 1e9:N1} GB.");
    }
}
