using System.Globalization;
using System.Text.RegularExpressions;

namespace Lariat.Data;

/// <summary>Reads dates as days since 1 January 1970 (UTC), which is how R counts them.</summary>
internal static partial class Dates
{
    // The commonest are tried first.
    private static readonly string[] Sortable = ["yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFFK", "yyyy-MM-dd"];
    private static readonly string[] Times = ["", " H:mmK", " H:mm:ss.FFFFFFFK", " h:mm tt", " h:mm:ss tt", "'T'HH:mmK", "'T'HH:mm:ss.FFFFFFFK"];
    private static readonly string[] Plain = WithTimes("yyyy-M-d", "yyyy/M/d", "yyyy.M.d", "d MMM yyyy",
        "d MMMM yyyy", "d-MMM-yyyy", "MMM d, yyyy", "MMMM d, yyyy");
    private static readonly string[] DayFirst = WithTimes("d/M/yyyy", "d.M.yyyy", "d-M-yyyy");
    private static readonly string[] MonthFirst = WithTimes("M/d/yyyy", "M.d.yyyy", "M-d-yyyy");

    public static double Days(DateTime time) => (time - DateTime.UnixEpoch).TotalDays;

    public static bool LooksLikeOne(string text) => text.Length < 50 && DateLike().IsMatch(text);

    /// <summary>Reads every word, or gives the index of one that stops that, and why.</summary>
    public static double[]? TryRead(IReadOnlyList<string> words, bool? dayFirst, out int culprit, out string cause)
    {
        (string Text, double? Days)[] plain = [.. words.Select(Usual).Select(word => (word, TryRead(word, Sortable) ?? TryRead(word, Plain)))];
        double[] Read(string[] formats) => Array.ConvertAll(plain, word => word.Days ?? TryRead(word.Text, formats) ?? double.NaN);
        double[] byDay = Read(dayFirst == false ? MonthFirst : DayFirst), byMonth = dayFirst is null ? Read(MonthFirst) : byDay;
        int badByDay = Array.FindIndex(byDay, double.IsNaN), badByMonth = Array.FindIndex(byMonth, double.IsNaN);
        (culprit, cause) = (Math.Max(badByDay, badByMonth), "is not a date like the others, with a year of four digits");
        if (culprit >= 0) return badByDay < 0 ? byDay : badByMonth < 0 ? byMonth : null;

        (culprit, cause) = (byDay.AsSpan().CommonPrefixLength(byMonth), "could have its day or its month first; say which with TableOptions.DayFirst");
        return culprit == words.Count ? byDay : null;
    }

    /// <summary>With a time's ending as the framework reads it: at most seven decimals, and then Z or an offset with its minutes.</summary>
    private static string Usual(string text)
    {
        if (!text.Contains(':') || Ending().Match(text) is not { Success: true, Groups: var parts }) return text;
        string offset = parts["hours"].Success ? $"{parts["hours"]}:{(parts["minutes"].Success ? parts["minutes"].Value : "00")}" : "";
        return $"{text.AsSpan(0, parts[0].Index)}{parts["time"]}{offset}";
    }

    private static double? TryRead(string text, string[] formats) =>
        DateTime.TryParseExact(text, formats, CultureInfo.InvariantCulture,
            DateTimeStyles.AdjustToUniversal | DateTimeStyles.AssumeUniversal, out DateTime time) ? Days(time) : null;

    private static string[] WithTimes(params string[] days) => [.. days.SelectMany(day => Times.Select(time => day + time))];

    [GeneratedRegex(@"^([0-9]{1,4}([-/.])[0-9]{1,2}\2[0-9]{1,4}|[0-9]{1,2}[- ][A-Za-z]{3,9}[- ][0-9]{2,4}|[A-Za-z]{3,9} [0-9]{1,2}, [0-9]{4})"
        + @"([ T][0-9]{1,2}:.*)?$")]
    private static partial Regex DateLike();

    [GeneratedRegex(@"(?<=[ T][0-9]{1,2})(?<time>:[0-9]{2}(:[0-9]{2}(\.[0-9]{1,7})?)?)(?(?<=\.[0-9]{7})[0-9]*) ?"
        + @"(Z|UTC|GMT)?((?<hours>[-+][0-9]{2}):?(?<minutes>[0-9]{2})?)?( UTC)?$")]
    private static partial Regex Ending();
}
