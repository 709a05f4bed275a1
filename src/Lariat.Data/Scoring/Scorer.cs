using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Lariat.Data;

/// <summary>
/// Scores single rows of numbers and labels through a model's formula, with the bits that <see cref="FormulaModel.Predict"/> gives. It is immutable,
/// serves any number of threads, and allocates nothing. A row that lacks a cell that the model reads gives NaN.
/// </summary>
public sealed class Scorer
{
    private const int MostOnStack = 192;

    private readonly RowEncoder _encoder;
    private readonly Readout _readout;
    private readonly RowNumber? _stratum;
    private readonly int[] _needed;
    private readonly int _width;
    private readonly bool _hasOnlyShortcuts;

    // Those of the readout's linear model, if it has one.
    private readonly LaneCoefficient[] _coefficients;

    // In doubles: the encoder's scratch memory, then the entries' values and their columns.
    private readonly int _memorySize;

    // For Classify.
    private readonly Readout? _classes;
    private readonly string[] _labels;

    internal Scorer(Design design, Model chosen, string[] outputNames, IReadOnlyList<string>? columns, PredictOptions options, UnseenLevel unseen)
    {
        Check.That(Enum.IsDefined(unseen), nameof(unseen), $"{unseen} is not a way to treat a new level.");
        var compiler = new RowCompiler(columns, unseen);
        _encoder = new(design, compiler);
        _readout = Readout.Of(chosen, outputNames, options);
        _stratum = options.Type == PredictionType.Survival ? design.Stratification?.Compile(compiler) : null;
        (Columns, Outputs, _needed) = ([.. columns ?? compiler.Read.Keys], [.. _readout.Names], [.. compiler.Read.Values]);
        (_width, _hasOnlyShortcuts) = (Columns.Count, _encoder.HasOnlyShortcuts && _stratum is null);
        _coefficients = _readout.Linear is null ? [] : _encoder.Arrange(_readout.Linear);
        _memorySize = _encoder.ScratchSize + _encoder.Entries + ((_encoder.Entries + 1) / 2);

        int classes = chosen is MultinomialModel multinomial ? multinomial.Classes.Length : chosen is RegressionModel { Likelihood.IsBinary: true } ? 2 : 0;
        _classes = classes == 0 ? null : Readout.Of(chosen, [], new() { Type = PredictionType.Class });
        _labels = design.OutputNames(Family.Multinomial, classes);
    }

    /// <summary>The name of each cell of a row.</summary>
    public IReadOnlyList<string> Columns { get; }

    /// <summary>The name of each number that a row gets: <c>fit</c>, or one for each class, response, quantile, component or time.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>The score of a model that gives one number a row. A class is given by its number, from 0.</summary>
    /// <exception cref="ArgumentException">The row has the wrong length, or the model gives several numbers.</exception>
    /// <exception cref="InputException">A cell does not suit the formula, or a level is new.</exception>
    public double Score(ReadOnlySpan<Cell> row)
    {
        double score = 0;
        Score(row, new(ref score));
        return score;
    }

    /// <summary>Writes each of the <see cref="Outputs"/>.</summary>
    /// <exception cref="ArgumentException">The row or the destination has the wrong length.</exception>
    /// <exception cref="InputException">A cell does not suit the formula, or a level is new.</exception>
    public void Score(ReadOnlySpan<Cell> row, Span<double> outputs) => Run(_readout, row, outputs);

    /// <summary>The label of the most probable class; null where the score would be NaN.</summary>
    /// <exception cref="InvalidOperationException">The model is not binomial or multinomial.</exception>
    /// <inheritdoc cref="Score(ReadOnlySpan{Cell}, Span{double})" path="/exception"/>
    public string? Classify(ReadOnlySpan<Cell> row)
    {
        double number = 0;
        Run(_classes ?? throw new InvalidOperationException("Only a binomial or multinomial model predicts classes."), row, new(ref number));
        return double.IsNaN(number) ? null : _labels[(int)number];
    }

    [MethodImpl(Simd.Hot)]
    [SkipLocalsInit]
    private void Run(Readout readout, ReadOnlySpan<Cell> row, Span<double> outputs)
    {
        if (row.Length != _width || outputs.Length != readout.Names.Length) RefuseSizes(row.Length, outputs.Length);
        Span<double> memory = stackalloc double[MostOnStack];
        bool isScored = _memorySize <= MostOnStack ? TryScore(readout, row, memory, outputs) : TryScoreWide(readout, row, outputs);
        if (!isScored) outputs.Fill(double.NaN);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool TryScoreWide(Readout readout, ReadOnlySpan<Cell> row, Span<double> outputs)
    {
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        return TryScore(readout, row, RegressionModel.Scratch.Doubles(_memorySize), outputs);
    }

    [MethodImpl(Simd.Inline)]
    private bool TryScore(Readout readout, ReadOnlySpan<Cell> row, Span<double> memory, Span<double> outputs)
    {
        (double offset, int stratum) = (0, 0);
        if (!(_hasOnlyShortcuts && _encoder.TryShortcuts(row, memory)) && !TryEvaluate(row, memory, out offset, out stratum)) return false;
        if (readout.Linear is null)
        {
            ReadOut(readout, memory, offset, stratum, outputs);
            return true;
        }

        double link = readout.Linear.Intercept + _encoder.Sum(memory, _coefficients) + offset;
        outputs[0] = readout.Scale is null ? link : readout.Scale.Mean(link);
        return true;
    }

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private bool TryEvaluate(ReadOnlySpan<Cell> row, Span<double> memory, out double offset, out int stratum)
    {
        (offset, stratum) = (0, 0);
        foreach (int place in _needed)
        {
            if (row[place].IsMissing) return false;
        }

        if (!_encoder.TryEvaluate(row, memory)) return false;
        double level = _stratum?.Invoke(row) ?? 0;
        (offset, stratum) = (_encoder.Offset(row), (int)level);
        return !double.IsNaN(level + offset);
    }

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private void ReadOut(Readout readout, Span<double> memory, double offset, int stratum, Span<double> outputs)
    {
        Span<double> values = memory.Slice(_encoder.ScratchSize, _encoder.Entries);
        Span<int> columns = MemoryMarshal.Cast<double, int>(memory[(_encoder.ScratchSize + values.Length)..])[..values.Length];
        _encoder.Encode(memory, columns, values);
        readout.Write(new(columns, values, offset, stratum), outputs);
    }

    private void RefuseSizes(int cells, int outputs)
    {
        Check.That(cells == _width, "row", $"The row has {cells} cells, but the scorer takes {_width}: {string.Join(", ", Columns.Take(20))}.");
        Check.That(false, nameof(outputs), $"The model gives {Outputs.Count} numbers a row, not {outputs}; pass a span of that length.");
    }
}
