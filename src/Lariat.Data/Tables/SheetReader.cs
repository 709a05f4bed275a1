using System.Globalization;
using System.Numerics;

namespace Lariat.Data;

/// <summary>Reads rows whose cells already have types, as a spreadsheet's do.</summary>
internal static class SheetReader
{
    private const int SampleRows = 100;

    public static Table Read(IEnumerable<object?[]> rows, string name, TableOptions options)
    {
        var places = new RowPlaces(name, "row");
        using IEnumerator<object?[]> source = rows.GetEnumerator();
        List<object?[]> first = [];

        // These rows are copied, because the caller may refill one array for every row.
        for (int filled = 0; filled < SampleRows + (options.SkipLines ?? 0) && source.MoveNext(); filled += IsEmpty(first[^1]) ? 0 : 1)
            first.Add([.. source.Current ?? []]);

        // A table may start some columns in; one empty column on the left is simply taken for row names.
        int margin = first.Where(row => !IsEmpty(row)).Select(row => Array.FindIndex(row, cell => Text(cell).Length > 0)).DefaultIfEmpty().Min();
        var header = Header.Find([.. first.Select((row, i) => new SampleRow(i + 1, row.Skip(margin).Select(Text).ToArray()))], options, places);
        SampleRow[] texts = [.. first.Select((row, i) => new SampleRow(i + 1, [.. row.Skip(margin).Select(cell => (cell as string)?.Trim() ?? "")]))];
        Numerals[] numerals = DecimalMarks.Guess(header.Columns(texts), options.DecimalMark, '\t');
        var builder = new TableBuilder(header, numerals, options, places);
        for (int line = (int)header.Line + 1; line <= first.Count || source.MoveNext(); line++)
        {
            object?[] row = line <= first.Count ? first[line - 1] : source.Current ?? [];
            if (IsEmpty(row) && !options.KeepEmptyRows) continue;
            builder.StartRow(line);
            for (int j = 0; j < Math.Max(row.Length - margin, builder.Width); j++)
            {
                object? cell = row.ElementAtOrDefault(j + margin);
                if (Number(cell) is { } number) builder.Add(j, number, isPlain: cell is not (TimeSpan or TimeOnly));
                else builder.Add(j, Text(cell));
            }
        }

        return builder.Build();
    }

    private static bool IsEmpty(object?[] row) => row.All(cell => Text(cell).Length == 0);

    /// <summary>Null unless the cell's type is numeric. A duration or a time of day is in days, as a date is.</summary>
    private static double? Number(object? cell) => cell switch
    {
        double number => number,
        TimeSpan duration => duration.TotalDays,
        TimeOnly time => time.ToTimeSpan().TotalDays,
        decimal or float or Half or long or int or short or sbyte or ulong or uint or ushort or byte or nint or nuint or Int128 or UInt128 or BigInteger =>
            double.Parse(Text(cell), CultureInfo.InvariantCulture),
        _ => null,
    };

    /// <summary>Dates are in ISO 8601 form, which can be read in only one way.</summary>
    private static string Text(object? cell) => cell switch
    {
        DateTime time => time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture),
        DateTimeOffset time => Text(time.UtcDateTime),
        DateOnly day => Text(day.ToDateTime(default)),
        _ => Convert.ToString(cell, CultureInfo.InvariantCulture)?.Trim() ?? "",
    };
}
