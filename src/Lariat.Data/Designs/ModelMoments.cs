namespace Lariat.Data;

/// <summary>A design with the moments of its columns: what <see cref="ModelData"/> is to a fit that needs no rows.</summary>
public sealed class ModelMoments
{
    internal ModelMoments(Design design, FoldMoments moments) => (Design, Moments) = (design, moments);

    /// <summary>The terms and the columns.</summary>
    public Design Design { get; }

    /// <summary>The moments of the model matrix and of the response less any offset, by fold.</summary>
    public FoldMoments Moments { get; }

    /// <summary>Whether rows are in two folds or more, so that a fit can be cross-validated.</summary>
    public bool HasFolds => Moments.FilledFolds([]).Count >= 2;
}
