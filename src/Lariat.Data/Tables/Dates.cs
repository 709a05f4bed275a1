using System.Globalization;
using System.Text.RegularExpressions;

namespace Lariat.Data;

/// <summary>Reads dates as days since 1 January 1970 (UTC), which is how R counts them.</summary>
internal static partial class Dates
{
    private static readonly string[] Times = ["", " H:mm", " H:mm:ss.FFFFFFFK", " h:mm tt", " h:mm:ss tt", "'T'HH:mmK", "'T'HH:mm:ss.FFFFFFFK"];
    private static readonly string[] Plain = WithTimes("yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "d MMM yyyy",
        "d MMMM yyyy", "d-MMM-yyyy", "MMM d, yyyy", "MMMM d, yyyy");
    private static readonly string[] DayFirst = WithTimes("d/M/yyyy", "d.M.yyyy", "d-M-yyyy");
    private static readonly string[] MonthFirst = WithTimes("M/d/yyyy", "M.d.yyyy", "M-d-yyyy");

    public static double Days(DateTime time) => (time - DateTime.UnixEpoch).TotalDays;

    public static bool LooksLikeOne(string text) => text.Length < 40 && DateLike().IsMatch(text);

    /// <summary>Reads every word, or gives the index of one that stops that, and why.</summary>
    public static double[]? TryRead(IReadOnlyList<string> words, bool? dayFirst, out int culprit, out string cause)
    {
        double[] byDay = [.. words.Select(word => Read(word, dayFirst == false ? MonthFirst : DayFirst))];
        double[] byMonth = dayFirst is null ? [.. words.Select(word => Read(word, MonthFirst))] : byDay;
        int badByDay = Array.FindIndex(byDay, double.IsNaN), badByMonth = Array.FindIndex(byMonth, double.IsNaN);
        (culprit, cause) = (Math.Max(badByDay, badByMonth), "is not a date like the others, with a year of four digits");
        if (culprit >= 0) return badByDay < 0 ? byDay : badByMonth < 0 ? byMonth : null;

        (culprit, cause) = (byDay.AsSpan().CommonPrefixLength(byMonth), "could have its day or its month first; say which with TableOptions.DayFirst");
        return culprit == words.Count ? byDay : null;
    }

    private static double Read(string text, string[] formats) => TryRead(text, Plain) ?? TryRead(text, formats) ?? double.NaN;

    private static double? TryRead(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.AssumeUniversal, out DateTime time) ? Days(time) : null;

    private static string[] WithTimes(params string[] days) => [.. days.SelectMany(day => Times.Select(time => day + time))];

    [GeneratedRegex(@"^([0-9]{1,4}([-/.])[0-9]{1,2}\2[0-9]{1,4}|[0-9]{1,2}[- ][A-Za-z]{3,9}[- ][0-9]{2,4}|[A-Za-z]{3,9} [0-9]{1,2}, [0-9]{4})([ T][0-9]{1,2}:.*)?$")]
    private static partial Regex DateLike();
}
