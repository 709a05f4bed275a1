namespace Lariat.Data;

/// <summary>The numbers among the spellings of a missing cell, such as -999.</summary>
internal sealed class Sentinels(TableOptions options)
{
    private readonly double[] _numbers =
        [.. (options.MissingValues ?? []).Select(text => Numerals.TryParsePlain(text, out double number) ? number : double.NaN).Where(double.IsFinite)];

    public bool Contains(double value) => _numbers.AsSpan().Contains(value);

    /// <summary>The same for a label.</summary>
    public bool Contains(string label) =>
        options.MissingValues?.Contains(label) == true || (_numbers.Length > 0 && Numerals.TryParsePlain(label, out double number) && Contains(number));

    /// <summary>Turns them into NaN. A file of floats or halves, which take fewer bytes, holds the nearest that it can.</summary>
    public void Erase(Span<double> values, int floatBytes = sizeof(double))
    {
        foreach (double number in _numbers) values.Replace(floatBytes switch { 2 => (double)(Half)number, 4 => (float)number, _ => number }, double.NaN);
    }
}
