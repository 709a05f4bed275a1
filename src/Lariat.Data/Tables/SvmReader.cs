using System.Globalization;
using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>Reads LIBSVM rows, <c>label index:value …</c> with the indices in any order, from one file or several into compressed columns.</summary>
internal sealed class SvmReader(string name, TableOptions options)
{
    private readonly RowPlaces _places = new(name, "line");
    private readonly Sentinels _sentinels = new(options);
    private readonly List<double> _labels = [];
    private readonly List<double> _values = [];
    private readonly List<int> _indices = [];
    private readonly List<int> _rowEnds = [];

    private readonly int _leastIndex = options.FirstIndex is null or 0 or 1 ? options.FirstIndex ?? 0
        : throw new InputException($"The first index of a LIBSVM file is 0 or 1, not {options.FirstIndex}.");

    public SvmReader Add(Stream stream, string part)
    {
        var places = new RowPlaces(part, "line");
        int first = _labels.Count;
        _places.AddPart(first, places);
        using var text = new StreamReader(new ShortLines(stream, part), bufferSize: 1 << 16);
        for (long line = 1; text.ReadLine() is { } whole; line++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<char> row = whole.AsSpan(0, whole.IndexOf('#') is >= 0 and int comment ? comment : whole.Length).Trim();
            if (row.IsEmpty) continue;
            places.Set(_labels.Count - first, line);
            AddRow(row);
        }

        return this;
    }

    public Table Build()
    {
        Span<int> indices = CollectionsMarshal.AsSpan(_indices);
        int first = options.FirstIndex ?? (indices.Contains(0) ? 0 : 1), width = 0;
        foreach (ref int index in indices) width = Math.Max(width, (index -= first) + 1);
        Require.That(width <= Limits.SparseColumns, $"{name} has more than the limit of {Limits.SparseColumns:N0} columns.");
        return Table.Numbered(
            new SparseColumns([.. _labels], Transpose(indices, width, first)) { FirstIndex = first, IsFirstGuessed = options.FirstIndex is null }, _places);
    }

    private void AddRow(ReadOnlySpan<char> row)
    {
        foreach (Range range in row.SplitAny(' ', '\t'))
        {
            ReadOnlySpan<char> word = row[range];
            if (range.Start.Value == 0) _labels.Add(Numerals.TryParsePlain(word, out double label) ? label : throw Malformed(word, "is not a numeric label"));
            else if (!word.IsEmpty && !word.StartsWith("qid:")) AddEntry(word);
        }

        SparseColumns.RequireValue(_labels[^1], 0, _sentinels, _places, _rowEnds.Count);
        _rowEnds.Add(_values.Count);
    }

    private void AddEntry(ReadOnlySpan<char> word)
    {
        int colon = word.IndexOf(':');
        if (colon < 0 || !long.TryParse(word[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out long index))
            throw Malformed(word, "is not of the form index:value");
        if (index < _leastIndex || index > Limits.SparseColumns)
            throw Malformed(word, FormattableString.Invariant($"has an index outside {_leastIndex} to {Limits.SparseColumns:N0}"));
        if (!Numerals.TryParsePlain(word[(colon + 1)..], out double value) || !double.IsFinite(value))
            throw Malformed(word, "has a value that is not a finite number");
        SparseColumns.RequireValue(value, null, _sentinels, _places, _rowEnds.Count);
        _indices.Add((int)index);
        _values.Add(value);
    }

    private InputException Malformed(ReadOnlySpan<char> word, string cause) => new($"On {_places.Of(_rowEnds.Count)}, {Require.Quote(word)} {cause}.");

    private SparseMatrix Transpose(ReadOnlySpan<int> columns, int width, int firstIndex)
    {
        int[] starts = new int[width + 1], rows = new int[columns.Length];
        double[] sorted = new double[columns.Length];
        foreach (int column in columns) starts[column + 1]++;
        for (int j = 0; j < width; j++) starts[j + 1] += starts[j];
        int[] next = [.. starts];
        for (int row = 0, entry = 0; row < _rowEnds.Count; row++)
        {
            for (; entry < _rowEnds[row]; entry++)
            {
                int column = columns[entry], at = next[column]++;
                Require.That(at == starts[column] || rows[at - 1] != row, $"On {_places.Of(row)}, index {column + firstIndex} appears twice.");
                (rows[at], sorted[at]) = (row, _values[entry]);
            }
        }

        return new(_rowEnds.Count, starts, rows, sorted);
    }

    /// <summary>Refuses a line before it has filled the memory. One with every column can be far longer than a line of delimited text.</summary>
    private sealed class ShortLines(Stream stream, string name) : ForwardStream
    {
        private const int Longest = 16 * Limits.LineLength;

        private long _length;

        public override int Read(Span<byte> buffer)
        {
            int read = stream.Read(buffer), end = buffer[..read].LastIndexOfAny("\r\n"u8);
            _length = end < 0 ? _length + read : read - end;
            Require.That(_length <= Longest, $"A line of {name} has more than the limit of {Longest:N0} characters.");
            return read;
        }
    }
}
