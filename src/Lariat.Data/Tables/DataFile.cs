using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;

namespace Lariat.Data;

internal enum FileFormat
{
    Text,
    Libsvm,
    NumPy,
    NumPyArchive,
    Workbook,
    Parquet,
    Arrow,
    Gzip,
    Bzip2,
    Xz,
    Zstandard,
    Zip,
}

/// <summary>A file's contents once they are unpacked, with the format that their first bytes show.</summary>
internal sealed partial record DataFile(Stream Stream, string Name, FileFormat Format)
{
    private const int HeadBytes = 1 << 12;
    private const int MostLayers = 3;

    /// <param name="stream">The file, which is left open.</param>
    /// <param name="name">Its name.</param>
    /// <param name="options">Any that describe delimited text settle that it is that.</param>
    /// <param name="decompress">Gives the contents of the formats that need another library.</param>
    public static DataFile Open(Stream stream, string name, TableOptions options, Func<FileFormat, Stream, Stream>? decompress = null)
    {
        for (int layer = 0; ; layer++)
        {
            Require.That(layer <= MostLayers, $"{name} is packed more than {MostLayers} times over.");
            stream = InputFile.Peek(stream, HeadBytes, out byte[] head);
            FileFormat format = FormatOf(head);
            if (format == FileFormat.Gzip) stream = InputFile.Decompress(stream);
            else if (format is FileFormat.Bzip2 or FileFormat.Xz or FileFormat.Zstandard && decompress is not null) stream = decompress(format, stream);
            else if (format != FileFormat.Zip)
                return new(stream, name, format == FileFormat.Text && IsLibsvm(head, name, options) ? FileFormat.Libsvm : format);
            else if (ArchiveFormat(stream = InputFile.Seekable(stream, name), name, out Stream? only) is { } archive) return new(stream, name, archive);
            else stream = only!;
        }
    }

    /// <summary>Reads one of the formats that need no other library.</summary>
    public Table Read(TableOptions options) => Format switch
    {
        FileFormat.Text => new DelimitedReader(Stream, Name, options).Read(),
        FileFormat.Libsvm => new SvmReader(Name, options).Add(Stream, Name).Build(),
        FileFormat.NumPy => NpyReader.Read(Stream, Name, options),
        FileFormat.NumPyArchive => NpzReader.Read(Stream, Name, options),
        _ => throw new InputException(
            $"{Name} is in the {Format} format, which only the lariat command reads; Table.From and Table.FromRows take the rows of any reader."),
    };

    /// <summary>Delimited text comes as a series of small tables, and any other format whole.</summary>
    public IEnumerable<Table> ReadBatches(TableOptions options)
    {
        const int CellsPerBatch = 1 << 18, FewestRows = 256;
        if (Format != FileFormat.Text) return [Read(options)];
        var reader = new DelimitedReader(Stream, Name, options);
        return reader.Batches(Math.Max(FewestRows, CellsPerBatch / Math.Max(reader.Columns, 1)));
    }

    private static FileFormat FormatOf(ReadOnlySpan<byte> head) => head switch
    {
        [0x1F, 0x8B, ..] => FileFormat.Gzip,
        [0xFD, (byte)'7', (byte)'z', (byte)'X', (byte)'Z', 0, ..] => FileFormat.Xz,
        [0x28, 0xB5, 0x2F, 0xFD, ..] => FileFormat.Zstandard,
        [(byte)'B', (byte)'Z', (byte)'h', _, 0x31 or 0x17, 0x41 or 0x72, ..] => FileFormat.Bzip2,
        [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => FileFormat.Zip,
        [0xD0, 0xCF, 0x11, 0xE0, ..] => FileFormat.Workbook,
        [0xFF, 0xFF, 0xFF, 0xFF, ..] => FileFormat.Arrow,
        [0x93, .. var rest] when rest.StartsWith("NUMPY"u8) => FileFormat.NumPy,

        // A column's name could start with the same letters, but text holds no zeros.
        _ when !head.Contains((byte)0) => FileFormat.Text,
        _ => head.StartsWith("PAR1"u8) || head.StartsWith("PARE"u8) ? FileFormat.Parquet
            : head.StartsWith("ARROW1"u8) || head.StartsWith("FEA1"u8) ? FileFormat.Arrow : FileFormat.Text,
    };

    /// <summary>The plain searches spare most commands the start of the regular expressions.</summary>
    private static bool IsLibsvm(byte[] head, string name, TableOptions options) => options.FirstIndex is not null
        || (name.Contains("svm", StringComparison.OrdinalIgnoreCase) && LibsvmName().IsMatch(name))
        || (options is { Separator: null, SkipLines: null, Header: true } && head.AsSpan().Contains((byte)':')
            && LibsvmStart().IsMatch(Encoding.UTF8.GetString(head)));

    /// <summary>Null for a zip that only packs one file, whose contents it then gives.</summary>
    private static FileFormat? ArchiveFormat(Stream stream, string name, out Stream? only)
    {
        long start = stream.Position;
        var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        ZipArchiveEntry[] files = [.. zip.Entries.Where(entry => entry.Name is not ("" or ['.', ..]))];
        FileFormat? format = files.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase)) ? FileFormat.Workbook
            : files.Length > 1 && files.All(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)) ? FileFormat.NumPyArchive : null;
        Require.That(format is not null || files.Length == 1,
            $"{name} is a zip of {files.Length} files, but must hold just one"
            + $"{string.Concat(files.Take(5).Select((entry, k) => (k == 0 ? ": it has " : ", ") + Require.Quote(entry.FullName)))}.");
        double size = files.Sum(entry => (double)entry.Length);
        Require.That(format is null || size <= GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
            $"{name} unpacks to {size / 1e9:N1} GB, which is more than the memory here.");
        only = format is null ? InputFile.Checked(files[0]) : null;
        if (format is not null) stream.Position = start;
        return format;
    }

    [GeneratedRegex(@"\.(lib)?svm(light)?(\.(gz|bz2|xz|zst|zip))?$", RegexOptions.IgnoreCase)]
    private static partial Regex LibsvmName();

    // Comments and rows of only a label, and then a label with an entry.
    [GeneratedRegex(@"\A\uFEFF?(?>[ \t]*([-+]?[0-9.][-+0-9.eE]*[ \t]*)?(#.*)?\r?\n)*"
        + @"[ \t]*[-+]?[0-9.][-+0-9.eE]*[ \t]+(qid:[0-9]+[ \t]+)?[0-9]+:[-+]?[0-9.][-+0-9.eE]*(\s|\z)")]
    private static partial Regex LibsvmStart();
}
