using System.Text.RegularExpressions;

namespace Lariat.Files;

/// <summary>A table kept as a folder of part files, as Spark, DuckDB and Arrow write one. Subfolders named <c>key=value</c> give further columns.</summary>
internal sealed partial class Folder
{
    private const string NoValue = "__HIVE_DEFAULT_PARTITION__";
    private const int DeepestFolder = 32;

    // These keep files that their logs have since deleted.
    private static readonly string[] LogFolders = ["_delta_log", ".hoodie"];

    private readonly string[] _files;

    // Each key, with its value for each file.
    private readonly TableColumn[] _keys;

    private Folder(string path, TableOptions options)
    {
        _files = InputFile.Guarded(path, () => Files(new(path), 0).Select(file => Path.Join(path, Path.GetRelativePath(path, file.FullName))).ToArray());
        Require.That(_files.Length > 0, $"The folder {path} holds no data files.");
        (string Key, string Value)[][] partitions = Array.ConvertAll(_files, file => Partition(Path.GetRelativePath(path, file)));
        int odd = Array.FindIndex(partitions, own => !own.Select(pair => pair.Key).SequenceEqual(partitions[0].Select(pair => pair.Key)));
        Require.That(odd < 0, $"{_files[0]} and {_files[odd]} are not partitioned by the same keys.");
        _keys = [.. partitions[0].Select((first, k) =>
        {
            var column = new ColumnBuilder(first.Key, new('.', false),
                options with { MissingValues = [NoValue, .. options.MissingValues ?? ["NULL"]] }, new(options)) { HoldsWords = true, IsQuoted = true };
            foreach ((string, string Value)[] own in partitions) column.Add(own[k].Value.Trim());
            TableColumn values = column.Build();
            values.Doubt = null;
            return values;
        })];
    }

    public static Table Read(string path, DataSource source, TableOptions options)
    {
        var folder = new Folder(path, options);
        return folder.ReadSparse(path, source, options) ?? Concatenation.Of([.. folder.Parts(source, (own, file) => [own.Read(file)])], path);
    }

    public static IEnumerable<Table> ReadBatches(string path, DataSource source, TableOptions options)
    {
        var folder = new Folder(path, options);
        return folder.ReadSparse(path, source, options) is { } sparse ? [sparse] : folder.Parts(source, (own, file) => own.ReadBatches(file));
    }

    /// <summary>In the order of their names, with part 2 before part 10. Markers, checksums and empty files are passed over.</summary>
    private static IEnumerable<FileInfo> Files(DirectoryInfo folder, int depth)
    {
        FileSystemInfo[] entries = folder.GetFileSystemInfos();
        Require.That(depth < DeepestFolder, $"{folder.FullName} is more than {DeepestFolder} folders deep.");
        Require.That(!entries.Any(entry => LogFolders.Contains(entry.Name) || entry.Name.EndsWith(".metadata.json", StringComparison.Ordinal)),
            $"{folder.FullName} is part of a table with a transaction log, whose files may hold deleted rows; export the table to plain files.");
        return entries.Where(entry => entry.Name is not ['_' or '.', ..] || (entry is DirectoryInfo && entry.Name.Contains('=')))
            .OrderBy(entry => Digits().Replace(entry.Name, number => number.Value.PadLeft(20, '0')), StringComparer.Ordinal)
            .ThenBy(entry => entry.Name, StringComparer.Ordinal)
            .SelectMany(entry => entry is DirectoryInfo inner ? Files(inner, depth + 1) : entry is FileInfo { Length: > 0 } file ? [file] : []);
    }

    private static (string Key, string Value)[] Partition(string relativePath) =>
        [.. relativePath.Split(Path.DirectorySeparatorChar).SkipLast(1).Select(folder => folder.Split('=', 2)).Where(pair => pair.Length == 2)
            .Select(pair => (Uri.UnescapeDataString(pair[0]), Uri.UnescapeDataString(pair[1])))];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    /// <summary>Null unless the parts are LIBSVM files, which are read as one, since they must agree on their first index.</summary>
    private Table? ReadSparse(string path, DataSource source, TableOptions options)
    {
        SvmReader? reader = null;
        foreach (string file in _files)
        {
            using Stream stream = InputFile.Open(file);
            DataFile contents = source.Open(stream, file);
            if (reader is null && contents.Format != FileFormat.Libsvm) return null;
            Require.That(_keys.Length == 0, $"The LIBSVM files in {path} are partitioned by {_keys[0].Name}, which cannot become one of their columns.");
            reader = InputFile.Guarded(file, () => (reader ?? new(path, options)).Add(contents.Stream, file));
        }

        return reader!.Build();
    }

    private IEnumerable<Table> Parts(DataSource source, Func<DataSource, string, IEnumerable<Table>> read)
    {
        DataSource own = source.NotRequiring([.. _keys.Select(key => key.Name)]);
        return _files.SelectMany((file, index) => read(own, file).Select(table => WithKeys(table, index)));
    }

    /// <summary>A file that holds a key's column itself keeps its own.</summary>
    private Table WithKeys(Table table, int file)
    {
        Require.That(table.Sparse is null, $"{_files[file]} is sparse, unlike what can be joined here; a folder of sparse parts must hold only LIBSVM files.");
        TableColumn[] added = [.. _keys.Where(key => table.Find(key.Name) is null).Select(key => key.IsText
            ? new TableColumn(key.Name, [.. Enumerable.Repeat(key.IsMissing(file) ? -1 : 0, table.Rows)],
                key.Text(file) is { } label ? [label] : []) { Clash = key.Clash }
            : new(key.Name, Enumerable.Repeat(key.Numbers.Span[file], table.Rows).ToArray()))];
        return added.Length == 0 ? table : new([.. table.Columns, .. added], table.Places);
    }
}
