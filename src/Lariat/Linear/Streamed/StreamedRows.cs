namespace Lariat;

/// <summary>Rows that can be read again and again, with what a first reading found.</summary>
/// <param name="Folds">The moments of the columns in each fold.</param>
/// <param name="ResponseMean">The weighted mean of the response.</param>
/// <param name="ResponseDeviation">Its standard deviation.</param>
/// <param name="Run">Reads all the rows once.</param>
internal sealed record StreamedRows(FoldMoments Folds, double ResponseMean, double ResponseDeviation, Func<RowPass, PassResult> Run)
{
    // Below this many rows, the curvature of a level changes too much from one fit to another for them to share it.
    private const double MostRowsOfRareLevel = 2000;

    public Moments Total { get; } = Folds.Total();

    public int Columns => Folds.Columns;

    /// <summary>The rows to sample, in place of a number that suits the columns.</summary>
    public int? SampleRows { get; init; }

    /// <summary>What is taken off each column so that no digits cancel. One whose mean is small beside its spread keeps its zeros.</summary>
    public double[] Shifts(bool hasIntercept) =>
        [.. Enumerable.Range(0, Columns).Select(j => hasIntercept && Math.Abs(Total.Mean(j)) > Total.StandardDeviation(j) ? Total.Mean(j) : 0)];

    /// <summary>The indicators that few rows have. The variance of an indicator is mean × (1 − mean).</summary>
    public int[] RareColumns() =>
    [
        .. from j in Enumerable.Range(0, Columns)
           let mean = Total.Mean(j)
           let isIndicator = mean > 0 && Math.Abs(Math.Pow(Total.StandardDeviation(j), 2) - (mean * (1 - mean))) < 1e-6 * mean
           where isIndicator && mean < 0.05 && mean * Total.Rows < MostRowsOfRareLevel
           select j,
    ];

    /// <summary>The moments of every fold but one.</summary>
    public Moments Training(int leftOut, Workspace workspace)
    {
        var training = new Moments();
        training.Clear(Columns);
        for (int fold = 0; fold < Folds.FoldCount; fold++)
        {
            if (fold != leftOut) training.Merge(Folds[fold], workspace);
        }

        return training;
    }

    /// <summary>The sum over the rows of the squared change in the link between two points, for weights that average 1.</summary>
    public double LinkMovement(double[] from, double[] to, double[] shifts)
    {
        double[] step = [.. to.Zip(from, (end, start) => end - start)];
        double meanChange = step[Columns], squares = 0;
        for (int j = 0; j < Columns; j++)
        {
            ReadOnlySpan<double> cross = Total.Cross.Column(j)[j..Columns];
            meanChange += step[j] * (Total.Mean(j) - shifts[j]);
            squares += step[j] * ((2 * Vectors.Dot(cross, step.AsSpan(j..Columns))) - (cross[0] * step[j]));
        }

        return Total.Rows * ((squares / Total.Weight) + (meanChange * meanChange));
    }
}
