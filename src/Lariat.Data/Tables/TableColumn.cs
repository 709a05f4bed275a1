namespace Lariat.Data;

/// <summary>A named column of numbers or of text, in which any cell may be missing.</summary>
public sealed class TableColumn
{
    internal TableColumn(string name, ReadOnlyMemory<double> numbers) => (Name, Numbers, Rows) = (name, numbers, numbers.Length);

    /// <summary>Sorts the levels into ordinal order; a code of −1 is a missing cell. It takes the codes over.</summary>
    internal TableColumn(string name, int[] codes, IReadOnlyList<string> words)
    {
        words = [.. words.Select(Label)];
        string[] levels = [.. words.Distinct().Order(StringComparer.Ordinal)];
        int[] renumbered = [.. words.Select(word => Array.BinarySearch(levels, word, StringComparer.Ordinal))];
        foreach (ref int code in codes.AsSpan()) code = code < 0 ? -1 : renumbered[code];
        (Name, Codes, Levels, Rows) = (name, codes, levels, codes.Length);
    }

    /// <summary>The name.</summary>
    public string Name { get; }

    /// <summary>The number of cells.</summary>
    public int Rows { get; private init; }

    /// <summary>Whether the cells are text, which a formula takes as a factor.</summary>
    public bool IsText => Levels is not null;

    /// <summary>The numbers, with NaN where one is missing; empty for a column of text, or one that could not be read.</summary>
    public ReadOnlyMemory<double> Numbers { get; }

    internal int[]? Codes { get; }

    internal string[]? Levels { get; }

    /// <summary>Why this text is probably damaged numbers or dates, and the first row that shows it.</summary>
    internal (int Row, string Cause)? Doubt { get; set; }

    /// <summary>Two labels that differ only in how they spell one number, and so share a level.</summary>
    internal string? Clash { get; init; }

    /// <summary>How the file spells each label that is a number.</summary>
    internal Dictionary<double, string>? Spellings { get; init; }

    /// <summary>What whoever uses it as a factor should be told.</summary>
    internal string? Caution { get; init; }

    /// <summary>Whether it only numbers or names the rows, as an index of pandas does. It is then not part of <c>.</c>.</summary>
    internal bool IsIndex { get; set; }

    /// <summary>Why it could not be read, which only matters to a formula that uses it. It then has no cells.</summary>
    internal string? Refusal { get; private init; }

    /// <summary>A column over the caller's numbers, which are not copied. NaN is a missing cell.</summary>
    public static TableColumn OfNumbers(string name, ReadOnlyMemory<double> numbers) => new(name ?? throw new ArgumentNullException(nameof(name)), numbers);

    /// <summary>A column of text. Cells are trimmed; null or blank is a missing cell.</summary>
    public static TableColumn OfText(string name, IEnumerable<string?> cells)
    {
        ArgumentNullException.ThrowIfNull(name);
        var words = new OrderedDictionary<string, bool>();
        int[] codes = [.. cells.Select(cell => string.IsNullOrWhiteSpace(cell) ? -1 : Code(cell.Trim()))];
        return new(name, codes, [.. words.Keys]);

        int Code(string word)
        {
            words.TryAdd(word, true, out int index);
            return index;
        }
    }

    /// <summary>A cell as text; null if it is missing.</summary>
    /// <exception cref="InputException">The column could not be read.</exception>
    public string? Text(int row) =>
        Refusal is not null ? throw new InputException(Refusal) : IsMissing(row) ? null : IsText ? Levels![Codes![row]] : Require.Spell(Numbers.Span[row]);

    internal static TableColumn Refused(string name, int rows, string refusal) => new(name, default) { Rows = rows, Refusal = refusal };

    /// <summary>Every spelling of a truth value or of an accent is one label, whatever else its column or its batch of rows holds.</summary>
    internal static string Label(string word) => bool.TryParse(word, out bool truth) ? truth ? "TRUE" : "FALSE" : Accents.Composed(word);

    internal bool IsMissing(int row) => IsText ? Codes![row] < 0 : double.IsNaN(Numbers.Span[row]);
}
