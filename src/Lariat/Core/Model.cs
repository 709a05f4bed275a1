namespace Lariat;

/// <summary>A fitted model. Every one is immutable, safe to share between threads, and can be saved by Lariat.Data.</summary>
public abstract class Model
{
    private protected Model(int columns) => Columns = columns;

    /// <summary>The number of values in a row of predictors.</summary>
    public int Columns { get; }

    /// <summary>The whole of a row that is zero but in some columns, in the workspace's current scope.</summary>
    private protected Span<double> Spread(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Workspace workspace)
    {
        Span<double> row = workspace.Zeros(Columns);
        for (int k = 0; k < columns.Length; k++) row[columns[k]] = values[k];
        return row;
    }

    private protected void CheckRow(ReadOnlySpan<double> row)
    {
        if (row.Length != Columns) ThrowWrongLength(row.Length);
    }

    private void ThrowWrongLength(int length) =>
        throw new ArgumentException($"The row has {length} values, but the model takes {Columns}.");
}
