using System.Text;

namespace Lariat.Data;

/// <summary>How to read a table. Whatever is left unset is worked out from the file, never from the machine's locale.</summary>
public sealed record TableOptions
{
    /// <summary>What separates cells. A space stands for any run of spaces.</summary>
    public char? Separator { get; init; }

    /// <summary>A point or a comma; the other one may then group thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>By default a byte-order mark decides, and otherwise text is UTF-8, with any byte that is not taken as Windows-1252.</summary>
    public Encoding? Encoding { get; init; }

    /// <summary>The number of lines above the header.</summary>
    public int? SkipLines { get; init; }

    /// <summary>Whether a line names the columns (the default); if not, they are V1, V2, ….</summary>
    public bool Header { get; init; } = true;

    /// <summary>The spellings of a missing cell, besides an empty one. The default is NA, N/A, NaN, null and #N/A in any letter case.</summary>
    public IReadOnlyList<string>? MissingValues { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February. By default such dates are read only if some day above 12 settles it.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>
    /// Whether a row whose cells are all empty is a row of missing values, and not just a gap. Set it for data to be predicted, so
    /// that the predictions line up with the file.
    /// </summary>
    public bool KeepEmptyRows { get; init; }

    /// <summary>Stops the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }
}
