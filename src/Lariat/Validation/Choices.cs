namespace Lariat;

/// <summary>Which of a result's candidates to use.</summary>
public enum ChoiceRule
{
    /// <summary>
    /// The one that its saved model predicts with: <see cref="OneStandardError"/> for a cross-validated elastic net or quantile path, as in glmnet,
    /// and otherwise <see cref="Best"/>.
    /// </summary>
    Usual,

    /// <summary>The best by cross-validation, or by the result's own criterion.</summary>
    Best,

    /// <summary>The simplest whose cross-validated loss is within one standard error of the best.</summary>
    OneStandardError,
}

/// <summary>A result that chooses among models: a path of λ, of components, of subsets or of steps. See <see cref="Choices"/>.</summary>
public interface IHasCandidates
{
    internal Model Choose(ChoiceRule rule);
}

/// <summary>The one way to the chosen model of any family.</summary>
public static class Choices
{
    /// <summary>The chosen model, over all the columns.</summary>
    /// <exception cref="InvalidOperationException">
    /// Nothing was chosen by that rule, or the model has several classes, responses or quantiles, which <see cref="Chosen{TModel}"/> gives.
    /// </exception>
    public static LinearModel Chosen(this IHasCandidates result, ChoiceRule rule = ChoiceRule.Usual) => result.Chosen<LinearModel>(rule);

    /// <summary>The chosen model as a <see cref="MultinomialModel"/>, a <see cref="MultiResponseModel"/>, a <see cref="CoxModel"/> or just a <see cref="Model"/>.</summary>
    /// <exception cref="InvalidOperationException">Nothing was chosen by that rule, or the model is of another type.</exception>
    public static TModel Chosen<TModel>(this IHasCandidates result, ChoiceRule rule = ChoiceRule.Usual) where TModel : Model
    {
        ArgumentNullException.ThrowIfNull(result);
        Check.That(Enum.IsDefined(rule), nameof(rule), $"{rule} is not a rule.");
        Model model = result.Choose(rule);
        return model as TModel ?? throw new InvalidOperationException($"The chosen model is a {model.GetType().Name}; use Chosen<{model.GetType().Name}>().");
    }

    /// <summary>The index that a rule picks. The usual one is the best, unless another is given.</summary>
    internal static int Among(this ChoiceRule rule, ValidationCurve? curve, int best, int? usual = null) => rule switch
    {
        ChoiceRule.Usual => usual ?? best,
        ChoiceRule.Best => best,
        _ => curve?.WithinOneStandardError ?? throw NotValidated(),
    };

    internal static InvalidOperationException NotValidated() => new("This result has no cross-validation to choose by.");
}
