using System.Diagnostics.CodeAnalysis;

namespace Lariat.Data;

/// <summary>Named columns of equal length. It is immutable.</summary>
public sealed partial class Table
{
    private readonly Lazy<ILookup<string, TableColumn>> _byName;

    // Most names are asked for as they are spelt. One that several columns have maps to null.
    private readonly Lazy<Dictionary<string, TableColumn?>> _byExactName;

    /// <summary>A table of the given columns.</summary>
    /// <exception cref="InputException">There are none, or their lengths differ.</exception>
    public Table(params IReadOnlyList<TableColumn> columns)
        : this([.. columns ?? throw new ArgumentNullException(nameof(columns))], new RowPlaces("the table", "row"))
    {
    }

    internal Table(IReadOnlyList<TableColumn> columns, RowPlaces places)
    {
        Require.That(columns.Count > 0, $"There are no columns of single numbers, dates or text in {places.Source}.");
        (Columns, Places, Rows) = (columns is SparseColumns ? columns : [.. columns], places, columns[0].Rows);
        _byExactName = new(IndexExactNames);
        _byName = new(() => Columns.ToLookup(column => ColumnNames.Key(column.Name), StringComparer.OrdinalIgnoreCase));
        foreach (TableColumn column in columns is SparseColumns ? [] : columns)
            Require.That(column.Rows == Rows, $"Column {Require.Quote(column.Name)} has {column.Rows} rows, but {Require.Quote(columns[0].Name)} has {Rows}.");
    }

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The columns, without any row names.</summary>
    public IReadOnlyList<TableColumn> Columns { get; }

    /// <summary>Whether its format names the columns y, x1, x2, ….</summary>
    internal bool IsNumbered { get; private init; }

    internal RowPlaces Places { get; }

    /// <summary>The predictors of a LIBSVM file.</summary>
    internal SparseColumns? Sparse => Columns as SparseColumns;

    /// <summary>Those that <c>.</c> can stand for.</summary>
    internal IEnumerable<string> Names =>
        Sparse is null ? Columns.Where(column => !column.IsIndex).Select(column => column.Name) : Enumerable.Range(0, Columns.Count).Select(NumberedName);

    /// <summary>The column of that name. Letter case may differ if no other column has the same letters.</summary>
    /// <exception cref="InputException">There is no such column, or more than one. The message suggests the nearest name.</exception>
    public TableColumn this[string name] => Named(name) is var column && column.Refusal is { } refusal ? throw new InputException(refusal) : column;

    /// <summary>
    /// Reads delimited text, sparse LIBSVM rows, a NumPy matrix or a sparse one from SciPy, each also gzipped or zipped. The first bytes tell which.
    /// </summary>
    /// <exception cref="InputException">The file cannot be read, or is malformed or ambiguous.</exception>
    public static Table Read(string path, TableOptions? options = null)
    {
        using Stream stream = InputFile.Open(path);
        return Read(stream, path, options);
    }

    /// <summary>Reads a stream, which is left open; messages use the name.</summary>
    /// <exception cref="InputException">The stream cannot be read, or is malformed or ambiguous.</exception>
    public static Table Read(Stream stream, string name, TableOptions? options = null) =>
        InputFile.Guarded(name, () => DataFile.Open(stream, name, options ??= new()).Read(options));

    /// <summary>Reads delimited text of any length as a series of small tables, of which only one is in memory at a time. Another format comes whole.</summary>
    /// <exception cref="InputException">The stream cannot be read, or is malformed or ambiguous.</exception>
    public static IEnumerable<Table> ReadBatches(Stream stream, string name, TableOptions? options = null) =>
        InputFile.Guarded(name, () => DataFile.Open(stream, name, options ??= new()).ReadBatches(options));

    /// <summary>
    /// Makes a table from the rows of a sheet, finding its header and reading its text as for a delimited file. A cell is null, a
    /// number of any type, a string, a Boolean, a date or a duration; the last two become days. One array may be refilled for every row.
    /// </summary>
    /// <exception cref="InputException">The rows are malformed or ambiguous.</exception>
    public static Table FromRows(IEnumerable<object?[]> rows, string name, TableOptions? options = null) => SheetReader.Read(rows, name, options ?? new());

    /// <summary>A table of some members of each record.</summary>
    /// <exception cref="InputException">There are no columns, or a record is null.</exception>
    public static Table FromRecords<T>(IEnumerable<T> records, RecordColumns<T> columns) => TypedReader.Read(records, columns);

    /// <summary>A table of the public properties of each record that hold numbers, text, Booleans, enumerations, dates or durations.</summary>
    /// <exception cref="InputException">There are no such properties, or a record is null.</exception>
    public static Table FromRecords<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(IEnumerable<T> records) =>
        TypedReader.ReadProperties(records);

    /// <summary>
    /// A table of the rest of a query's result. Text stays text, NULL is missing, and a column of blobs is left out. The reader is left
    /// open.
    /// </summary>
    /// <exception cref="InputException">There are no such columns.</exception>
    public static Table From(System.Data.IDataReader reader) => TypedReader.Read(reader, "the query's result");

    /// <inheritdoc cref="From(System.Data.IDataReader)" path="/exception"/>
    /// <summary>A copy of a <see cref="System.Data.DataTable"/>, read as a query's result is.</summary>
    public static Table From(System.Data.DataTable table)
    {
        ArgumentNullException.ThrowIfNull(table);
        using System.Data.DataTableReader reader = table.CreateDataReader();
        return TypedReader.Read(reader, "the table");
    }

    internal static Table Numbered(IReadOnlyList<TableColumn> columns, RowPlaces places) => new(columns, places) { IsNumbered = true };

    internal static string NumberedName(int column) => column == 0 ? "y" : FormattableString.Invariant($"x{column}");

    /// <summary>The table's own spelling of a column's name.</summary>
    internal string Spelling(string name) => Sparse is not null && SparseColumns.IndexOf(name) >= 0 ? name : Named(name).Name;

    /// <summary>The table as a model must read it that was fitted to a LIBSVM file with indices from 0, or to anything else.</summary>
    internal Table For(bool isZeroBased)
    {
        if (Sparse is not { IsFirstGuessed: true } file || file.FirstIndex == 0 == isZeroBased) return this;
        Require.That(isZeroBased,
            $"{Places.Source} has the index 0, but the model was not fitted to a file that had. "
            + $"If its first column is that index, say so with TableOptions.FirstIndex = 0.");
        return Numbered(file.FromZero(), Places);
    }

    /// <summary>The same for names in expressions, among which <c>pi</c> need not be a column.</summary>
    internal IEnumerable<string> Spellings(IEnumerable<string> names) => names.Where(name => name != ColumnNames.Pi || Find(name) is not null).Select(Spelling);

    internal TableColumn? Find(string name)
    {
        if (Columns is SparseColumns sparse) return sparse.Find(name);
        if (_byExactName.Value.GetValueOrDefault(name) is { } only) return only;
        TableColumn[] alike = [.. _byName.Value[ColumnNames.Key(name)]], exact = Array.FindAll(alike, column => column.Name == name);
        TableColumn[] found = exact.Length > 0 ? exact : alike;
        Require.That(found.Length <= 1, $"{found.Length} columns of {Places.Source} are named {Require.Quote(name)}; give each its own name.");
        return found.FirstOrDefault();
    }

    private Dictionary<string, TableColumn?> IndexExactNames()
    {
        Dictionary<string, TableColumn?> index = new(Columns.Count);
        foreach (TableColumn column in Columns)
        {
            if (!index.TryAdd(column.Name, column)) index[column.Name] = null;
        }

        return index;
    }

    private TableColumn Named(string name) =>
        Find(name) ?? throw new InputException($"There is no column {Require.Quote(name)} in {Places.Source}. {Suggest(name)}");

    private string Suggest(string name)
    {
        if (Sparse is not null) return "Its columns are y, x1, x2 and so on.";
        int row = Enumerable.Range(0, Math.Min(Rows, 3)).FirstOrDefault(row => Columns.Any(column => column.IsText && column.Text(row) == name), -1);
        if (row >= 0) return FormattableString.Invariant(
            $"If the header is {Places.Unit} {Places.Line(row)}, say so with TableOptions.SkipLines = {Places.Line(row) - 1}.");
        string[] names = [.. Columns.Select(column => column.Name)];
        if (Data.Spelling.Nearest(name, names) is { } nearest) return $"Did you mean {Require.Quote(nearest)}?";
        return $"It has {string.Join(", ", names.Take(12).Select(other => Require.Quote(other)))}{(names.Length > 12 ? " and more" : "")}.";
    }
}
