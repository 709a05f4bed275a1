namespace Lariat.Data;

/// <summary>A fitted model with the design that turns a table's rows into its predictors. It is immutable, and is what a model file holds.</summary>
public sealed class FormulaModel
{
    private static readonly StoredFile Format = new("lariat-model", "model", version: 2);

    /// <summary>Joins a model to the design that it was fitted on. Without one, its predictors are the columns x1, x2, ….</summary>
    /// <exception cref="ArgumentException">The model and the design differ in their number of columns.</exception>
    public FormulaModel(Model model, Design? design = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (model is LocalModel && design is not null) design = VaryingFormula.WithoutProducts(design);
        (Model, Design) = (model, design ?? new(Formula.OfNumberedColumns, new(model.Columns, [])));
        Check.That(Design.Columns == model.Columns, nameof(design), $"The model takes {model.Columns} columns, but the design makes {Design.Columns}.");
    }

    /// <summary>The model, which scores a row of the design's columns without allocating.</summary>
    public Model Model { get; }

    /// <summary>The terms and the columns.</summary>
    public Design Design { get; }

    /// <summary>The names of the table's columns that it reads, for <see cref="TableOptions.Columns"/>; null if they are x1, x2, … of a matrix.</summary>
    public IReadOnlyList<string>? Columns => Design.IsNumbered ? null : [.. Design.Names.Concat(Design.Stratification?.Names ?? []).Distinct()];

    private Likelihood Likelihood => Model switch
    {
        RegressionModel single => single.Likelihood,
        ElasticNetPath path => path.Store.Likelihood,
        CrossValidatedPath validated => validated.Path.Store.Likelihood,
        _ => Likelihood.Gaussian,
    };

    /// <summary>Opens a model file. The model predicts the same bits as the one that was saved.</summary>
    /// <exception cref="InputException">The file is missing, truncated, damaged or from a newer release; the message says which.</exception>
    public static FormulaModel Load(string path)
    {
        using Stream stream = InputFile.Open(path);
        return Load(stream, path);
    }

    /// <summary>Reads a model from a stream, which is left open; messages use the name.</summary>
    /// <exception cref="InputException">The model is truncated, damaged or from a newer release; the message says which.</exception>
    public static FormulaModel Load(Stream stream, string name = "The model") => Format.Read(stream, name, json =>
        new FormulaModel(ModelKind.Named(json.Text("kind")).ReadModel(json.Child("model")), DesignFormat.Read(json.Child("design"))),
        (model, json) => model.Write(json));

    /// <summary>Writes a model file, whole or not at all.</summary>
    /// <exception cref="InputException">The path cannot be written.</exception>
    public void Save(string path) => AtomicFile.Write(path, Save);

    /// <summary>Writes the model to a stream, which is left open.</summary>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        Format.Write(stream, Write, DesignFormat.FitsVersion1(Design) && FamilyFormat.FitsVersion1(Likelihood) && Model is not ElasticNetPath { Best: not null }
            && SmoothFunctions.FitVersion1(Design, Model) ? 1 : 2);
    }

    /// <summary>Predicts every row of a table, whose columns are found by name.</summary>
    /// <exception cref="InputException">A column is missing, a level is new, or the model does not have what the options ask for.</exception>
    /// <exception cref="ArgumentException">The λ or the number of components is out of the model's range.</exception>
    public Predictions Predict(Table table, PredictOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        options ??= new();
        return new([.. KindFor(options).PredictModel(Model, new(Design, table.For(Design.IsZeroBased), options.Type == PredictionType.Survival), options)]);
    }

    /// <summary>
    /// The coefficients of the model that would predict under these options, zeros included, with their tests if it keeps its covariance. Those of
    /// principal components are the loadings.
    /// </summary>
    /// <exception cref="InputException">The model is a smoother, or does not have what the options ask for.</exception>
    /// <exception cref="ArgumentException">The λ or the number of components is out of the model's range.</exception>
    public IReadOnlyList<Coefficient> Coefficients(PredictOptions? options = null)
    {
        Model chosen = Choose(options ?? new());
        return [.. Coefficient.Of(chosen, Design, OutputNames(chosen))];
    }

    /// <summary>A scorer of single rows, whose cells are given in a fixed order.</summary>
    /// <param name="columns">The name of each cell of a row, among which must be all that the model reads. By default they are just those.</param>
    /// <param name="options">What to predict, and with which λ or how many components.</param>
    /// <param name="unseen">What to do with a level that the model never saw.</param>
    /// <exception cref="InputException">A column is missing, or the model does not have what the options ask for.</exception>
    /// <exception cref="ArgumentException">The λ or the number of components is out of the model's range.</exception>
    public Scorer CreateScorer(IReadOnlyList<string>? columns = null, PredictOptions? options = null, UnseenLevel unseen = UnseenLevel.Error)
    {
        options ??= new();
        Model chosen = Choose(options);
        return new(Design, chosen, OutputNames(chosen), columns, options, unseen);
    }

    /// <summary>A scorer of the caller's own records. Only the members that the model reads are asked for.</summary>
    /// <inheritdoc cref="CreateScorer(IReadOnlyList{string}?, PredictOptions?, UnseenLevel)" path="/exception"/>
    public Scorer<T> CreateScorer<T>(RecordColumns<T> columns, PredictOptions? options = null, UnseenLevel unseen = UnseenLevel.Error)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return new(CreateScorer(null, options, unseen), columns);
    }

    /// <summary>The one model that the options pick.</summary>
    private Model Choose(PredictOptions options) => KindFor(options).ChooseModel(Model, options);

    /// <summary>The names of what that model gives for a row; none if it is a single number.</summary>
    private string[] OutputNames(Model chosen) => chosen switch
    {
        MultiResponseModel when Model is QuantileSet set => [.. Enumerable.Range(0, set.Count).Select(quantile => Require.Spell(set.Path(quantile)[0].Tau))],
        MultiResponseModel several => Design.OutputNames(Family.MultiGaussian, several.Responses.Length),
        MultinomialModel classes => Design.OutputNames(Family.Multinomial, classes.Classes.Length),
        PrincipalComponents pca => [.. Enumerable.Range(1, pca.Components).Select(k => $"PC{k}")],
        _ => [],
    };

    private void Write(System.Text.Json.Utf8JsonWriter json)
    {
        ModelKind kind = ModelKind.Of(Model);
        json.WriteString("kind", kind.Name);
        json.WriteObject("design", () => DesignFormat.Write(Design, json));
        json.WriteObject("model", () => kind.WriteModel(Model, json));
    }

    private ModelKind KindFor(PredictOptions options)
    {
        ModelKind kind = ModelKind.Of(Model);
        Require.That(kind.Offers.HasFlag(Offers.Lambda) || options is { Lambda: null, LambdaRule: null },
            $"A model of kind '{kind.Name}' has no lambda to choose.");
        Require.That(kind.Offers.HasFlag(Offers.Components) || options.Components is null, $"A model of kind '{kind.Name}' has no components to choose.");
        Require.That(kind.Offers.HasFlag(Offers.Derivative) || options.Derivative == 0, $"A model of kind '{kind.Name}' has no derivatives.");
        Require.That(options.Level is > 0 and < 1, $"The level is {options.Level}, but must be above 0 and below 1.");
        bool wantsSurvival = options.Type == PredictionType.Survival;
        Require.That(wantsSurvival == options.Times is { Count: > 0 }, $"PredictionType.Survival and PredictOptions.Times go together.");
        Require.That(!wantsSurvival || Likelihood.IsSurvival, $"Only a Cox model predicts survival.");
        return kind;
    }
}
