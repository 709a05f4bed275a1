namespace Lariat.Cli;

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

    /// <summary>Names for the x values 0, 1, 2, ….</summary>
    public IReadOnlyList<string>? Categories { get; init; }
}

internal sealed record Mark(string Label, double At);

internal abstract record Series(double[] X, double[] Y)
{
    /// <summary>Series with a label get their own colour and an entry in the legend.</summary>
    public string? Label { get; init; }
}

internal sealed record Line(double[] X, double[] Y) : Series(X, Y);

internal sealed record Points(double[] X, double[] Y) : Series(X, Y);

internal sealed record Bars(double[] X, double[] Y) : Series(X, Y);

/// <summary>Points with a bar that reaches the error above and below each.</summary>
internal sealed record ErrorBars(double[] X, double[] Y, double[] Errors) : Series(X, Y);

/// <summary>The area between two curves.</summary>
internal sealed record Band(double[] X, double[] Y, double[] Upper) : Series(X, Y);
