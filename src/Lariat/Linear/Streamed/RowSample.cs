using System.Runtime.InteropServices;

namespace Lariat;

/// <summary>The rows that a <see cref="SamplePass"/> drew, and the constants of the likelihood of all the rows.</summary>
internal sealed class RowSample
{
    private const int FewestRows = 20_000;
    private const int RowsPerColumn = 200;
    private const int MostCells = 4_000_000;

    private readonly Likelihood _likelihood;
    private readonly double _observed;
    private readonly double _logLikelihoodAtUnitDeviance;
    private readonly double _responseMean;
    private readonly Matrix _extras;

    public RowSample(StreamedRows rows, Likelihood likelihood)
    {
        int p = rows.Columns, width = p + SamplePass.ExtraCells;
        int count = rows.SampleRows ?? Math.Min(Math.Max(FewestRows, RowsPerColumn * p), MostCells / width);
        var pass = SamplePass.Of(rows, likelihood, count);
        PassResult result = rows.Run(pass);
        var cells = MatrixView.RowMajor(CollectionsMarshal.AsSpan(result.Cells), result.Cells.Count / width, width);
        X = new(ColumnBlock.Dense(new Matrix(cells.Slice(0, 0, cells.Rows, p)).Data, cells.Rows, p));
        IsComplete = double.IsInfinity(pass.Rate);
        LeastLoss = result.Sums[0];
        _logLikelihoodAtUnitDeviance = result.Sums[1];
        _extras = new(cells.Slice(0, p, cells.Rows, SamplePass.ExtraCells));
        _observed = SamplePass.Observed(likelihood, rows.Total.Rows, rows.Total.Weight);
        _responseMean = rows.ResponseMean;
        _likelihood = likelihood;
    }

    /// <summary>Whether it holds every row of positive weight, so that a fit to it is the answer.</summary>
    public bool IsComplete { get; }

    public ColumnMatrix X { get; }

    public ReadOnlySpan<double> Y => _extras.Column(0);

    public ReadOnlySpan<double> Weights => _extras.Column(1);

    public ReadOnlySpan<double> Offset => _extras.Column(2).ContainsAnyExcept(0.0) ? _extras.Column(2) : [];

    public Folds Folds => Folds.Given(Array.ConvertAll(_extras.Column(3).ToArray(), fold => (int)fold));

    /// <summary>That of all the rows.</summary>
    public double LeastLoss { get; }

    /// <summary>That of all the rows, given their loss.</summary>
    public double Deviance(double loss) => Math.Max(0, 2 * (loss - LeastLoss));

    /// <summary>That of all the rows: a sum over the responses alone, plus a function of the mean deviance for each observation.</summary>
    public double LogLikelihood(double deviance)
    {
        double change = _likelihood.LogLikelihood([1], [1], deviance / _observed) - _likelihood.LogLikelihood([1], [1], 1);
        return _logLikelihoodAtUnitDeviance + (_observed * change);
    }

    /// <summary>A point with an intercept alone, or with nothing.</summary>
    public double[] NullPoint(bool hasIntercept)
    {
        double[] point = new double[X.Columns + 1];
        double mean = double.IsFinite(_likelihood.LinkOf(_responseMean)) ? _responseMean : NullModel.Mean(_likelihood, Y, Weights);
        if (hasIntercept) point[^1] = NullModel.Level(_likelihood, mean, Y, Weights, Offset);
        return point;
    }
}
