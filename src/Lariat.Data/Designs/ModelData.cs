namespace Lariat.Data;

/// <summary>A formula applied to a table: the arguments that any of Lariat's fits takes. It is immutable.</summary>
public sealed partial class ModelData
{
    private readonly ModelMatrix _matrix;
    private readonly ReadOnlyMemory<double> _y;
    private readonly ReadOnlyMemory<double> _weights;
    private readonly double[] _offset;

    internal ModelData(Design design, Evaluator source, Family family, ReadOnlyMemory<double> y, ReadOnlyMemory<double> weights)
    {
        (Design, Source, Family, _y, _weights, _offset) = (design, source, family, y, weights, design.Offset(source));
        SparseX = design.Numbered is { Omitted: [] } && source.Rows == source.Table.Rows ? source.Table.Sparse?.Matrix : null;
        _matrix = ModelMatrix.Build(design, source);
    }

    /// <summary>The terms and the columns.</summary>
    public Design Design { get; }

    /// <summary>The family that the response is coded for.</summary>
    public Family Family { get; }

    /// <summary>The number of rows used.</summary>
    public int Rows => Source.Rows;

    /// <summary>The number of the table's rows left out for a missing cell.</summary>
    public int DroppedRows => Source.Table.Rows - Rows;

    /// <summary>The model matrix, without a column of ones, with factors as codes and a sparse file's columns sparse.</summary>
    public ColumnMatrix Matrix => _matrix.Blocks;

    /// <summary><see cref="Matrix"/> written out in full, which is done when it is first asked for.</summary>
    /// <exception cref="InputException">It does not fit in memory.</exception>
    public MatrixView X => _matrix.View;

    /// <summary>The model matrix of a sparse file under <c>y ~ .</c>; otherwise null.</summary>
    public SparseMatrix? SparseX { get; }

    /// <summary>The response, with classes numbered from 0.</summary>
    /// <exception cref="InputException">The formula has no response, or it is <see cref="Survival"/> or <see cref="Responses"/>.</exception>
    public ReadOnlySpan<double> Y => Design.Formula.Response is null ? throw new InputException($"The formula {Design.Formula} needs a response before the ~.")
        : Family == Family.MultiGaussian ? throw new InputException(
            $"{Design.Formula.Response} means several responses, which only penalised paths take; for successes and failures, give the binomial family.")
        : Survival is null ? _y.Span
        : throw new InputException($"{Design.Formula.Response} is the response of a Cox model, which only Cox.Fit and ElasticNet.FitPath take.");

    /// <summary>A column for each Gaussian response of <c>cbind()</c>; otherwise none.</summary>
    public MatrixView Responses => MatrixView.ColumnMajor(_y.Span, Rows, Family == Family.MultiGaussian ? Design.Responses.Count : 0);

    /// <summary>A response of <c>Surv()</c>, with the formula's strata; otherwise null.</summary>
    public SurvivalTimes? Survival { get; internal init; }

    /// <summary>Each row's weight, times its trials for a response of successes and failures; empty if there are none.</summary>
    public ReadOnlySpan<double> Weights => _weights.Span;

    /// <summary>Each row's offset; empty if there is none.</summary>
    public ReadOnlySpan<double> Offset => _offset;

    /// <summary>The folds of <see cref="DataOptions.FoldColumn"/>, if one was named.</summary>
    public Folds? GivenFolds { get; internal init; }

    /// <summary>The covariance that is clustered by <see cref="DataOptions.ClusterColumn"/>, if one was named.</summary>
    public Sandwich? ByCluster { get; internal init; }

    /// <summary>What the user should know about the rows, such as how many were dropped.</summary>
    public IReadOnlyList<string> Warnings { get; internal init => field = [.. value]; } = [];

    internal Evaluator Source { get; }

    /// <summary><see cref="Y"/>, a Cox model's statuses, or several responses one after another.</summary>
    internal ReadOnlySpan<double> CodedResponse => _y.IsEmpty ? Y : _y.Span;

    internal Observations Observations => new(Matrix, Y, Weights, Offset);

    /// <summary>Where a row is in its file: its line in a text file, and otherwise its number from 1.</summary>
    public long LineOf(int row) => Source.Table.Places.Line(Source.TableRow(row));

    /// <summary>The same rows under another design of the same response.</summary>
    internal ModelData With(Design design) =>
        new(design, Source, Family, _y, _weights) { Survival = Survival, GivenFolds = GivenFolds, ByCluster = ByCluster, Warnings = Warnings };

    /// <summary>Some of the rows, with whatever the design learns from rows learnt again from them.</summary>
    internal ModelData Training(ReadOnlySpan<int> rows)
    {
        Evaluator source = Source.Subset(rows);
        return Subset(Design.Relearn(source), source, rows);
    }

    /// <summary>Writes a model's link for each row, offset included.</summary>
    internal void WriteLinks(RegressionModel model, Span<double> links)
    {
        model.PredictLinks(Matrix, links);
        if (_offset.Length > 0) Vectors.AddScaled(1, _offset, links);
    }

    private double[] Pick(ReadOnlyMemory<double> values, ReadOnlySpan<int> rows)
    {
        var picked = new Matrix(rows.Length, values.Length / Rows);
        MatrixCopy.Gather(MatrixView.ColumnMajor(values.Span, Rows, picked.Columns), rows, picked);
        return picked.Data;
    }

    private ModelData Subset(Design design, Evaluator source, ReadOnlySpan<int> rows) =>
        new(design, source, Family, Pick(_y, rows), Pick(_weights, rows)) { Survival = Survival?.Select(rows) };
}
