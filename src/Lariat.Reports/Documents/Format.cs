using System.Globalization;

namespace Lariat.Reports;

/// <summary>Rounds numbers for people.</summary>
internal static class Format
{
    private const int MostDecimals = 7;

    public static string Number(double value, int digits = 4) => Aligned([value], digits)[0];

    public static string PValue(double p) => p < 1e-16 ? "<1e-16" : p < 1e-3 ? Scientific(p, 2) : double.IsNaN(p)
        ? "NA" : p.ToString("F4", CultureInfo.InvariantCulture);

    /// <summary>As it stands in a sentence.</summary>
    public static string PClause(double p) => PValue(p) is var text && text[0] == '<' ? $"p < {text[1..]}" : $"p = {text}";

    /// <summary>One number of decimals for all, enough for the digits of the smaller values; what does not fit is in scientific notation.</summary>
    public static string[] Aligned(ReadOnlySpan<double> values, int digits)
    {
        int decimals = Decimals(values, digits);
        string[] cells = new string[values.Length];
        for (int k = 0; k < cells.Length; k++) cells[k] = Cell(values[k], decimals, digits);
        return cells;
    }

    private static int Decimals(ReadOnlySpan<double> values, int digits)
    {
        int fewest = MostDecimals, most = 0;
        bool areWhole = true;
        foreach (double value in values)
        {
            if (!double.IsFinite(value) || value == 0) continue;
            int needed = digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value)));
            fewest = Math.Min(fewest, needed);
            most = Math.Max(most, needed);
            areWhole &= double.IsInteger(value);
        }

        return areWhole ? 0 : Math.Clamp(Math.Min(most, fewest + 3), 0, MostDecimals);
    }

    private static string Cell(double value, int decimals, int digits)
    {
        if (!double.IsFinite(value)) return double.IsNaN(value) ? "NA" : value > 0 ? "Inf" : "-Inf";
        bool isTooSmall = !double.IsInteger(value) && Math.Abs(value) < 10 * Math.Pow(10, -decimals);
        return isTooSmall || Math.Abs(value) >= 1e10 ? Scientific(value, Math.Min(digits, 3))
            : (value + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture);
    }

    private static string Scientific(double value, int digits) => value.ToString($"0.{new string('0', digits - 1)}e+00", CultureInfo.InvariantCulture);
}
