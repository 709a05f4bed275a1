namespace Lariat;

/// <summary>One linear predictor for each class, joined by the softmax. Predicting allocates nothing.</summary>
public sealed class MultinomialModel : Model
{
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
}
