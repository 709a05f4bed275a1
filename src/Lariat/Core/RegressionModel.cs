using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>A model that gives one number for a row of predictors. A row that holds NaN gives NaN.</summary>
public abstract class RegressionModel : Model
{
    private protected RegressionModel(int columns, Likelihood likelihood) : base(columns) => Likelihood = likelihood.RequireOneLink();

    /// <summary>The family of the response.</summary>
    public Family Family => Likelihood.Family;

    /// <summary>The link, which joins <see cref="PredictLink"/> to <see cref="Predict(ReadOnlySpan{double}, double)"/>.</summary>
    public Link Link => Likelihood.Link;

    /// <summary>The power of a Tweedie family, and otherwise null.</summary>
    public double? Power => Likelihood.Traits.Power;

    /// <summary>θ of a negative binomial family, and otherwise null.</summary>
    public double? Theta => Likelihood.Traits.Theta;

    internal Likelihood Likelihood { get; }

    /// <summary>This thread's memory for predictions, which is reused from one to the next.</summary>
    [field: ThreadStatic]
    internal static Workspace Scratch => field ??= new();

    /// <summary>The prediction on the link scale, such as the log-odds, without any offset.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public abstract double PredictLink(ReadOnlySpan<double> row);

    /// <summary>The expected response: the inverse link of <see cref="PredictLink"/> plus the offset.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public double Predict(ReadOnlySpan<double> row, double offset = 0) => Likelihood.Mean(PredictLink(row) + offset);

    /// <summary>The expected response for each row of x, with the same bits as one row at a time. It may overwrite an input.</summary>
    /// <exception cref="ArgumentException">The sizes do not match.</exception>
    public void Predict(MatrixView x, Span<double> predictions, ReadOnlySpan<double> offset = default)
    {
        Check.That(offset.IsEmpty || offset.Length == x.Rows, nameof(offset), $"offset has {offset.Length} entries, but x has {x.Rows} rows.");
        using var rows = new Unaliased(x, MatrixView.FromColumn(predictions));
        using var offsets = new Unaliased(offset, MatrixView.FromColumn(predictions));
        PredictLinks(rows.View, predictions);
        ToMeans(predictions, offsets.Span);
    }

    /// <inheritdoc cref="Predict(MatrixView, Span{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-1)]
    public void Predict(ColumnMatrix x, Span<double> predictions, ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(x);
        Check.That(offset.IsEmpty || offset.Length == x.Rows, nameof(offset), $"offset has {offset.Length} entries, but x has {x.Rows} rows.");
        CheckSizes(x.Rows, x.Columns, predictions);
        using var offsets = new Unaliased(offset, MatrixView.FromColumn(predictions));
        Span<double> links = x.Overlaps(MatrixView.FromColumn(predictions)) ? new double[x.Rows] : predictions;
        PredictLinks(x, links);
        links.CopyTo(predictions);
        ToMeans(predictions, offsets.Span);
    }

    /// <inheritdoc cref="Predict(MatrixView, Span{double}, ReadOnlySpan{double})"/>
    [OverloadResolutionPriority(-2)]
    public void Predict(SparseMatrix x, Span<double> predictions, ReadOnlySpan<double> offset = default)
    {
        ArgumentNullException.ThrowIfNull(x);
        Check.That(offset.IsEmpty || offset.Length == x.Rows, nameof(offset), $"offset has {offset.Length} entries, but x has {x.Rows} rows.");
        CheckSizes(x.Rows, x.Columns, predictions);
        using var offsets = new Unaliased(offset, MatrixView.FromColumn(predictions));
        PredictLinks(x, predictions);
        ToMeans(predictions, offsets.Span);
    }

    /// <summary><see cref="PredictLink"/>, to the bit, for a row that is zero but in some rising columns.</summary>
    internal virtual double PredictEntries(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        if (values.Length == Columns) return PredictLink(values);
        using Workspace.Frame frame = Scratch.Enter();
        return PredictLink(Spread(columns, values, Scratch));
    }

    /// <summary>The destination may overwrite x, which is read first.</summary>
    internal virtual void PredictLinks(SparseMatrix x, Span<double> predictions) => PredictLinks(new ColumnMatrix().Load(x), predictions);

    /// <summary><see cref="PredictLink"/> for each row.</summary>
    internal virtual void PredictLinks(MatrixView x, Span<double> predictions)
    {
        CheckSizes(x.Rows, x.Columns, predictions);
        using Workspace.Frame frame = Scratch.Enter();
        Span<double> row = Scratch.Doubles(x.Columns);
        for (int i = 0; i < x.Rows; i++)
        {
            for (int j = 0; j < row.Length; j++) row[j] = x.At(i, j);
            predictions[i] = PredictLink(row);
        }
    }

    /// <summary>A model with a faster way to do many rows overrides this.</summary>
    internal virtual void PredictLinks(ColumnMatrix x, Span<double> predictions)
    {
        CheckSizes(x.Rows, x.Columns, predictions);
        using Workspace.Frame frame = Scratch.Enter();
        var rows = new DenseRows(x, Scratch);
        for (int i = 0; i < x.Rows; i++) predictions[i] = PredictLink(rows[i]);
    }

    private protected void CheckSizes(int rows, int columns, Span<double> predictions)
    {
        Check.That(columns == Columns, "x", $"x has {columns} columns, but the model takes {Columns}.");
        Check.That(predictions.Length == rows, nameof(predictions), $"predictions has {predictions.Length} entries, but x has {rows} rows.");
    }

    private void ToMeans(Span<double> links, ReadOnlySpan<double> offset)
    {
        if (!offset.IsEmpty) Vectors.AddScaled(1, offset, links);
        if (Link == Link.Identity) return;
        foreach (ref double link in links) link = Likelihood.Mean(link);
    }
}
