namespace Lariat;

/// <summary>
/// What a path needs of its predictors, whatever their storage. Every product is with a column less its centre; centres are indexed
/// by column. A vector over rows starts at row <c>top</c> and is at most <see cref="RowsPerBlock"/> long, or covers all rows.
/// </summary>
internal interface IDesign
{
    /// <summary>How many rows to take at a time so that a second pass over them finds them in cache.</summary>
    int RowsPerBlock(int columns);

    /// <summary>The number of values stored in so many columns, on average.</summary>
    double Entries(int columns);

    /// <summary>Gives each column's mean and standard deviation under weights that sum to 1.</summary>
    /// <exception cref="ArgumentException">An entry is not finite.</exception>
    void Describe(ReadOnlySpan<double> weights, ColumnScales scales);

    /// <summary>rows ← rows + Σₖ coefficientsₖ·column k.</summary>
    void Combine(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> coefficients, int top, Span<double> rows);

    /// <summary>productsₖ ← productsₖ + (column k)ᵀrows.</summary>
    void Project(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, int top, ReadOnlySpan<double> rows, Span<double> products);

    /// <summary>squaresₖ ← Σᵢ weightsᵢ·(column k)ᵢ².</summary>
    void Squares(ReadOnlySpan<int> columns, ReadOnlySpan<double> centres, ReadOnlySpan<double> weights, Span<double> squares);

    /// <summary>products ← leftᵀ·diag(weights)·right, for weights that are not negative.</summary>
    void Cross(ReadOnlySpan<int> left, ReadOnlySpan<int> right, ReadOnlySpan<double> centres,
        ReadOnlySpan<double> weights, MatrixSpan products, Workspace workspace);
}
