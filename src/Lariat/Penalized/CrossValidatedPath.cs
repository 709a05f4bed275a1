namespace Lariat;

/// <summary>A path fitted to all rows, with the cross-validated loss at each of its points.</summary>
public sealed class CrossValidatedPath : Model, IHasCandidates
{
    internal CrossValidatedPath(ElasticNetPath path, ValidationCurve curve) : base(path.Columns) => (Path, Curve) = (path, curve);

    /// <summary>The path on all rows, at the best α if there was a choice.</summary>
    public ElasticNetPath Path { get; }

    /// <summary>The held-out loss at each point of the path.</summary>
    public ValidationCurve Curve { get; }

    /// <summary>Whether every point of every path, those of the folds included, met the tolerance.</summary>
    public bool Converged => Path.Converged && Curve.Converged;

    /// <summary>The largest λ with the best mean loss.</summary>
    public double LambdaMin => Path.Points[Curve.Best].Lambda;

    /// <summary>The largest λ whose mean loss is within one standard error of the best.</summary>
    public double LambdaOneStandardError => Path.Points[Curve.WithinOneStandardError].Lambda;

    /// <summary>The model at <see cref="LambdaMin"/>.</summary>
    /// <exception cref="InvalidOperationException">The path is multinomial; use <see cref="Choices.Chosen{TModel}"/>.</exception>
    public LinearModel AtMinimum() => this.Chosen(ChoiceRule.Best);

    /// <summary>The model at <see cref="LambdaOneStandardError"/>.</summary>
    /// <inheritdoc cref="AtMinimum" path="/exception"/>
    public LinearModel AtOneStandardError() => this.Chosen(ChoiceRule.OneStandardError);

    Model IHasCandidates.Choose(ChoiceRule rule) => Path.ModelAt(rule.Among(Curve, Curve.Best, Curve.WithinOneStandardError));
}
