namespace Lariat.Data;

/// <summary>The numbers among the spellings of a missing cell, such as -999.</summary>
internal sealed class Sentinels(TableOptions options)
{
    private readonly double[] _numbers = [.. (options.MissingValues ?? []).Select(text => Numerals.TryParsePlain(text, out double number) ? number : double.NaN).Where(double.IsFinite)];

    /// <summary>A file of floats holds the float nearest to the number.</summary>
    public bool Contains(double value)
    {
        foreach (double number in _numbers)
        {
            if (value == number || value == (float)number) return true;
        }

        return false;
    }

    /// <summary>The same for a label.</summary>
    public bool Contains(string label) => options.MissingValues?.Contains(label) == true || (_numbers.Length > 0 && Numerals.TryParsePlain(label, out double number) && Contains(number));

    /// <summary>Turns them into NaN.</summary>
    public void Erase(Span<double> values)
    {
        for (int i = 0; i < values.Length && _numbers.Length > 0; i++) values[i] = Contains(values[i]) ? double.NaN : values[i];
    }
}
