using System.Globalization;
using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>Reads LIBSVM rows, <c>label index:value …</c> with indices from 1 in any order, into compressed columns.</summary>
internal static class SvmReader
{
    public static Table Read(Stream stream, string name, CancellationToken cancellation)
    {
        var places = new RowPlaces(name, "line");
        List<double> labels = [], values = [];
        List<int> columns = [], rowEnds = [];
        using var text = new StreamReader(stream, bufferSize: 1 << 16, leaveOpen: true);
        for (long line = 1; text.ReadLine() is { } whole; line++)
        {
            cancellation.ThrowIfCancellationRequested();
            ReadOnlySpan<char> row = whole.AsSpan(0, whole.IndexOf('#') is >= 0 and int comment ? comment : whole.Length).Trim();
            if (row.IsEmpty) continue;
            places.Set(labels.Count, line);
            foreach (Range range in row.SplitAny(' ', '\t'))
            {
                ReadOnlySpan<char> word = row[range];
                if (range.Start.Value == 0)
                    labels.Add(Numerals.TryParsePlain(word, out double label) ? label : throw Malformed(word, "is not a numeric label", line));
                else if (!word.IsEmpty && !word.StartsWith("qid:")) AddEntry(word, line);
            }

            rowEnds.Add(values.Count);
        }

        return Table.Numbered(new SparseColumns([.. labels],
            Transpose(rowEnds, CollectionsMarshal.AsSpan(columns), CollectionsMarshal.AsSpan(values), places)), places);

        void AddEntry(ReadOnlySpan<char> word, long line)
        {
            int colon = word.IndexOf(':');
            if (colon < 0 || !long.TryParse(word[..colon], NumberStyles.None, CultureInfo.InvariantCulture, out long index))
                throw Malformed(word, "is not of the form index:value", line);
            if (index is < 1 or > Limits.SparseColumns)
                throw Malformed(word, FormattableString.Invariant($"has an index outside 1 to {Limits.SparseColumns:N0}"), line);
            if (!Numerals.TryParsePlain(word[(colon + 1)..], out double value) || !double.IsFinite(value))
                throw Malformed(word, "has a value that is not a finite number", line);
            columns.Add((int)index - 1);
            values.Add(value);
        }

        InputException Malformed(ReadOnlySpan<char> word, string cause, long line) => new($"On {places.At(line)}, {Require.Quote(word)} {cause}.");
    }

    private static SparseMatrix Transpose(List<int> rowEnds, ReadOnlySpan<int> columns, ReadOnlySpan<double> values, RowPlaces places)
    {
        int width = 0;
        foreach (int column in columns) width = Math.Max(width, column + 1);
        int[] starts = new int[width + 1], rows = new int[values.Length];
        double[] sorted = new double[values.Length];
        foreach (int column in columns) starts[column + 1]++;
        for (int j = 0; j < width; j++) starts[j + 1] += starts[j];

        int[] next = [.. starts];
        for (int row = 0, entry = 0; row < rowEnds.Count; row++)
        {
            for (; entry < rowEnds[row]; entry++)
            {
                int column = columns[entry], at = next[column]++;
                Require.That(at == starts[column] || rows[at - 1] != row, $"On {places.Of(row)}, index {column + 1} appears twice.");
                (rows[at], sorted[at]) = (row, values[entry]);
            }
        }

        return new(rowEnds.Count, starts, rows, sorted);
    }
}
