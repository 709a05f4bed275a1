namespace Lariat.Data;

public sealed partial class Formula
{
    /// <summary>Makes the model matrix and the response from a table, leaving out rows with a missing cell in a column that is used.</summary>
    /// <exception cref="InputException">The table does not suit the formula; the message names the column and the row.</exception>
    public ModelData Bind(Table table, DataOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        TermFunction.RequireKnown(this);
        return VaryingFormula.Bind(this, table, options ?? new());
    }
}
