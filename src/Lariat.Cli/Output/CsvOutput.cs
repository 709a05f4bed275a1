using System.Globalization;
using nietras.SeparatedValues;

namespace Lariat.Cli;

/// <summary>Writes predictions as CSV.</summary>
internal static class CsvOutput
{
    public static void Write(Stream stream, IReadOnlyList<Prediction> predictions)
    {
        (string Name, TableColumn Cells)[] columns = [.. predictions.SelectMany(prediction =>
            prediction.Columns.Select(column => (prediction.IsSingle ? column.Name : $"{prediction.Name}.{column.Name}", column)))];
        using StreamWriter text = Terminal.OpenText(stream);
        using SepWriter csv = Sep.New(',').Writer(options => options with { WriteHeader = false, Escape = true }).To(text, leaveOpen: true);
        for (int row = -1; row < columns[0].Cells.Rows; row++)
        {
            using SepWriter.Row line = csv.NewRow();
            for (int j = 0; j < columns.Length; j++) line[j].Set(row < 0 ? PlainText.Harmless(columns[j].Name) : Cell(columns[j].Cells, row));
        }
    }

    private static string Cell(TableColumn column, int row)
    {
        if (column.IsText) return column.Text(row) is { } label ? AsText(PlainText.Harmless(label)) : "NA";
        double value = column.Numbers.Span[row];
        return double.IsNaN(value) ? "NA" : value.ToString("R", CultureInfo.InvariantCulture);
    }

    /// <summary>A spreadsheet would run a label that starts like a formula; an apostrophe keeps it text.</summary>
    private static string AsText(string label) => label is ['=' or '+' or '-' or '@', ..] && !IsNumber(label) ? "'" + label : label;

    private static bool IsNumber(string label) =>
        double.TryParse(label, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && double.IsFinite(value);
}
