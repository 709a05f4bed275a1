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

    /// <summary>The spellings of a missing cell, besides an empty one. The default is NA, N/A, NaN, null, #N/A and &lt;NA&gt; in any letter case.</summary>
    /// <remarks>They replace the default. One that is a number stands for that number however it is spelt or stored.</remarks>
    public IReadOnlyList<string>? MissingValues { get; init; }

    /// <summary>Whether 01/02/2024 is the first of February. By default such dates are read only if some day above 12 settles it.</summary>
    public bool? DayFirst { get; init; }

    /// <summary>
    /// Whether a row whose cells are all empty is a row of missing values, and not just a gap. Set it for data to be predicted, so
    /// that the predictions line up with the file.
    /// </summary>
    public bool KeepEmptyRows { get; init; }

    /// <summary>
    /// The columns that are needed, such as <see cref="Formula.Columns"/> or <see cref="FormulaModel.Columns"/>; the others may be passed over. By
    /// default all are read.
    /// </summary>
    public IReadOnlyCollection<string>? Columns { get; init; }

    /// <summary>Those of the columns that the file need not have.</summary>
    internal IReadOnlyCollection<string> OptionalColumns { get; init; } = [];

    /// <summary>
    /// The index of a LIBSVM file's first column, 0 or 1. By default it is 0 if that occurs, or if the model that predicts was fitted to
    /// such a file.
    /// </summary>
    public int? FirstIndex { get; init; }

    /// <summary>The most threads that parse text. The table does not depend on the number.</summary>
    public int Threads { get; init; } = 1;

    /// <summary>Stops the reading with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken Cancellation { get; init; }
}
