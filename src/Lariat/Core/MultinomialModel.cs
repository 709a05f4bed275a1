using System.Numerics;
using System.Runtime.CompilerServices;

namespace Lariat;

/// <summary>One linear predictor for each class, joined by the softmax. Predicting allocates nothing.</summary>
public sealed class MultinomialModel : Model
{
    // A run of whole rows with this many entries stays in the cache from one class to the next, as do a few columns of so many rows.
    private const int CachedEntries = 1 << 15;
    private const int RunRows = 768;

    private readonly LinearModel[] _classes;

    internal MultinomialModel(LinearModel[] classes) : base(classes[0].Columns) => _classes = classes;

    /// <summary>The linear predictor of each class.</summary>
    public ReadOnlySpan<LinearModel> Classes => _classes;

    /// <summary>Writes the probability of each class.</summary>
    /// <exception cref="ArgumentException">The row or the destination has the wrong length.</exception>
    public void Predict(ReadOnlySpan<double> row, Span<double> probabilities)
    {
        LinearModel.PredictEach(_classes, row, probabilities);
        Multinomial.Softmax(probabilities);
    }

    /// <summary>Writes a row of probabilities for each row of x, with the same bits as one row at a time.</summary>
    /// <exception cref="ArgumentException">The sizes do not match.</exception>
    [OverloadResolutionPriority(-1)]
    public void Predict(MatrixView x, MatrixSpan probabilities)
    {
        CheckSizes(x.Rows, x.Columns, probabilities);
        using var source = new Unaliased(x, probabilities);
        using Workspace.Frame call = RegressionModel.Scratch.Enter();
        MatrixSpan coefficients = RegressionModel.Scratch.Matrix(Columns, _classes.Length);
        for (int k = 0; k < _classes.Length; k++) _classes[k].Coefficients.CopyTo(coefficients.Column(k));
        for (int top = 0, run = x.RowStride == 1 ? RunRows : Math.Max(RunRows / 4, CachedEntries / Math.Max(Columns, 1)); top < x.Rows; top += run)
        {
            using Workspace.Frame frame = RegressionModel.Scratch.Enter();
            MatrixSpan links = RegressionModel.Scratch.Matrix(Math.Min(run, x.Rows - top), _classes.Length);
            PortableProducts.Of(source.View.Slice(top, 0, links.Rows, Columns), coefficients, links, RegressionModel.Scratch);
            for (int k = 0; k < _classes.Length; k++) Vectors.Add(_classes[k].Intercept, links.Column(k), links.Column(k));
            ToProbabilities(links, probabilities.Slice(top, 0, links.Rows, links.Columns));
        }
    }

    /// <inheritdoc cref="Predict(MatrixView, MatrixSpan)"/>
    [OverloadResolutionPriority(-2)]
    public void Predict(ColumnMatrix x, MatrixSpan probabilities)
    {
        ArgumentNullException.ThrowIfNull(x);
        if (x.Doubles is { } only) Predict(only.View, probabilities);
        else Predict(x, x.Rows, x.Columns, probabilities, static (model, rows, links) => model.PredictLinks(rows, links));
    }

    /// <inheritdoc cref="Predict(MatrixView, MatrixSpan)"/>
    [OverloadResolutionPriority(-3)]
    public void Predict(SparseMatrix x, MatrixSpan probabilities)
    {
        ArgumentNullException.ThrowIfNull(x);
        Predict(x, x.Rows, x.Columns, probabilities, static (model, rows, links) => model.PredictLinks(rows, links));
    }

    /// <summary>The most probable class, from 0; −1 if the row holds NaN.</summary>
    /// <exception cref="ArgumentException">The row does not have <see cref="Model.Columns"/> values.</exception>
    public int PredictClass(ReadOnlySpan<double> row)
    {
        (int best, double largest) = (-1, double.NegativeInfinity);
        for (int k = 0; k < _classes.Length; k++)
        {
            double link = _classes[k].PredictLink(row);
            if (link > largest) (best, largest) = (k, link);
        }

        return best;
    }

    /// <summary>The softmax a class at a time, so that no row waits for its own exponentials. It overwrites the links.</summary>
    [MethodImpl(Simd.Hot)]
    private static void ToProbabilities(MatrixSpan links, MatrixSpan probabilities)
    {
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        Span<double> largest = RegressionModel.Scratch.Doubles(links.Rows), sums = RegressionModel.Scratch.Doubles(links.Rows);
        links.Column(0).CopyTo(largest);
        for (int k = 1; k < links.Columns; k++) Loops.Map(default(Larger), largest, links.Column(k), largest);
        sums.Clear();
        for (int k = 0; k < links.Columns; k++)
        {
            Span<double> own = links.Column(k);
            Vectors.AddScaled(-1, largest, own);
            foreach (ref double link in own) link = Math.Exp(link);
            Vectors.AddScaled(1, own, sums);
        }

        for (int k = 0; k < links.Columns; k++) Vectors.Divide(links.Column(k), sums, links.Column(k));
        links.View.CopyTo(probabilities);
    }

    private void Predict<TMatrix>(TMatrix x, int rows, int columns, MatrixSpan probabilities, Action<LinearModel, TMatrix, Span<double>> predictLinks)
    {
        CheckSizes(rows, columns, probabilities);
        using Workspace.Frame frame = RegressionModel.Scratch.Enter();
        MatrixSpan links = RegressionModel.Scratch.Matrix(rows, _classes.Length);
        for (int k = 0; k < _classes.Length; k++) predictLinks(_classes[k], x, links.Column(k));
        ToProbabilities(links, probabilities);
    }

    private void CheckSizes(int rows, int columns, MatrixSpan probabilities)
    {
        Check.That(columns == Columns, "x", $"x has {columns} columns, but the model takes {Columns}.");
        Check.That(probabilities.Rows == rows && probabilities.Columns == _classes.Length, nameof(probabilities),
            $"probabilities is {probabilities.Rows} × {probabilities.Columns}, but there are {rows} rows and {_classes.Length} classes.");
    }

    private readonly struct Larger : ILaneFunction
    {
        public Vector<double> Of(Vector<double> x, Vector<double> y) => Vector.MaxNative(x, y);
    }
}
