namespace Lariat.Reports;

/// <summary>A plot, as data. Give it every point: the renderer thins large series and passes over values that are not finite.</summary>
internal sealed record Chart(string Title, string XLabel, string YLabel)
{
    public required IReadOnlyList<Series> Series { get; init; }

    /// <summary>Vertical lines.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>Horizontal lines.</summary>
    public IReadOnlyList<Mark> Levels { get; init; } = [];

    public bool LogarithmicX { get; init; }

    /// <summary>Whether the y values are natural logs, whose axis is labelled with the numbers themselves.</summary>
    public bool IsYALog { get; init; }

    /// <summary>A count at each of some x values, which a second axis along the top gives.</summary>
    public Counts? Counts { get; init; }

    /// <summary>Names for the x values 0, 1, 2, ….</summary>
    public IReadOnlyList<string>? Categories { get; init; }
}

internal sealed record Mark(string Label, double At);

internal sealed record Counts(string Label, double[] X, int[] Values);

internal abstract record Series(double[] X, double[] Y)
{
    /// <summary>Series with a label get their own colour and an entry in the legend.</summary>
    public string? Label { get; init; }

    /// <summary>Whether it is only there to compare the others with.</summary>
    public bool IsGuide { get; init; }
}

internal sealed record Line(double[] X, double[] Y) : Series(X, Y);

internal sealed record Points(double[] X, double[] Y) : Series(X, Y);

internal sealed record Bars(double[] X, double[] Y) : Series(X, Y);

/// <summary>Points with a bar that reaches the error above and below each.</summary>
internal sealed record ErrorBars(double[] X, double[] Y, double[] Errors) : Series(X, Y);

/// <summary>Lines of equal height on a surface, whose entry [i, j] is at X[i] and Y[j]. There are none where it is NaN.</summary>
internal sealed record Contours(double[] X, double[] Y, double[,] Heights) : Series(X, Y);

/// <summary>The area between two curves.</summary>
internal sealed record Band(double[] X, double[] Y, double[] Upper) : Series(X, Y);
