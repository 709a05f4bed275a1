namespace Lariat.Files;

/// <summary>Reads a file, a stream or a folder of parts in any format that the command takes.</summary>
internal sealed class DataSource(TableOptions options, string? sheet = null)
{
    public Table Read(string path) =>
        Directory.Exists(path) ? Folder.Read(path, this, options) : FromFile(path, stream => Batches(stream, path, whole: true)).Single();

    public Table Read(Stream stream, string name) => Batches(stream, name, whole: true).Single();

    /// <summary>
    /// Text comes some rows at a time, Parquet and Arrow a group of rows at a time, and the other formats whole. There is at least one
    /// table.
    /// </summary>
    public IEnumerable<Table> ReadBatches(string path) =>
        Directory.Exists(path) ? Folder.ReadBatches(path, this, options) : FromFile(path, stream => ReadBatches(stream, path));

    /// <inheritdoc cref="ReadBatches(string)"/>
    public IEnumerable<Table> ReadBatches(Stream stream, string name) => Batches(stream, name, whole: false);

    public DataFile Open(Stream stream, string name) => InputFile.Guarded(name, () => DataFile.Open(stream, name, options, Codecs.Open));

    /// <summary>The same way of reading, for files that need not have some of the wanted columns.</summary>
    public DataSource NotRequiring(IReadOnlyCollection<string> columns) => new(options with { OptionalColumns = columns }, sheet);

    private static IEnumerable<Table> FromFile(string path, Func<Stream, IEnumerable<Table>> read)
    {
        using Stream stream = InputFile.Open(path);
        foreach (Table table in read(stream)) yield return table;
    }

    /// <summary>The libraries have no exceptions of their own for a damaged file.</summary>
    private static IEnumerable<Table> Guarded(string name, string kind, Func<IEnumerable<Table>> read)
    {
        using IEnumerator<Table> tables = Try(() => read().GetEnumerator());
        while (Try(tables.MoveNext)) yield return tables.Current;

        T Try<T>(Func<T> step)
        {
            try
            {
                return step();
            }
            catch (Exception failure) when (Damage.Explains(failure))
            {
                throw new InputException($"Cannot read {name} as {kind}: {Damage.Describe(failure)}", failure);
            }
        }
    }

    private IEnumerable<Table> Batches(Stream stream, string name, bool whole)
    {
        DataFile file = Open(stream, name);
        Require.That(sheet is null || file.Format == FileFormat.Workbook, $"--sheet is for workbooks, but {name} is not one.");
        return file.Format switch
        {
            FileFormat.Workbook => Guarded(name, "a workbook", () => [WorkbookReader.Read(InputFile.Seekable(file.Stream, name), name, sheet, options)]),
            FileFormat.Parquet => Guarded(name, "Parquet", () => new ParquetFile(InputFile.Seekable(file.Stream, name), name, options).Read(whole)),
            FileFormat.Arrow => Guarded(name, "Arrow", () => whole ? [Concatenation.Of([.. ArrowFile.Read(file.Stream, name, options)], name)]
                : ArrowFile.Read(file.Stream, name, options)),
            _ => InputFile.Guarded(name, () => whole ? [file.Read(options)] : file.ReadBatches(options)),
        };
    }
}
