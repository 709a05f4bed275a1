using System.Globalization;
using System.Text;
using ExcelDataReader;

namespace Lariat.Files;

/// <summary>Reads one sheet of an Excel workbook. A cell that holds an error, such as #DIV/0!, is missing.</summary>
internal static class WorkbookReader
{
    public static Table Read(Stream stream, string path, string? sheet, TableOptions options)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using IExcelDataReader reader = ExcelReaderFactory.CreateReader(stream, new() { LeaveOpen = true });
        int chosen = Choose(reader, sheet, path);
        reader.Reset();
        for (int i = 0; i < chosen; i++) reader.NextResult();
        return Table.FromRows(Rows(reader), $"sheet '{reader.Name}' of {path}", options);
    }

    /// <summary>With no sheet named, the only visible one that holds anything; guessing among several could fit the wrong data.</summary>
    private static int Choose(IExcelDataReader reader, string? sheet, string path)
    {
        List<(int Index, string Name, bool IsCandidate)> sheets = [];
        do sheets.Add((sheets.Count, reader.Name, reader.FieldCount > 0 && reader.RowCount > 1 && reader.VisibleState is null or "visible"));
        while (reader.NextResult());

        string names = string.Join(", ", sheets.Select(entry => $"'{entry.Name}'"));
        if (sheet is null)
        {
            return sheets.Count(entry => entry.IsCandidate) <= 1 ? sheets.Find(entry => entry.IsCandidate).Index
                : throw new InputException($"{path} has several sheets; choose one with --sheet: {names}.");
        }

        int found = sheets.FindIndex(entry => entry.Name.Trim().Equals(sheet.Trim(), StringComparison.OrdinalIgnoreCase));
        if (found < 0 && int.TryParse(sheet, CultureInfo.InvariantCulture, out int number) && number <= sheets.Count) found = number - 1;
        return found >= 0 ? found : throw new InputException($"{path} has no sheet '{sheet}'. It has {names}.");
    }

    private static IEnumerable<object?[]> Rows(IExcelDataReader reader)
    {
        while (reader.Read())
        {
            object?[] cells = new object?[reader.FieldCount];
            for (int j = 0; j < cells.Length; j++) cells[j] = reader.GetValue(j);
            yield return cells;
        }
    }
}
