namespace Lariat;

/// <summary>The regressions on the first 1, 2, … components, each as a linear model in the data's units.</summary>
public sealed class ComponentPath : Model, IHasCandidates
{
    private readonly LinearModel[] _models;
    private readonly double[] _predictorVariance;
    private readonly double[] _r2;

    internal ComponentPath(ComponentMethod method, LinearModel[] models, double[] predictorVariance, double[] r2, ValidationCurve? curve)
        : base(models[0].Columns) =>
        (Method, _models, _predictorVariance, _r2, Curve) = (method, models, predictorVariance, r2, curve);

    /// <summary>PLS or PCR.</summary>
    public ComponentMethod Method { get; }

    /// <summary>The most components.</summary>
    public int Components => _models.Length;

    /// <summary>Entry k is the fraction of the (scaled) predictors' variance that the first k + 1 components explain.</summary>
    public ReadOnlySpan<double> PredictorVariance => _predictorVariance;

    /// <summary>Entry k is the fraction of the response's variance that the first k + 1 components explain.</summary>
    public ReadOnlySpan<double> RSquared => _r2;

    /// <summary>Entry k is the held-out loss with k + 1 components; null without folds.</summary>
    public ValidationCurve? Curve { get; }

    /// <summary>The number of components with the least held-out loss; without folds, all of them.</summary>
    public int BestComponents => Curve is null ? Components : Curve.Best + 1;

    /// <summary>The predictors that did not vary, whose coefficients are zero. A model file does not keep this.</summary>
    public IReadOnlyList<int> ConstantColumns { get; internal init; } = [];

    /// <summary>The regression on a number of components, from 1. It allocates nothing.</summary>
    /// <exception cref="ArgumentException">The path has no such number of components.</exception>
    public LinearModel WithComponents(int components)
    {
        Check.That(components >= 1 && components <= Components, nameof(components), $"The model has 1 to {Components} components, not {components}.");
        return _models[components - 1];
    }

    internal ComponentPath With(ValidationCurve curve) => new(Method, _models, _predictorVariance, _r2, curve) { ConstantColumns = ConstantColumns };

    Model IHasCandidates.Choose(ChoiceRule rule) => _models[rule.Among(Curve, BestComponents - 1)];
}
