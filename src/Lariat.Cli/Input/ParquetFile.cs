using System.Globalization;
using System.Text.Json.Nodes;
using Parquet;
using Parquet.Schema;

namespace Lariat.Cli;

/// <summary>Reads the flat columns of a Parquet file. Dates become days since 1970, durations days, and the index that pandas adds is left out.</summary>
internal static class ParquetFile
{
    public static Table Read(string path, CancellationToken cancellation)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            return ReadAsync(stream, cancellation).GetAwaiter().GetResult();
        }
        catch (Exception failure) when (failure is not (InputException or OperationCanceledException))
        {
            // The library has no exception of its own for a damaged file.
            throw new InputException($"Cannot read {path} as Parquet: {failure.Message}", failure);
        }
    }

    private static async Task<Table> ReadAsync(Stream stream, CancellationToken cancellation)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(stream, cancellationToken: cancellation);
        List<TableColumn> columns = [];
        foreach (DataField field in reader.Schema.Fields.OfType<DataField>().Where(field =>
            !field.IsArray && field.Name is not ("__index_level_0__" or "Unnamed: 0")))
        {
            if (await ReadColumn(reader, field, cancellation) is { } column) columns.Add(column);
        }

        return new(columns);
    }

    /// <summary>Parquet has no durations. pandas stores them as whole numbers, in a unit that only its own metadata gives.</summary>
    private static double? TicksPerDay(ParquetReader reader, string name) =>
        JsonNode.Parse(reader.CustomMetadata.GetValueOrDefault("pandas", "{}"))?["columns"]?.AsArray()
            .FirstOrDefault(column => column?["field_name"]?.ToString() == name)?["numpy_type"]?.ToString() switch
        {
            "timedelta64[s]" => 86_400,
            "timedelta64[ms]" => 86_400e3,
            "timedelta64[us]" => 86_400e6,
            "timedelta64[ns]" => 86_400e9,
            _ => null,
        };

    private static async Task<TableColumn?> ReadColumn(ParquetReader reader, DataField field, CancellationToken cancellation)
    {
        Type type = field.ClrType;
        if (type == typeof(string) || type == typeof(ReadOnlyMemory<char>))
            return TableColumn.OfText(field.Name, await Cells<string?>((group, cells) => group.ReadAsync(field, cells, cancellationToken: cancellation)));
        if (type == typeof(long) && TicksPerDay(reader, field.Name) is { } ticks) return await Numbers<long>(count => count / ticks);
        if (type == typeof(bool)) return TableColumn.OfText(field.Name, (await Values<bool>()).Select(truth => truth?.ToString().ToUpperInvariant()));
        return type == typeof(DateTime) ? await Numbers<DateTime>(time => (time - DateTime.UnixEpoch).TotalDays)
            : type == typeof(DateOnly) ? await Numbers<DateOnly>(day => day.DayNumber - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber)
            : await (Plain<double>() ?? Plain<float>() ?? Plain<decimal>() ?? Plain<long>() ?? Plain<int>() ?? Plain<short>() ?? Plain<sbyte>()
                ?? Plain<ulong>() ?? Plain<uint>() ?? Plain<ushort>() ?? Plain<byte>() ?? Task.FromResult<TableColumn?>(null));

        Task<TableColumn?>? Plain<T>() where T : struct, IConvertible =>
            type == typeof(T) ? Numbers<T>(value => value.ToDouble(CultureInfo.InvariantCulture)) : null;

        async Task<TableColumn?> Numbers<T>(Func<T, double> convert) where T : struct =>
            TableColumn.OfNumbers(field.Name, (await Values<T>()).Select(value => value is { } known ? convert(known) : double.NaN).ToArray());

        async Task<IEnumerable<T?>> Values<T>() where T : struct => field.IsNullable
            ? await Cells<T?>((group, cells) => group.ReadAsync(field, cells, cancellationToken: cancellation))
            : (await Cells<T>((group, cells) => group.ReadAsync(field, cells, cancellationToken: cancellation))).Select(value => (T?)value);

        async Task<List<T>> Cells<T>(Func<ParquetRowGroupReader, Memory<T>, ValueTask> read)
        {
            List<T> all = [];
            for (int i = 0; i < reader.RowGroupCount; i++)
            {
                using ParquetRowGroupReader group = reader.OpenRowGroupReader(i);
                var cells = new T[group.RowCount];
                await read(group, cells);
                all.AddRange(cells);
            }

            return all;
        }
    }
}
