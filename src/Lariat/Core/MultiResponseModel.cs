namespace Lariat;

/// <summary>One linear model for each of several responses. Predicting allocates nothing.</summary>
public sealed class MultiResponseModel : Model
{
    private readonly LinearModel[] _responses;

    internal MultiResponseModel(LinearModel[] responses) : base(responses[0].Columns) => _responses = responses;

    /// <summary>The model of each response.</summary>
    public ReadOnlySpan<LinearModel> Responses => _responses;

    /// <summary>Writes the prediction of each response, without any offset.</summary>
    /// <exception cref="ArgumentException">The row or the destination has the wrong length.</exception>
    public void Predict(ReadOnlySpan<double> row, Span<double> predictions) => LinearModel.PredictEach(_responses, row, predictions);
}
