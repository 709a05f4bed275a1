namespace Lariat;

/// <summary>Penalised fits along a decreasing grid of λ. Coefficients are in the data's units, and are stored sparsely.</summary>
public sealed class ElasticNetPath : Model, IHasCandidates
{
    internal ElasticNetPath(PathStore store) : base(store.Columns) => Store = store;

    /// <summary>The family of the response.</summary>
    public Family Family => Store.Likelihood.Family;

    /// <summary>The link; for a multinomial path, whose links are log-odds between classes, the logit.</summary>
    public Link Link => Store.Likelihood.Link;

    /// <summary>The α that the path was fitted with.</summary>
    public double Alpha => Store.Alpha;

    /// <summary>γ, the share of the penalised fit in each point; 1 unless the path is relaxed.</summary>
    public double Relax => Store.Relax;

    /// <summary>Whether a relaxed path's own grid ended early, because the next refit separates the data. A saved model does not keep this.</summary>
    public bool EndedBySeparation => Store.EndedBySeparation;

    /// <summary>The point with the least <see cref="PathPoint.Criterion"/>; null if none was asked for.</summary>
    public int? Best => Store.Best;

    /// <summary>Each λ, from the largest to the smallest, with its fit and its status.</summary>
    public ReadOnlySpan<PathPoint> Points => Store.Points;

    /// <summary>Whether every point met the tolerance.</summary>
    public bool Converged => Store.Converged;

    internal PathStore Store { get; }

    /// <summary>A point's intercept; one for each class or response, where there are several.</summary>
    public ReadOnlySpan<double> Intercepts(int point) => Store.Intercepts(point);

    /// <summary>Writes a point's coefficients, one for each column; for a multinomial path, one class after another.</summary>
    /// <exception cref="ArgumentException">The point is out of range, or the destination has the wrong length.</exception>
    public void CopyCoefficients(int point, Span<double> destination) => new PathView(Store).CopyCoefficients(point, destination);

    /// <summary>The model at one point.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The point is out of range.</exception>
    /// <exception cref="InvalidOperationException">The path is multinomial.</exception>
    public LinearModel At(int point) => As<LinearModel>(ModelAt(point));

    /// <summary>The model at any λ within the grid, interpolated linearly between its neighbours as glmnet does.</summary>
    /// <exception cref="ArgumentException">λ is outside the grid, where the model is not known.</exception>
    /// <exception cref="InvalidOperationException">The path is multinomial.</exception>
    public LinearModel AtLambda(double lambda) => As<LinearModel>(Interpolate(lambda));

    /// <summary>The model at one point of a multinomial path.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The point is out of range.</exception>
    /// <exception cref="InvalidOperationException">The path is not multinomial.</exception>
    public MultinomialModel MultinomialAt(int point) => As<MultinomialModel>(ModelAt(point));

    /// <summary>The model at one point of a path of several responses.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The point is out of range.</exception>
    /// <exception cref="InvalidOperationException">The path is not of several responses.</exception>
    public MultiResponseModel MultiResponseAt(int point) => As<MultiResponseModel>(ModelAt(point));

    /// <summary>The model at one point of a Cox path, with its baseline hazard.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The point is out of range.</exception>
    /// <exception cref="InvalidOperationException">The path is not of the Cox family.</exception>
    public CoxModel CoxAt(int point) => As<CoxModel>(ModelAt(point));

    /// <summary>For a caller who asked for another kind of model than the path has.</summary>
    internal static InvalidOperationException Mismatch(Likelihood likelihood) => new(
        !likelihood.HasSeveralLinks ? $"This path is {likelihood.Traits.Name}; use At."
        : $"This path is {likelihood.Traits.Name}; use {(likelihood.IsQuadratic ? nameof(MultiResponseAt) : nameof(MultinomialAt))}.");

    internal Model ModelAt(int point) => Blend(point, point, 0);

    internal Model Interpolate(double lambda)
    {
        (int below, int above, double share) = LambdaGrid.Locate([.. Points.ToArray().Select(point => point.Lambda)], lambda, Points[0].Nonzero == 0);
        return Blend(below, above, share);
    }

    private T As<T>(Model model) where T : Model => model as T ?? throw Mismatch(Store.Likelihood);

    private Model Blend(int point, int other, double share)
    {
        bool areSeveral = Store.Likelihood.HasSeveralLinks;
        var coefficients = new double[Columns * Store.Classes];
        Store.AddCoefficients(point, 1 - share, coefficients);
        Store.AddCoefficients(other, share, coefficients);
        if (Store.Likelihood.IsSurvival)
        {
            double[] baseline = Store.Baseline(point).ToArray();
            if (share > 0) Vectors.Scale(1 - share, baseline);
            if (share > 0) Vectors.AddScaled(share, Store.Baseline(other), baseline);
            return new CoxModel(coefficients, Store.Grid(), baseline);
        }

        var classes = new LinearModel[Store.Classes];
        for (int k = 0; k < classes.Length; k++)
        {
            double intercept = ((1 - share) * Intercepts(point)[k]) + (share * Intercepts(other)[k]);
            classes[k] = new(intercept, coefficients.AsSpan(k * Columns, Columns), areSeveral ? null : Store.Likelihood);
        }

        return !areSeveral ? classes[0] : Store.Likelihood.IsQuadratic ? new MultiResponseModel(classes) : new MultinomialModel(classes);
    }

    Model IHasCandidates.Choose(ChoiceRule rule) => ModelAt(rule.Among(null, Best ?? (Points.Length == 1 ? 0 : throw Choices.NotValidated())));
}
