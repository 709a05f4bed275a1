using System.Text.Json;

namespace Lariat.Data;

/// <summary>The choices in <see cref="PredictOptions"/> that only some kinds of model offer.</summary>
[Flags]
internal enum Offers
{
    Nothing = 0,
    Lambda = 1,
    Components = 2,
    Derivative = 4,
}

/// <summary>How one type of model is stored, and how it answers for the rows of a table.</summary>
/// <param name="name">The file's <c>kind</c>, which never changes once released.</param>
/// <param name="offers">The choices that it honours; the others are refused before it is asked.</param>
internal abstract class ModelKind(string name, Offers offers)
{
    private static readonly ModelKind[] All = [.. PenalizedKinds.All, .. LinearKinds.All, .. SmoothingKinds.All, .. SelectionKinds.All, .. RobustKinds.All];

    public static IEnumerable<string> Names => All.Select(kind => kind.Name);

    public string Name { get; } = name;

    public Offers Offers { get; } = offers;

    protected abstract Type Type { get; }

    public static ModelKind Of(Model model) =>
        Array.Find(All, kind => kind.Type == model.GetType()) ?? throw new ArgumentException($"A {model.GetType().Name} cannot be stored.", nameof(model));

    public static ModelKind Named(string name) => Array.Find(All, kind => kind.Name == name)
        ?? throw new InputException($"holds a model of kind {Require.Quote(name)}, from a newer release of Lariat.", new NotSupportedException());

    public abstract void WriteModel(Model model, Utf8JsonWriter json);

    public abstract Model ReadModel(JsonElement json);

    /// <inheritdoc cref="ModelKind{TModel}.Choose"/>
    public abstract Model ChooseModel(Model model, PredictOptions options);

    public abstract IEnumerable<Prediction> PredictModel(Model model, PredictionRows rows, PredictOptions options);
}

/// <inheritdoc/>
internal abstract class ModelKind<TModel>(string name, Offers offers = Offers.Nothing) : ModelKind(name, offers) where TModel : Model
{
    protected sealed override Type Type => typeof(TModel);

    public sealed override void WriteModel(Model model, Utf8JsonWriter json) => Write((TModel)model, json);

    public sealed override Model ReadModel(JsonElement json) => Read(json);

    public sealed override Model ChooseModel(Model model, PredictOptions options) => Choose((TModel)model, options);

    public sealed override IEnumerable<Prediction> PredictModel(Model model, PredictionRows rows, PredictOptions options) =>
        Predict((TModel)model, rows, options);

    /// <summary>Writes properties into the open object.</summary>
    public abstract void Write(TModel model, Utf8JsonWriter json);

    /// <summary>Must check every length and index, so that no file can make a model that reads out of bounds.</summary>
    public abstract TModel Read(JsonElement json);

    /// <summary>The model that predicts, of a kind that holds several.</summary>
    public virtual Model Choose(TModel model, PredictOptions options) => model;

    public virtual IEnumerable<Prediction> Predict(TModel model, PredictionRows rows, PredictOptions options) =>
        Predictor.Predict(Choose(model, options), rows, options);
}
