using System.Globalization;
using System.Text;
using Lariat.Data;
using nietras.SeparatedValues;

namespace Lariat.Benchmarks;

/// <summary>Loading 100,000 × 50 numbers, beside Sep parsing them and keeping none.</summary>
public class CsvBenchmarks
{
    private readonly byte[] _file = Make(100_000, 50);

    [Benchmark(Baseline = true)]
    public double SepAlone()
    {
        using SepReader reader = Sep.New(',').Reader().From(new MemoryStream(_file));
        double sum = 0;
        foreach (SepReader.Row row in reader)
        {
            for (int j = 0; j < row.ColCount; j++) sum += row[j].Parse<double>();
        }

        return sum;
    }

    [Benchmark]
    public Table Lariat() => Table.Read(new MemoryStream(_file), "numbers.csv");

    [Benchmark]
    public Table OnTwoThreads() => Table.Read(new MemoryStream(_file), "numbers.csv", new() { Threads = 2 });

    private static byte[] Make(int rows, int columns)
    {
        var random = new Random(1);
        StringBuilder text = new StringBuilder().AppendJoin(',', Enumerable.Range(0, columns).Select(j => $"x{j}")).Append('\n');
        for (int i = 0; i < rows; i++)
            text.AppendJoin(',', random.Normals(columns).Select(value => value.ToString("F6", CultureInfo.InvariantCulture))).Append('\n');
        return Encoding.ASCII.GetBytes(text.ToString());
    }
}
