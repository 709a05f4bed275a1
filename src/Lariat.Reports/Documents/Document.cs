using System.Collections;

namespace Lariat.Reports;

/// <summary>A result for people, the answer first. All its text is plain: whatever shows it does the escaping.</summary>
internal sealed class Document(string title) : IEnumerable<Block>
{
    private readonly List<Block> _blocks = [];

    public string Title => title;

    /// <summary>Null adds nothing, for parts that depend on the options.</summary>
    public void Add(Block? block)
    {
        if (block is not null) _blocks.Add(block);
    }

    public void Add(IEnumerable<Block?> blocks) => _blocks.AddRange(blocks.OfType<Block>());

    public IEnumerator<Block> GetEnumerator() => _blocks.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal abstract record Block;

/// <summary>A sentence or a few.</summary>
internal sealed record Paragraph(string Text) : Block;

/// <summary>A table. Only so many rows are shown, with a note of how many more there are.</summary>
internal sealed record Grid(string? Caption, params IReadOnlyList<GridColumn> Columns) : Block
{
    private const int MostRows = 250;

    public int ShownRows => Math.Min(Columns[0].Cells.Count, MostRows);

    public bool HasHeadings => Columns.Any(column => column.Heading.Length > 0);

    /// <summary>Whether the rows were picked from more.</summary>
    public bool IsSelection { get; init; }

    /// <param name="fullList">What lists every row, if anything does.</param>
    public string? Heading(string? fullList) => IsSelection && fullList is not null ? $"{Caption}; {fullList} lists all" : Caption;

    /// <inheritdoc cref="Heading"/>
    public string? Remainder(string? fullList) => Columns[0].Cells.Count <= MostRows ? null
        : $"… and {Columns[0].Cells.Count - MostRows:N0} more rows{(fullList is null ? "" : $", which {fullList} lists")}.";

    /// <summary>Named values, one a row.</summary>
    public static Grid Facts(string? caption, params IReadOnlyList<(string Name, string Value)> facts) =>
        new(caption, GridColumn.Texts("", facts.Select(fact => fact.Name)), GridColumn.Texts("", facts.Select(fact => fact.Value)));
}

/// <summary>A column of a table. Numbers are set to the right.</summary>
internal sealed record GridColumn(string Heading, IReadOnlyList<string> Cells, bool IsNumeric)
{
    public static GridColumn Texts(string heading, IEnumerable<string> cells) => new(heading, [.. cells], false);

    public static GridColumn Counts(string heading, IEnumerable<int> cells) => new(heading, [.. cells.Select(cell => $"{cell:N0}")], true);

    /// <summary>Rounded alike, so that the decimal points line up.</summary>
    public static GridColumn Numbers(string heading, ReadOnlySpan<double> cells, int digits = 4) => new(heading, Format.Aligned(cells, digits), true);

    /// <summary>Coefficients, with a dot for each that a penalty has removed.</summary>
    public static GridColumn Sparse(string heading, ReadOnlySpan<double> values)
    {
        string[] cells = Format.Aligned(values, 4);
        for (int row = 0; row < cells.Length; row++) cells[row] = values[row] == 0 ? "." : cells[row];
        return new(heading, cells, true);
    }

    public static GridColumn PValues(string heading, IEnumerable<double> cells) => new(heading, [.. cells.Select(Format.PValue)], true);

    /// <summary>The same cells, below a first row that has none.</summary>
    public GridColumn FromSecondRow() => this with { Cells = ["", .. Cells] };
}
