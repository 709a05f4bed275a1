namespace Lariat.Reports;

/// <summary>What is known of the data behind a result: always the names, and perhaps the rows or their moments.</summary>
internal sealed record Subject(Design Design)
{
    public ModelData? Data { get; private init; }

    /// <summary>A column's standard deviation, where that is known.</summary>
    public Func<int, double>? Deviation { get; private init; }

    public static Subject Of(ModelData data) => new(data.Design) { Data = data, Deviation = column => DeviationOf(data, column) };

    public static Subject Of(StreamedData data) => Of(data.Moments);

    public static Subject Of(ModelMoments moments)
    {
        var total = new Lazy<Moments>(moments.Moments.Total);
        return new(moments.Design) { Deviation = column => total.Value.StandardDeviation(column) };
    }

    /// <summary>The data, which must have the result's size, or failing them numbered columns.</summary>
    public static Subject Of(ModelData? data, int columns, bool hasIntercept = true, int? rows = null)
    {
        if (data is null) return new(new Design(Formula.Parse(hasIntercept ? "y ~ ." : "y ~ . - 1"), new NumberedColumns(columns, []), hasIntercept));
        Check.That(data.Design.Columns == columns, nameof(data), $"The result has {columns} columns, but the data have {data.Design.Columns}.");
        Check.That(rows is null || rows == data.Rows, nameof(data), $"The result has {rows} rows, but the data have {data.Rows}.");
        return Of(data);
    }

    /// <summary>The data as a model takes them.</summary>
    public static Subject Of(ModelData? data, Model model) =>
        Of(data is not null && model is LocalModel ? VaryingFormula.WithoutProducts(data) : data, model.Columns);

    /// <summary>A row's line in its file, or else its number from 1.</summary>
    public long LineOf(int row) => Data?.LineOf(row) ?? row + 1;

    private static double DeviationOf(ModelData data, int column)
    {
        double[] values = data.Matrix.Column(column);
        double[] weights = data.Weights.IsEmpty ? [.. Enumerable.Repeat(1.0, data.Rows)] : [.. data.Weights];
        double total = Vectors.Sum(weights);
        return Math.Sqrt(Vectors.SquaresAbout(Vectors.Dot(values, weights) / total, values, weights) / total);
    }
}
