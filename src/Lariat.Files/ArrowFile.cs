using Apache.Arrow;
using Apache.Arrow.Arrays;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Table = Lariat.Data.Table;

namespace Lariat.Files;

/// <summary>Reads the flat columns of an Arrow file or stream, which Feather files are. Dates become days since 1970, and times and durations days.</summary>
internal static class ArrowFile
{
    /// <summary>A table for each batch, and at least one.</summary>
    public static IEnumerable<Table> Read(Stream stream, string name, TableOptions options)
    {
        stream = InputFile.Peek(stream, 4, out byte[] head);
        Require.That(!head.AsSpan().SequenceEqual("FEA1"u8), $"{name} is in the first version of Feather; write it again as version 2, which is the default.");
        using ArrowStreamReader reader = head[0] == 'A'
            ? new ArrowFileReader(InputFile.Seekable(stream, name), allocator: null, new CompressionCodecFactory(), leaveOpen: true)
            : new ArrowStreamReader(stream, new CompressionCodecFactory(), leaveOpen: true);
        (RecordBatch? batch, long rows) = (reader.ReadNextRecordBatch(), 0);
        Schema schema = reader.Schema;
        var notes = new PandasNotes(schema.Metadata?.GetValueOrDefault("pandas"));
        Func<string, bool> isWanted = ColumnNames.Selection(schema.FieldsList.Select(field => field.Name), options);
        do
        {
            options.Cancellation.ThrowIfCancellationRequested();
            var places = new RowPlaces(name, "row");
            places.Set(0, rows + 1);
            rows += batch?.Length ?? 0;
            List<TableColumn> columns = [];
            foreach ((int j, Field field) in schema.FieldsList.Index().Where(entry => isWanted(entry.Item.Name) && !PandasNotes.IsRowName(entry.Item.Name)))
            {
                if ((batch is null ? TableColumn.OfNumbers(field.Name, default) : Convert(field.Name, batch.Column(j), new(options))) is not { } column)
                    continue;
                column.IsIndex = notes.IsIndex(field.Name);
                columns.Add(column);
            }

            // Later batches share a dictionary's memory, which this would free.
            if (!schema.FieldsList.Any(field => field.DataType is DictionaryType)) batch?.Dispose();
            yield return new(columns, places);
        }
        while ((batch = reader.ReadNextRecordBatch()) is not null);
    }

    /// <summary>The durations among the fields of a schema that Parquet writers keep in base 64, since their own format has none.</summary>
    public static Dictionary<string, double> Durations(string schema)
    {
        using var reader = new ArrowStreamReader(System.Convert.FromBase64String(schema));
        return reader.Schema.FieldsList.Where(field => field.DataType is DurationType).DistinctBy(field => field.Name)
            .ToDictionary(field => field.Name, field => PerDay(((DurationType)field.DataType).Unit));
    }

    private static double PerDay(TimeUnit unit) => unit switch
    {
        TimeUnit.Second => Ticks.Seconds,
        TimeUnit.Millisecond => Ticks.Milliseconds,
        TimeUnit.Microsecond => Ticks.Microseconds,
        _ => Ticks.Nanoseconds,
    };

    /// <summary>Null for a column that is nested or of blobs.</summary>
    private static TableColumn? Convert(string name, IArrowArray array, Sentinels missing)
    {
        var words = new Words();
        if (Cells(array, words) is not { } cells || words.HasBlob) return null;
        IArrowType type = array.Data.DataType is DictionaryType dictionary ? dictionary.ValueType : array.Data.DataType;
        if (type is BooleanType or StringType or LargeStringType or StringViewType or BinaryType or LargeBinaryType or BinaryViewType)
            return words.Build(name, cells, missing);
        if (type is not (TimeBasedType or DateType)) missing.Erase(cells, type is FloatingPointType real ? real.BitWidth / 8 : sizeof(double));
        return new(name, cells);
    }

    /// <summary>Numbers, or the codes of words, with NaN for a null.</summary>
    private static double[]? Cells(IArrowArray array, Words words) => array switch
    {
        DoubleArray numbers => Numbers(numbers),
        FloatArray numbers => Numbers(numbers),
        HalfFloatArray numbers => Numbers(numbers),
        TimestampArray times => Numbers(times, PerDay(((TimestampType)times.Data.DataType).Unit)),
        Date64Array dates => Numbers(dates, Ticks.Milliseconds),
        PrimitiveArray<long> numbers => Numbers(numbers, numbers.Data.DataType is TimeBasedType time ? PerDay(time.Unit) : 1),
        PrimitiveArray<int> numbers when numbers.Data.DataType is not IntervalType =>
            Numbers(numbers, numbers.Data.DataType is TimeBasedType time ? PerDay(time.Unit) : 1),
        Int16Array numbers => Numbers(numbers),
        Int8Array numbers => Numbers(numbers),
        UInt64Array numbers => Numbers(numbers),
        UInt32Array numbers => Numbers(numbers),
        UInt16Array numbers => Numbers(numbers),
        UInt8Array numbers => Numbers(numbers),
        FixedSizeBinaryArray decimals when ScaleOf(decimals.Data.DataType) is { } scale =>
            Each(array, i => Decimals.Of(decimals.GetBytes(i), isBigEndian: false, scale)),
        BooleanArray truths => Each(array, i => words.CodeOf(truths.GetValue(i) == true ? "TRUE" : "FALSE")),
        BinaryArray texts => Each(array, i => words.CodeOf(texts.GetBytes(i))),
        LargeBinaryArray texts => Each(array, i => words.CodeOf(texts.GetBytes(i))),
        BinaryViewArray texts => Each(array, i => words.CodeOf(texts.GetBytes(i))),
        NullArray => Each(array, _ => double.NaN),
        DictionaryArray coded when Cells(coded.Dictionary, words) is { } entries =>
            System.Array.ConvertAll(Cells(coded.Indices, words)!, index => double.IsNaN(index) ? index : entries[(int)index]),
        _ => null,
    };

    private static int? ScaleOf(IArrowType type) => type switch
    {
        Decimal32Type own => own.Scale,
        Decimal64Type own => own.Scale,
        Decimal128Type own => own.Scale,
        Decimal256Type own => own.Scale,
        _ => null,
    };

    private static double[] Numbers<T>(PrimitiveArray<T> array, double divisor = 1) where T : struct, IEquatable<T>, System.Numerics.INumberBase<T>
    {
        ReadOnlySpan<T> values = array.Values;
        double[] cells = new double[values.Length];
        for (int i = 0; i < cells.Length; i++) cells[i] = array.NullCount > 0 && array.IsNull(i) ? double.NaN : double.CreateTruncating(values[i]) / divisor;
        return cells;
    }

    private static double[] Each(IArrowArray array, Func<int, double> cell)
    {
        double[] cells = new double[array.Length];
        for (int i = 0; i < cells.Length; i++) cells[i] = array.IsNull(i) ? double.NaN : cell(i);
        return cells;
    }
}
