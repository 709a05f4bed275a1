namespace Lariat.Files;

/// <summary>Joins tables of the same columns, one below the other.</summary>
internal static class Concatenation
{
    public static Table Of(IReadOnlyList<Table> all, string name)
    {
        Table[] parts = all.Any(part => part.Rows > 0) ? [.. all.Where(part => part.Rows > 0)] : [all[0]];
        if (parts is [Table only]) return only;
        foreach (Table part in parts) RequireSameColumns(parts[0], part);
        long rows = parts.Sum(part => (long)part.Rows);
        Limits.CheckTable(rows, parts[0].Columns.Count, name);

        var places = new RowPlaces(name, parts[0].Places.Unit);
        int[] starts = new int[parts.Length + 1];
        for (int k = 0; k < parts.Length; k++)
        {
            places.AddPart(starts[k], parts[k].Places);
            starts[k + 1] = starts[k] + parts[k].Rows;
        }

        TableColumn[] columns = [.. parts[0].Columns.Select((column, j) => Join([.. parts.Select(part => Matching(part, column, j))], starts))];
        return parts[0].IsNumbered ? Table.Numbered(columns, places) : new(columns, places);
    }

    public static void RequireSameColumns(Table first, Table other)
    {
        // A part that lacks a wanted column was read whole, and the others were not; so it is the narrower that shows what is missing.
        (Table narrower, Table wider) = first.Columns.Count <= other.Columns.Count ? (first, other) : (other, first);
        foreach ((Table has, Table lacks) in new[] { (narrower, wider), (wider, narrower) })
        {
            string? lone = has.Columns.Select(column => column.Name).Except(lacks.Columns.Select(column => column.Name)).FirstOrDefault();
            Require.That(lone is null,
                $"{has.Places.Source} has a column {Require.Quote(lone)}, but {lacks.Places.Source} does not. "
                + $"The parts of a folder must have the same columns.");
        }
    }

    private static TableColumn Matching(Table part, TableColumn column, int place) =>
        place < part.Columns.Count && part.Columns[place].Name == column.Name ? part.Columns[place] : part.Find(column.Name)!;

    private static TableColumn Join(TableColumn[] parts, int[] starts)
    {
        TableColumn joined = parts.FirstOrDefault(part => part.Refusal is not null) is { } refused
            ? TableColumn.Refused(refused.Name, starts[^1], refused.Refusal!)
            : parts.Any(part => part.IsText) ? JoinLabels(parts, starts) : JoinNumbers(parts, starts);
        joined.IsIndex = parts[0].IsIndex;
        return joined;
    }

    private static TableColumn JoinNumbers(TableColumn[] parts, int[] starts)
    {
        double[] numbers = GC.AllocateUninitializedArray<double>(starts[^1]);
        for (int k = 0; k < parts.Length; k++) parts[k].Numbers.Span.CopyTo(numbers.AsSpan(starts[k]));
        return new(parts[0].Name, numbers);
    }

    /// <summary>A part that holds numbers gives them as labels, and puts the column in doubt.</summary>
    private static TableColumn JoinLabels(TableColumn[] parts, int[] starts)
    {
        (int[] codes, List<string> words) = (new int[starts[^1]], []);
        (int Row, string Cause)? doubt = null, mixture = null;
        for (int k = 0; k < parts.Length; k++)
        {
            TableColumn part = parts[k].IsText ? parts[k] : TableColumn.OfText("", Enumerable.Range(0, parts[k].Rows).Select(parts[k].Text));
            if (!parts[k].IsText && part.Levels!.Length > 0)
                mixture ??= (starts[k] + part.Codes.AsSpan().IndexOfAnyExcept(-1), "there is a number, though another part holds text");
            if (part.Doubt is { } own) doubt ??= (starts[k] + own.Row, own.Cause);
            for (int i = 0; i < part.Rows; i++) codes[starts[k] + i] = part.Codes![i] < 0 ? -1 : words.Count + part.Codes[i];
            words.AddRange(part.Levels!);
        }

        return new(parts[0].Name, codes, words)
        {
            Doubt = doubt ?? mixture,
            Clash = Clash(parts),
            Caution = parts.Select(part => part.Caution).OfType<string>().FirstOrDefault(),
        };
    }

    private static string? Clash(TableColumn[] parts) => parts.Select(part => part.Clash).OfType<string>().FirstOrDefault()
        ?? parts.SelectMany(part => part.Spellings ?? []).Distinct().GroupBy(pair => pair.Key, pair => Require.Quote(pair.Value))
            .Where(spellings => spellings.Count() > 1).Select(spellings => string.Join(" and ", spellings.Take(2))).FirstOrDefault();
}
