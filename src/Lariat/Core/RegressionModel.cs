namespace Lariat;

/// <summary>A model that gives one number for a row of predictors. A row that holds NaN gives NaN.</summary>
public abstract class RegressionModel : Model
{
    private protected RegressionModel(int columns, Family family) : base(columns) => Family = family;

    /// <summary>The family, whose link joins <see cref="PredictLink"/> to <see cref="Predict(ReadOnlySpan{double}, double)"/>.</summary>
    public Family Family { get; }

    /// <summary>The prediction on the link scale (log-odds, or the log of the mean), without any offset.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public abstract double PredictLink(ReadOnlySpan<double> row);

    /// <summary>The expected response: the inverse link of <see cref="PredictLink"/> plus the offset.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double Predict(ReadOnlySpan<double> row, double offset = 0) => Family.Mean(PredictLink(row) + offset);

    /// <summary>The expected response for each row of x, with the same bits as one row at a time. It may overwrite an input.</summary>
    /// <exception cref="ArgumentException">The sizes do not match.</exception>
    public void Predict(MatrixView x, Span<double> predictions, ReadOnlySpan<double> offset = default)
    {
        Check.That(offset.IsEmpty || offset.Length == x.Rows, nameof(offset), $"offset has {offset.Length} entries, but x has {x.Rows} rows.");
        using var rows = new Unaliased(x, MatrixView.FromColumn(predictions));
        using var offsets = new Unaliased(offset, MatrixView.FromColumn(predictions));
        PredictLinks(rows.View, predictions);
        if (!offset.IsEmpty) Vectors.AddScaled(1, offsets.Span, predictions);
        foreach (ref double prediction in predictions) prediction = Family.Mean(prediction);
    }

    /// <summary><see cref="PredictLink"/> for each row. A model with a faster way to do many rows overrides this.</summary>
    internal virtual void PredictLinks(MatrixView x, Span<double> predictions)
    {
        Check.That(x.Columns == Columns, nameof(x), $"x has {x.Columns} columns, but the model takes {Columns}.");
        Check.That(predictions.Length == x.Rows, nameof(predictions), $"predictions has {predictions.Length} entries, but x has {x.Rows} rows.");
        using var rows = new RowReader(x);
        for (int i = 0; i < x.Rows; i++) predictions[i] = PredictLink(rows[i]);
    }
}
