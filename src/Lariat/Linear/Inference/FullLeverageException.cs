namespace Lariat;

/// <summary>A covariance would divide by one row's 1 − h, which is 0. It carries the row so that a caller who knows its line can name that.</summary>
internal sealed class FullLeverageException(int row) : ArgumentException(Describe(FormattableString.Invariant($"row {row}")))
{
    public int Row => row;

    public static string Describe(string place) =>
        $"The fit passes through {place} whatever its response, as when it is alone in its level, so HC2 and HC3 are not defined; use HC0 or HC1, or merge that level.";
}
