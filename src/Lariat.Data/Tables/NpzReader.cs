using System.IO.Compression;

namespace Lariat.Data;

/// <summary>Reads what SciPy's <c>save_npz</c> writes: a sparse matrix by rows, by columns or as triples, whose first column is y.</summary>
internal static class NpzReader
{
    public static Table Read(Stream stream, string name, TableOptions options)
    {
        using var zip = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
        Require.That(zip.GetEntry("format.npy") is not null,
            $"{name} holds the arrays {string.Join(", ", zip.Entries.Take(10).Select(entry => Require.Quote(Path.GetFileNameWithoutExtension(entry.Name))))}; "
            + $"save one matrix, with y as its first column.");
        NpyArray Open(string part) =>
            new(InputFile.Checked(zip.GetEntry(part + ".npy") ?? throw new InputException($"{name} is damaged: it has no '{part}'.")), name);
        string format = Open("format").ReadWord();
        Require.That(format is "csr" or "csc" or "coo", $"{name} holds a sparse matrix in the form {Require.Quote(format)}; save it after tocsr().");
        double[] shape = Open("shape").ReadAll(), values = Open("data").ReadAll();
        Require.That(shape is [>= 0, >= 1 and <= Limits.SparseColumns + 1], $"{name} must hold a matrix of 1 to {Limits.SparseColumns + 1:N0} columns.");
        Limits.CheckEntries((long)shape[0], 1, name);

        double[] Indices(string part) => Open(part).ReadAll();
        double[] both = format == "coo" && zip.GetEntry("coords.npy") is not null ? Indices("coords") : [];
        (double[] rows, double[] columns) = format switch
        {
            "csr" => (Expand(Indices("indptr"), values.Length, name), Indices("indices")),
            "csc" => (Indices("indices"), Expand(Indices("indptr"), values.Length, name)),
            _ => both.Length > 0 ? (both[..(both.Length / 2)], both[(both.Length / 2)..]) : (Indices("row"), Indices("col")),
        };
        Require.That(rows.Length == values.Length && columns.Length == values.Length
            && rows.All(i => i >= 0 && i < shape[0]) && columns.All(j => j >= 0 && j < shape[1]),
            $"{name} is damaged: its indices do not match its shape.");
        return Collect((int)shape[0], (int)shape[1], rows, columns, values, new(name, "row"), new(options));
    }

    /// <summary>Each entry's row or column, from where each one's entries start.</summary>
    private static double[] Expand(double[] starts, int entries, string name)
    {
        Require.That(starts is [0, ..] && starts[^1] == entries && starts.Zip(starts.Skip(1)).All(pair => pair.First <= pair.Second),
            $"{name} is damaged: its 'indptr' is out of order.");
        double[] owners = new double[entries];
        for (int k = 0; k + 1 < starts.Length; k++) owners.AsSpan((int)starts[k]..(int)starts[k + 1]).Fill(k);
        return owners;
    }

    /// <summary>Entries may come in any order, and those of one place add up, as in SciPy.</summary>
    private static Table Collect(int height, int width, double[] rows, double[] columns, double[] values, RowPlaces places, Sentinels sentinels)
    {
        long[] keys = [.. rows.Zip(columns, (i, j) => ((long)j * height) + (long)i)];
        Array.Sort(keys, values);
        (double[] labels, int[] starts, List<int> indices, List<double> entries) = (new double[height], new int[width], [], []);
        for (int k = 0; k < keys.Length; k++)
        {
            (int column, int row) = ((int)(keys[k] / height), (int)(keys[k] % height));
            double value = values[k];
            while (k + 1 < keys.Length && keys[k + 1] == keys[k]) value += values[++k];
            SparseColumns.RequireValue(value, column, sentinels, places, row);
            if (column == 0)
            {
                labels[row] = value;
                continue;
            }

            starts[column]++;
            indices.Add(row);
            entries.Add(value);
        }

        for (int j = 1; j < width; j++) starts[j] += starts[j - 1];
        return Table.Numbered(new SparseColumns(labels, new(height, starts, indices.ToArray(), entries.ToArray())), places);
    }
}
