using System.Globalization;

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
        for (int filled = 0; filled < SampleRows + (options.SkipLines ?? 0) && source.MoveNext(); filled += IsEmpty(source.Current) ? 0 : 1)
            first.Add(source.Current);

        // A table may start some columns in; one empty column on the left is simply taken for row names.
        int margin = first.Where(row => !IsEmpty(row)).Select(row => Array.FindIndex(row, cell => Text(cell).Length > 0)).DefaultIfEmpty().Min();
        var header = Header.Find([.. first.Select((row, i) => new SampleRow(i + 1, row.Skip(margin).Select(Text).ToArray()))], options, places);
        var numerals = Numerals.Guess(first.SelectMany(row => row.OfType<string>()), options.DecimalMark, ',');
        var builder = new TableBuilder(header, numerals, options, places);
        for (int line = (int)header.Line + 1; line <= first.Count || source.MoveNext(); line++)
        {
            object?[] row = line <= first.Count ? first[line - 1] : source.Current;
            if (IsEmpty(row) && !options.KeepEmptyRows) continue;
            builder.StartRow(line);
            for (int j = 0; j < Math.Max(row.Length - margin, builder.Width); j++)
            {
                object? cell = row.ElementAtOrDefault(j + margin);
                if (cell is double number) builder.Add(j, number);
                else builder.Add(j, Text(cell));
            }
        }

        return builder.Build();
    }

    private static bool IsEmpty(object?[] row) => row.All(cell => Text(cell).Length == 0);

    private static string Text(object? cell) =>
        cell is DateTime time ? time.ToString("yyyy-MM-dd'T'HH:mm:ss.FFFFFFF", CultureInfo.InvariantCulture)
            : Convert.ToString(cell, CultureInfo.InvariantCulture)?.Trim() ?? "";
}
