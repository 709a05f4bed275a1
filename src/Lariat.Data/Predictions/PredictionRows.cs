namespace Lariat.Data;

/// <summary>The rows of a table that a model is asked about, and the way from results for the complete ones back to all of them.</summary>
internal sealed class PredictionRows
{
    private readonly Evaluator _source;
    private readonly Lazy<ModelMatrix> _matrix;

    /// <summary>Only survival depends on the strata, so nothing else needs their columns.</summary>
    public PredictionRows(Design design, Table table, bool needsStrata = false) : this(design, Evaluator.OverCompleteRows(table,
        (design.IsNumbered && table.Sparse is not null ? [] : design.Names).Concat(needsStrata ? design.Stratification?.Names ?? [] : [])))
    {
    }

    public PredictionRows(Design design, Evaluator source)
    {
        (Design, _source) = (design, source);
        (_matrix, Offset) = (new(() => ModelMatrix.Build(design, _source)), design.Offset(_source));
    }

    public Design Design { get; }

    /// <summary>The number of complete rows.</summary>
    public int Count => _source.Rows;

    public ColumnMatrix Matrix => _matrix.Value.Blocks;

    public MatrixView X => _matrix.Value.View;

    /// <summary>Empty if there is none.</summary>
    public double[] Offset { get; }

    /// <summary>Each complete row's link, offset included.</summary>
    public double[] Links(RegressionModel model)
    {
        double[] links = new double[Count];
        model.PredictLinks(Matrix, links);
        if (Offset.Length > 0) Vectors.AddScaled(1, Offset, links);
        return links;
    }

    /// <summary>Each complete row's stratum.</summary>
    public int[] Strata() => Design.Stratification?.Codes(_source) ?? new int[Count];

    /// <summary>A column over all the table's rows, from a value for each complete one.</summary>
    public TableColumn Column(string name, IEnumerable<double> values) => TableColumn.OfNumbers(name, Spread(values, double.NaN));

    public Prediction Single(string name, IEnumerable<double> values) => new(name, [Column(name, values)]);

    /// <summary>The labels of the given classes, of which the model has so many.</summary>
    public Prediction Classes(int count, IEnumerable<int> classes)
    {
        string[] labels = Design.OutputNames(Family.Multinomial, count);
        return new("fit", [TableColumn.OfText("fit", Spread(classes.Select(k => labels[k]), null))]);
    }

    private T[] Spread<T>(IEnumerable<T> values, T missing)
    {
        var all = new T[_source.Table.Rows];
        Array.Fill(all, missing);
        foreach ((int row, T value) in values.Index()) all[_source.TableRow(row)] = value;
        return all;
    }
}
