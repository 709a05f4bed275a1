using System.Text;
using System.Text.Unicode;

namespace Lariat.Files;

/// <summary>The different texts of a column of a binary file, numbered as they come.</summary>
internal sealed class Words
{
    private readonly Dictionary<string, int> _codes = [];
    private char[] _buffer = new char[256];

    /// <summary>Whether some cell was not text at all.</summary>
    public bool HasBlob { get; private set; }

    public int CodeOf(ReadOnlySpan<byte> bytes)
    {
        HasBlob |= !Utf8.IsValid(bytes);
        if (HasBlob) return 0;
        if (_buffer.Length < bytes.Length) _buffer = new char[2 * bytes.Length];
        return CodeOf(_buffer.AsSpan(0, Encoding.UTF8.GetChars(bytes, _buffer)));
    }

    public int CodeOf(ReadOnlySpan<char> text)
    {
        Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> codes = _codes.GetAlternateLookup<ReadOnlySpan<char>>();
        return codes.TryGetValue(text, out int code) ? code : codes[text] = _codes.Count;
    }

    /// <summary>The column whose cells are these codes, or NaN. Blank text is missing, as is any spelling that the caller gave for that.</summary>
    public TableColumn Build(string name, ReadOnlySpan<double> cells, Sentinels missing)
    {
        (int[] renumbered, List<string> labels, int[] codes) = (new int[_codes.Count], [], new int[cells.Length]);
        foreach ((string word, int code) in _codes)
        {
            string label = word.Trim();
            renumbered[code] = label.Length == 0 || missing.Contains(label) ? -1 : labels.Count;
            if (renumbered[code] >= 0) labels.Add(label);
        }

        for (int i = 0; i < codes.Length; i++) codes[i] = double.IsNaN(cells[i]) ? -1 : renumbered[(int)cells[i]];
        return new(name, codes, labels);
    }
}
