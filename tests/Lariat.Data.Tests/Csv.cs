using System.Text;

namespace Lariat.Data.Tests;

internal static class Csv
{
    public static Table Read(string text, TableOptions? options = null, string name = "d.csv") => Read(Encoding.UTF8.GetBytes(text), options, name);

    public static Table Read(byte[] bytes, TableOptions? options = null, string name = "d.csv") => Table.Read(new MemoryStream(bytes), name, options);

    public static ModelData Bind(string text, string formula, DataOptions? options = null) => Formula.Parse(formula).Bind(Read(text), options);

    /// <summary>Names and cells, as in "a=1,2 b=x,NA".</summary>
    public static string Dump(this Table table) =>
        string.Join(' ',
            table.Columns.Select(column => $"{column.Name}={string.Join(',', Enumerable.Range(0, table.Rows).Select(row => column.Text(row) ?? "NA"))}"));

    /// <summary>Each row as a scorer takes it.</summary>
    public static Cell[][] Cells(this Table table) =>
        [.. Enumerable.Range(0, table.Rows).Select(row => table.Columns.Select(column => column.IsText ? (Cell)column.Text(row) : column.Numbers.Span[row]).ToArray())];

    public static void Refused(string naming, Action action) => Assert.Contains(naming, Assert.Throws<InputException>(action).Message);

    /// <summary>Asserts that whatever damage is done, reading either works or raises an <see cref="InputException"/> with a message.</summary>
    public static void SurvivesDamage(int seed, byte[] sound, Action<byte[]> read)
    {
        var random = new Random(seed);
        List<byte> bytes = [.. sound];
        for (int edits = random.Next(1, 4); edits > 0 && bytes.Count > 0; edits--)
        {
            int at = random.Next(bytes.Count), length = Math.Min(random.Next(1, 12), bytes.Count - at);
            switch (random.Next(5))
            {
                case 0: bytes[at] = (byte)random.Next(256); break;
                case 1: bytes[at] = sound[random.Next(sound.Length)]; break;
                case 2: bytes.RemoveRange(at, length); break;
                case 3: bytes.InsertRange(random.Next(bytes.Count), bytes.GetRange(at, length)); break;
                default: bytes.RemoveRange(at, bytes.Count - at); break;
            }
        }

        Exception? failure = Record.Exception(() => read([.. bytes]));
        Assert.True(failure is null or InputException { Message.Length: > 10 }, $"{failure}\n{Encoding.Latin1.GetString([.. bytes])}");
    }
}
