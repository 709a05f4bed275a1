using System.Globalization;
using System.Text;

namespace Lariat.Benchmarks;

/// <summary>Writes data too large to keep, for measuring the command's time and memory.</summary>
internal static class LargeFiles
{
    /// <summary>20 million rows of a response and 50 columns. One block of rows is repeated, so that writing keeps up with reading.</summary>
    public static void WriteCsv(Stream output)
    {
        const int Rows = 100_000, Columns = 50, Repeats = 200;
        var random = new Random(1);
        Matrix x = random.Matrix(Rows, Columns, 0.5);
        double[] y = random.Response(x);
        IEnumerable<string> lines = Enumerable.Range(0, Rows).Select(i =>
            string.Join(',', Enumerable.Range(0, Columns).Select(j => x[i, j]).Prepend(y[i]).Select(value =>
                value.ToString("F4", CultureInfo.InvariantCulture))));
        byte[] block = Encoding.ASCII.GetBytes(string.Join('\n', lines) + "\n");
        output.Write(Encoding.ASCII.GetBytes($"y,{string.Join(',', Enumerable.Range(1, Columns).Select(j => $"x{j}"))}\n"));
        for (int repeat = 0; repeat < Repeats; repeat++) output.Write(block);
    }

    /// <summary>100,000 × 1,000,000 in LIBSVM form with ten million entries. Every 333rd column has an effect.</summary>
    public static void WriteSparse(Stream output)
    {
        var random = new Random(1);
        double[] effects = [.. Enumerable.Range(0, 1_000_001).Select(j => j % 333 == 0 ? 2 * random.Normal() : 0)];
        using var text = new StreamWriter(output);
        for (int i = 0; i < 100_000; i++)
        {
            (int Index, double Value)[] entries = [.. Enumerable.Range(0, 100).Select(band =>
                ((band * 10_000) + random.Next(1, 10_001), Math.Round(random.Normal(), 3)))];
            double y = entries.Sum(entry => entry.Value * effects[entry.Index]) + (random.Normal() / 2);
            text.WriteLine(string.Join(' ',
                entries.Select(entry => FormattableString.Invariant($"{entry.Index}:{entry.Value}")).Prepend(y.ToString("F4", CultureInfo.InvariantCulture))));
        }
    }
}
