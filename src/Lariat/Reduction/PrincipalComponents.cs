using System.Buffers;

namespace Lariat;

/// <summary>Principal components: the directions of greatest variance, and the scores of any row on them.</summary>
public sealed class PrincipalComponents : Model
{
    private readonly double[] _centres;
    private readonly double[] _scales;
    private readonly double[] _standardDeviations;
    private readonly double[] _proportions;
    private readonly double[] _cumulative;
    private readonly Matrix _loadings;

    internal PrincipalComponents(double[] centres, double[] scales, double[] standardDeviations, double[] proportions, Matrix loadings) : base(centres.Length)
    {
        (_centres, _scales, _standardDeviations, _proportions, _loadings) = (centres, scales, standardDeviations, proportions, loadings);
        double sum = 0;
        _cumulative = Array.ConvertAll(proportions, proportion => Math.Min(sum += proportion, 1));
    }

    /// <summary>The number of components.</summary>
    public int Components => _loadings.Columns;

    /// <summary>Each column's mean.</summary>
    public ReadOnlySpan<double> Centres => _centres;

    /// <summary>What each column is divided by once it is centred: its standard deviation, or 1.</summary>
    public ReadOnlySpan<double> Scales => _scales;

    /// <summary>The standard deviation of each component's scores, largest first, with divisor n − 1.</summary>
    public ReadOnlySpan<double> StandardDeviations => _standardDeviations;

    /// <summary>Each component's fraction of the total variance, which includes that of the components not kept.</summary>
    public ReadOnlySpan<double> Proportions => _proportions;

    /// <summary>The running sum of <see cref="Proportions"/>.</summary>
    public ReadOnlySpan<double> CumulativeProportions => _cumulative;

    /// <summary>A column of length 1 for each component, whose largest entry is positive. The row of a dropped column is zero.</summary>
    public MatrixView Loadings => _loadings;

    /// <summary>Whether the columns share enough to be summarised. A model file does not keep this, so it is null once loaded.</summary>
    public SamplingAdequacy? Adequacy { get; internal init; }

    /// <summary>Writes a row's scores on the first <c>scores.Length</c> components. It allocates nothing once a pooled buffer exists.</summary>
    /// <exception cref="ArgumentException">The row has the wrong length, or there are not so many components.</exception>
    public void Score(ReadOnlySpan<double> row, Span<double> scores)
    {
        CheckRow(row);
        Score(MatrixView.RowMajor(row, 1, row.Length), MatrixSpan.RowMajor(scores, 1, scores.Length));
    }

    /// <summary>Writes each row's scores on the first <c>scores.Columns</c> components, with the same bits as one row at a time.</summary>
    /// <exception cref="ArgumentException">The sizes do not match, or there are not so many components.</exception>
    public void Score(MatrixView x, MatrixSpan scores)
    {
        Check.That(x.Columns == Columns, nameof(x), $"x has {x.Columns} columns, but the model takes {Columns}.");
        Check.That(scores.Rows == x.Rows, nameof(scores), $"scores has {scores.Rows} rows, but x has {x.Rows}.");
        Check.That(scores.Columns <= Components, nameof(scores), $"The model has {Components} components, not {scores.Columns}.");
        using var source = new Unaliased(x, scores);
        double[] buffer = ArrayPool<double>.Shared.Rent(Columns);
        Span<double> standardized = buffer.AsSpan(0, Columns);
        for (int i = 0; i < x.Rows; i++)
        {
            for (int j = 0; j < standardized.Length; j++) standardized[j] = (source.View.At(i, j) - _centres[j]) / _scales[j];
            for (int k = 0; k < scores.Columns; k++) scores.At(i, k) = Vectors.PortableDot(_loadings.Column(k), standardized);
        }

        ArrayPool<double>.Shared.Return(buffer);
    }

    /// <summary>The scores of a row that is zero but in some columns.</summary>
    internal void ScoreEntries(ReadOnlySpan<int> columns, ReadOnlySpan<double> values, Span<double> scores)
    {
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        Score(Spread(columns, values, RegressionModel.Scratch), scores);
    }
}
