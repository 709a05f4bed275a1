namespace Lariat;

/// <summary>A fitted model. Every one is immutable, safe to share between threads, and can be saved by Lariat.Data.</summary>
public abstract class Model
{
    private protected Model(int columns) => Columns = columns;

    /// <summary>The number of values in a row of predictors.</summary>
    public int Columns { get; }

    private protected void CheckRow(ReadOnlySpan<double> row)
    {
        if (row.Length != Columns) ThrowWrongLength(row.Length);
    }

    private void ThrowWrongLength(int length) =>
        throw new ArgumentException($"The row has {length} values, but the model takes {Columns}.");
}
