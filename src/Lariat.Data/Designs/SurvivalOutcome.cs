namespace Lariat.Data;

/// <summary>Reads <c>Surv(time, status)</c> and <c>Surv(start, stop, status)</c>.</summary>
internal static class SurvivalOutcome
{
    public static bool IsSurvival(this Expression? response) => response is Call { Function: "Surv" };

    public static SurvivalTimes Read(Call call, Evaluator rows, int[] strata, Ties ties)
    {
        Expression[] parts = [.. call.Match("time", "time2", "event").OfType<Expression>()];
        Require.That(parts.Length >= 2, $"{call} needs a status, as in Surv(time, status) or Surv(start, stop, status).");
        ReadOnlyMemory<double> stop = rows.Numbers(parts[^2]), start = parts.Length == 3 ? rows.Numbers(parts[0]) : default;
        for (int i = 0; i < start.Length; i++)
        {
            Require.That(stop.Span[i] > start.Span[i],
                $"In {call}, {parts[1]} is {stop.Span[i]} on {rows.Place(i)}, but must be after {parts[0]}, which is {start.Span[i]}.");
        }

        return new(stop, Status(parts[^1], rows)) { Start = start, Strata = strata, Ties = ties };
    }

    /// <summary>As in R, a status that holds a 2 is coded 1 and 2.</summary>
    private static double[] Status(Expression expression, Evaluator rows)
    {
        double[] status = rows.Numbers(expression).ToArray();
        double[] seen = [.. status.Distinct().Take(3)];
        double censored = seen.Take(2).Contains(2) ? 1 : 0;
        int bad = Array.FindIndex(status, value => value != censored && value != censored + 1);
        Require.That(bad < 0,
            $"The status {expression} is {status[bad]} on {rows.Place(bad)}, among the values {string.Join(", ", seen.Order().Select(Require.Spell))}; "
            + $"it must be 0/1, 1/2 or TRUE/FALSE. For one of several kinds of event, write a comparison such as {expression} == 2.");
        Vectors.Add(-censored, status, status);
        Require.That(status.Contains(1), $"There are no events: the status {expression} marks every row of {rows.Table.Places.Source} as censored.");
        return status;
    }
}
