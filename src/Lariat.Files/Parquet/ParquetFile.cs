using System.Buffers.Binary;
using System.Text.Json.Nodes;

namespace Lariat.Files;

/// <summary>
/// Reads the flat columns of a Parquet file, only those that are wanted and straight into a table's memory. Dates become days since 1970, and times and
/// durations days. Fields are named here by their numbers in the format's Thrift definition.
/// </summary>
internal sealed class ParquetFile
{
    private const int Repeated = 2;

    private readonly Stream _stream;
    private readonly long _origin;
    private readonly string _name;
    private readonly TableOptions _options;
    private readonly ThriftStruct[] _groups;
    private readonly ParquetField[] _fields;
    private readonly Dictionary<string, string?> _notes;
    private readonly PandasNotes _pandas;

    public ParquetFile(Stream stream, string name, TableOptions options)
    {
        (_stream, _origin, Length, _name, _options) = (stream, stream.Position, stream.Length - stream.Position, name, options);
        byte[] buffer = [];
        ReadOnlySpan<byte> end = Bytes(Length - 8, 8, ref buffer);
        Damage.Unless(!end.EndsWith("PARE"u8), "it is encrypted.");
        Damage.Unless(end.EndsWith("PAR1"u8), "it is cut short.");
        int length = BinaryPrimitives.ReadInt32LittleEndian(end);
        ThriftStruct footer = new ByteReader(Bytes(Length - 8 - length, length, ref buffer)).Struct();
        (_groups, _notes) = (footer.Children(4), footer.Children(5).DistinctBy(pair => pair.Text(1)).ToDictionary(pair => pair.Text(1)!, pair => pair.Text(2)));
        _pandas = new(_notes.GetValueOrDefault("pandas"));

        ParquetField[] all = [.. FlatFields(footer.Children(2)).Where(field => field.Meaning != Meaning.Other && !PandasNotes.IsRowName(field.Name))];
        Func<string, bool> isWanted = ColumnNames.Selection(all.Select(field => field.Name), options);
        _fields = Array.FindAll(all, field => isWanted(field.Name));
        foreach (ParquetField field in _fields.Where(field => field is { Type: PhysicalType.Int64, Meaning: Meaning.Number }))
        {
            if (TicksPerDay(field.Name) is { } ticks) field.CountDays(ticks);
        }
    }

    public long Length { get; }

    private Dictionary<string, double> Durations =>
        field ??= _notes.GetValueOrDefault("ARROW:schema") is { } schema ? ArrowFile.Durations(schema) : SparkDurations();

    /// <summary>One table, or one for each row group.</summary>
    public IEnumerable<Table> Read(bool whole)
    {
        long rowsBefore = 0;
        foreach (ThriftStruct[] groups in whole || _groups.Length == 0 ? [_groups] : _groups.Chunk(1))
        {
            Table table = Read(groups, rowsBefore);
            rowsBefore += table.Rows;
            yield return table;
        }
    }

    /// <summary>Some of the file, in a buffer that grows as it must. Several threads may call this.</summary>
    public ArraySegment<byte> Bytes(long position, int count, ref byte[] buffer)
    {
        Damage.Unless(position >= 0 && count >= 0 && position + count <= Length, "it is damaged or cut short.");
        if (buffer.Length < count) buffer = GC.AllocateUninitializedArray<byte>(count + (count >> 4));
        lock (_stream)
        {
            _stream.Position = _origin + position;
            _stream.ReadExactly(buffer, 0, count);
        }

        return new(buffer, 0, count);
    }

    /// <summary>The schema lists a tree from its root, each group before its children. The children of the root that are single values are wanted.</summary>
    private static IEnumerable<ParquetField> FlatFields(ThriftStruct[] schema)
    {
        (long nested, int leaves) = (0, 0);
        foreach (ThriftStruct element in schema.Skip(1))
        {
            long children = element.Number(5) ?? 0;
            bool isLeaf = children == 0 && element.Number(1) is not null;
            if (nested == 0 && isLeaf && element.Number(3) != Repeated) yield return new(element, leaves);
            nested = Math.Max(nested - 1, 0) + children;
            leaves += isLeaf ? 1 : 0;
        }
    }

    /// <summary>Parquet has no durations. Writers store whole numbers, in a unit that only their own notes give.</summary>
    private double? TicksPerDay(string name) => _pandas.TicksPerDay(name) ?? (Durations.TryGetValue(name, out double ticks) ? ticks : null);

    private Dictionary<string, double> SparkDurations() =>
        (JsonNode.Parse(_notes.GetValueOrDefault("org.apache.spark.sql.parquet.row.metadata") ?? "{}")?["fields"] as JsonArray ?? [])
            .Where(field => field?["type"] is JsonValue type && type.ToString().StartsWith("interval ", StringComparison.Ordinal))
            .ToDictionary(field => field!["name"]!.ToString(), _ => Ticks.Microseconds);

    private Table Read(ThriftStruct[] groups, long rowsBefore)
    {
        long[] starts = new long[groups.Length + 1];
        for (int k = 0; k < groups.Length; k++) starts[k + 1] = starts[k] + checked((uint)groups[k].Required(3));
        Limits.CheckTable(starts[^1], _fields.Length, _name);
        var places = new RowPlaces(_name, "row");
        places.Set(0, rowsBefore + 1);

        ThriftStruct[][] chunks = Array.ConvertAll(groups, group => group.Children(1));
        var columns = new TableColumn?[_fields.Length];
        Share(_fields.Length, j => columns[j] = ReadColumn(_fields[j], chunks, starts));
        return new([.. columns.OfType<TableColumn>()], places);
    }

    /// <summary>Null for blobs. What cannot be decoded only matters to a formula that uses the column.</summary>
    private TableColumn? ReadColumn(ParquetField field, ThriftStruct[][] chunks, long[] starts)
    {
        (double[] cells, Words words, Sentinels missing) = (GC.AllocateUninitializedArray<double>((int)starts[^1]), new(), new(_options));
        TableColumn column;
        try
        {
            // Words are numbered as they come, so one thread reads them all.
            int shares = field.IsText ? 1 : Math.Clamp(_options.Threads / _fields.Length, 1, Math.Max(chunks.Length, 1));
            Share(shares, share =>
            {
                var reader = new ChunkReader(this, field, words);
                for (int k = share; k < chunks.Length; k += shares)
                    reader.Read(chunks[k][field.Leaf], cells.AsSpan((int)starts[k]..(int)starts[k + 1]), _options.Cancellation);
            });
            if (words.HasBlob && field.Meaning == Meaning.Bytes) return null;
            Damage.Unless(!words.HasBlob, "its text is not UTF-8.");
            if (!field.IsText && field.Meaning is not (Meaning.Days or Meaning.Interval)) missing.Erase(cells, field.FloatBytes);
            column = field.IsText ? words.Build(field.Name, cells, missing) : new(field.Name, cells);
        }
        catch (Exception failure) when (Damage.Explains(failure))
        {
            column = TableColumn.Refused(field.Name, cells.Length, $"Cannot read column {Require.Quote(field.Name)} of {_name}: {Damage.Describe(failure)}");
        }

        column.IsIndex = _pandas.IsIndex(field.Name);
        return column;
    }

    /// <summary>Runs pieces of work on the threads that are allowed, and throws what a failed one threw.</summary>
    private void Share(int pieces, Action<int> work)
    {
        try
        {
            Parallel.For(0, pieces, new() { MaxDegreeOfParallelism = _options.Threads }, work);
        }
        catch (AggregateException failures)
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }
}
