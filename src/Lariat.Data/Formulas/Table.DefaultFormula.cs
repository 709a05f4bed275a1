namespace Lariat.Data;

public sealed partial class Table
{
    /// <summary>The formula that the file's format implies: <c>y ~ .</c> for NumPy and LIBSVM files, and otherwise none.</summary>
    public Formula? DefaultFormula => IsNumbered ? Formula.OfNumberedColumns : null;
}
