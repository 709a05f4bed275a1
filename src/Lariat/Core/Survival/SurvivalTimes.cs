namespace Lariat;

/// <summary>How events at the same time share a Cox model's partial likelihood.</summary>
public enum Ties
{
    /// <summary>They leave the risk set gradually, in equal shares.</summary>
    Efron,

    /// <summary>Each is set against the whole risk set.</summary>
    Breslow,
}

/// <summary>
/// The response of a Cox model. A row is at risk after its start, up to and including its time. It views the caller's memory, which must
/// not change during a call that uses it, and is checked by each fit.
/// </summary>
/// <param name="time">When each row's event happened, or when it was censored.</param>
/// <param name="status">1 for an event, and 0 for a censored row.</param>
public sealed class SurvivalTimes(ReadOnlyMemory<double> time, ReadOnlyMemory<double> status)
{
    /// <summary>When each row's event happened, or when it was censored.</summary>
    public ReadOnlyMemory<double> Time { get; } = time;

    /// <summary>1 for an event, and 0 for a censored row.</summary>
    public ReadOnlyMemory<double> Status { get; } = status;

    /// <summary>When each row came to be at risk; always, if left out.</summary>
    public ReadOnlyMemory<double> Start { get; init; }

    /// <summary>Each row's stratum, numbered from 0, which has a baseline hazard of its own; 0 if left out.</summary>
    public ReadOnlyMemory<int> Strata { get; init; }

    /// <summary>Efron's method by default.</summary>
    public Ties Ties { get; init; }

    /// <summary>Returns the number of strata.</summary>
    internal int Validate(int rows)
    {
        ReadOnlySpan<double> time = Time.Span, status = Status.Span, start = Start.Span;
        Check.PerRow(time, rows);
        Check.PerRow(status, rows);
        if (!start.IsEmpty) Check.PerRow(start, rows);
        Check.That(Ties is Ties.Efron or Ties.Breslow, nameof(Ties), $"{Ties} is not a method for ties.");
        for (int i = 0; i < rows; i++)
        {
            if (status[i] * (1 - status[i]) != 0) Check.That(false, nameof(status), $"status[{i}] is {status[i]}, but must be 0 or 1.");
            if (!start.IsEmpty && start[i] >= time[i]) Check.That(false, nameof(time), $"time[{i}] is {time[i]}, but must be after its start, {start[i]}.");
        }

        ReadOnlySpan<int> strata = Strata.Span;
        Check.That(strata.IsEmpty || strata.Length == rows, nameof(strata), $"strata has {strata.Length} entries, but there are {rows} rows.");
        int bad = strata.IndexOfAnyExceptInRange(0, Math.Max(rows, ushort.MaxValue)), last = 0;
        Check.That(bad < 0, nameof(strata), $"strata[{bad}] is {strata[bad]}, but strata are numbered 0, 1, 2, ….");
        foreach (int stratum in strata) last = Math.Max(last, stratum);
        return last + 1;
    }

    internal SurvivalTimes Select(ReadOnlySpan<int> rows) =>
        new(Pick(Time, rows), Pick(Status, rows)) { Start = Pick(Start, rows), Strata = Pick(Strata, rows), Ties = Ties };

    private static T[] Pick<T>(ReadOnlyMemory<T> values, ReadOnlySpan<int> rows) =>
        values.IsEmpty ? [] : Array.ConvertAll(rows.ToArray(), row => values.Span[row]);
}
