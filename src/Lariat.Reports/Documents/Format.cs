using System.Globalization;

namespace Lariat.Reports;

/// <summary>Rounds numbers, and spells choices, for people.</summary>
internal static class Format
{
    private const int MostDecimals = 7;

    public static string Number(double value, int digits = 4) => Aligned([value], digits)[0];

    public static string PValue(double p) => p < 1e-16 ? "<1e-16" : p < 1e-3 ? Scientific(p, 2) : double.IsNaN(p)
        ? "NA" : p.ToString("F4", CultureInfo.InvariantCulture);

    /// <summary>As it stands in a sentence.</summary>
    public static string PClause(double p) => PValue(p) is var text && text[0] == '<' ? $"p < {text[1..]}" : $"p = {text}";

    /// <summary>One number of decimals for all, enough for the digits of the smaller values; what does not fit is in scientific notation.</summary>
    public static string[] Aligned(double[] values, int digits)
    {
        int[] needs = [.. values.Where(value => double.IsFinite(value) && value != 0).Select(value =>
            digits - 1 - (int)Math.Floor(Math.Log10(Math.Abs(value))))];
        int decimals = needs.Length == 0 || values.All(value => double.IsInteger(value) || double.IsNaN(value))
            ? 0 : Math.Clamp(Math.Min(needs.Max(), needs.Min() + 3), 0, MostDecimals);
        return Array.ConvertAll(values, value => double.IsNaN(value) ? "NA" : double.IsInfinity(value) ? value > 0 ? "Inf" : "-Inf"
            : value != 0 && (Math.Abs(value) >= 1e10 || Math.Abs(value) < 10 * Math.Pow(10, -decimals)) && !(double.IsInteger(value) && Math.Abs(value) < 1e10)
                ? Scientific(value, Math.Min(digits, 3))
                : (value + 0.0).ToString($"F{decimals}", CultureInfo.InvariantCulture));
    }

    /// <summary>As --measure spells it.</summary>
    public static string Word(this Measure measure) => measure switch
    {
        Measure.MeanSquaredError => "mse",
        Measure.MeanAbsoluteError => "mae",
        Measure.Misclassification => "class",
        Measure.AreaUnderCurve => "auc",
        Measure.Concordance => "concordance",
        _ => "deviance",
    };

    public static string Describe(this Measure measure, Family family) => measure switch
    {
        Measure.Deviance when family is not (Family.Gaussian or Family.MultiGaussian) => "deviance",
        Measure.MeanAbsoluteError => "mean absolute error",
        Measure.Misclassification => "misclassification rate",
        Measure.AreaUnderCurve => "AUC",
        Measure.Concordance => "concordance",
        _ => "mean squared error",
    };

    private static string Scientific(double value, int digits) => value.ToString($"0.{new string('0', digits - 1)}e+00", CultureInfo.InvariantCulture);
}
