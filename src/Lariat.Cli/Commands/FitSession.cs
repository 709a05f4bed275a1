using System.Diagnostics;
using Lariat.Files;

namespace Lariat.Cli;

/// <summary>What a model command fits with: its data, its folds, its threads and its clock.</summary>
internal sealed class FitSession(CommandCall call, SharedOptions shared)
{
    private Table? _table;
    private StreamedData? _streamed;
    private string? _clusters;
    private IProgress<double>? _progress;

    public CommandCall Call => call;

    public Table Table => _table ??= shared.Source.Read(call, NeededColumns(), Get(shared.Threads));

    public long Rows { get; private set; }

    public long DroppedRows { get; private set; }

    public int? Passes => _streamed?.Passes;

    public List<string> Warnings { get; } = [];

    public List<double> Seconds { get; } = [];

    public long Seed => call.Get(shared.Resampling.Seed) ?? 1;

    public Measure Measure => call.Get(shared.Resampling.Measure) ?? Measure.Deviance;

    /// <summary>The formulas typed, or else the one that the file's format implies. They are parsed before the file is read.</summary>
    public IReadOnlyList<Formula> Formulas => field ??= call.Parsed.GetValue(shared.Formulas) is { Length: > 0 } typed
        ? Array.ConvertAll(typed, Formula.Parse)
        : [Table.DefaultFormula ?? throw new InputException($"A formula is needed after the data, such as \"{Table.Columns[^1].Name} ~ .\".")];

    public T? Get<T>(Option<T> option) => call.Get(option);

    public FitSession Reporting(IProgress<double>? progress)
    {
        _progress = progress;
        return this;
    }

    public DataOptions DataOptions(Family family = Family.Gaussian) =>
        new() { Family = family, Weights = Get(shared.Weights), Offset = Get(shared.Offset), FoldColumn = Get(shared.Resampling.FoldColumn) };

    /// <summary>The formula applied to the table.</summary>
    public ModelData Bind(Family family = Family.Gaussian, string? clusters = null, Ties? ties = null)
    {
        _clusters = clusters;
        return Use(Formulas[0].Bind(Table, DataOptions(family) with { ClusterColumn = clusters, Ties = ties }));
    }

    /// <summary>The moments of a moments file or of --stream; null where the rows are to be read into memory.</summary>
    /// <param name="needsFolds">Whether to make ten random folds if none are asked for.</param>
    /// <param name="family">Moments suffice only for a Gaussian response.</param>
    public ModelMoments? Moments(bool needsFolds = false, Family family = Family.Gaussian)
    {
        bool isStored = shared.TakesMoments && shared.Source.IsMoments(call);
        if (!isStored && !Get(shared.Stream)) return null;
        if (family != Family.Gaussian)
            throw new InputException($"Moments are enough for a Gaussian response, but the {family.Word()} family needs the rows themselves.");
        if (Measure is not (Measure.Deviance or Measure.MeanSquaredError))
            throw new InputException($"Moments give the squared error of held-out rows, but not {Measure.Word()}.");
        if (isStored && (shared.RowOptions.FirstOrDefault(call.Has)?.Name
            ?? (call.Parsed.GetValue(shared.Formulas) is { Length: > 0 } ? "The formula" : null)) is { } settled)
            throw new InputException($"{settled} was settled when {shared.Source.Name(call)} was made, and cannot be given again.");

        TableMoments moments = isStored ? TableMoments.Load(shared.Source.Path(call)) : Accumulate(needsFolds);
        Use(moments.Rows, moments.DroppedRows, moments.Warnings);
        return moments.Resolve();
    }

    /// <summary>Reads the data once, keeping only their moments.</summary>
    public TableMoments Accumulate(bool needsFolds)
    {
        MomentsOptions options = StreamOptions(needsFolds);
        if (Shards() is { } shards) return shards.Moments(Formulas[0], DataOptions(), options);
        TableMoments? moments = null;
        foreach (Table batch in Batches())
        {
            _table = batch;
            (moments ??= new(Formulas[0], DataOptions(), options)).Add(batch);
        }

        return moments!;
    }

    /// <summary>The rows of --stream, for a fit that reads them several times; null where they are to be read into memory.</summary>
    public StreamedData? Stream(Family family, bool needsFolds)
    {
        if (!Get(shared.Stream)) return null;
        MomentsOptions options = StreamOptions(needsFolds);
        _streamed = Shards()?.Survey(Formulas[0], DataOptions(family), options) ?? SurveyFile(family, options);
        Use(_streamed.Rows, _streamed.DroppedRows, _streamed.Warnings);
        return _streamed;
    }

    /// <summary>Takes the row counts and the warnings from data that the command bound itself.</summary>
    public ModelData Use(ModelData data)
    {
        Use(data.Rows, data.DroppedRows, data.Warnings);
        return data;
    }

    public void Use(long rows, long droppedRows, IEnumerable<string> warnings)
    {
        (Rows, DroppedRows) = (rows, droppedRows);
        Warnings.AddRange(warnings);
    }

    /// <summary>The folds that were asked for, if any.</summary>
    public Folds? Folds(ModelData data) => shared.Resampling.Read(call, data.GivenFolds, required: false);

    /// <summary>The folds that were asked for, or ten random ones.</summary>
    public Folds RequiredFolds(ModelData data) => shared.Resampling.Read(call, data.GivenFolds, required: true)!;

    /// <summary>Adds the threads, the cancellation and the progress bar to a fit's options.</summary>
    public T Configure<T>(T options) where T : FitOptions =>
        (T)((FitOptions)options with { Threads = Get(shared.Threads) ?? Environment.ProcessorCount, Cancellation = call.Cancellation, Progress = _progress });

    /// <summary>Runs the whole fit, cross-validation included: once, or as often as --timings asks.</summary>
    public T Timed<T>(Func<T> fit) where T : allows ref struct
    {
        int? runs = Get(shared.Timings);
        for (int run = 1; ; run++)
        {
            long start = Stopwatch.GetTimestamp();
            T result = fit();
            if (runs is not null) Seconds.Add((double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency);
            if (run >= (runs ?? 1)) return result;
        }
    }

    /// <summary>Times a fit together with its cross-validation, if folds were asked for.</summary>
    public (TFit Fit, ValidationCurve? Curve) Timed<TOptions, TFit>(
        ModelData data, TOptions options, Func<ModelData, TOptions, TFit> fit, Func<ModelData, Folds, TOptions, ValidationCurve> validate)
    {
        Folds? folds = Folds(data);
        return Timed(() => (fit(data, options), folds is null ? null : validate(data, folds, options)));
    }

    /// <summary>Lets the report of two classes judge the fit on held-out rows, if folds were asked for.</summary>
    public Outcome WithHeldOut(Outcome outcome, ModelData data, Func<ModelData, Model> fit) =>
        Folds(data) is { } folds ? outcome.WithHeldOut(data, () => data.PredictHeldOut(folds, fit)) : outcome;

    /// <summary>A line on the data and any timings, for under the title.</summary>
    public string Describe() =>
        $"{Rows:N0} rows{(call.Has(shared.Requests) ? "" : $" of {shared.Source.Name(call)}")}"
        + $"{(DroppedRows > 0 ? $" ({DroppedRows:N0} dropped)" : "")}{(Passes is null ? "" : $", in {Passes} passes")}"
        + $"{(Seconds.Count > 0 ? $"; fastest of {Seconds.Count:N0} fits {Format.Number(Seconds.Min())} s" : "")}";

    private MomentsOptions StreamOptions(bool needsFolds) =>
        Configure(new MomentsOptions { Folds = shared.Resampling.StreamedFolds(call) ?? (needsFolds ? 10 : 1), Seed = Seed });

    private IEnumerable<Table> Batches() => shared.Source.ReadBatches(call, NeededColumns(), Get(shared.Threads));

    private RemoteShards? Shards() => Get(shared.Requests) is { } requests ? new(requests, call.Terminal.Input, NeededColumns()) : null;

    private StreamedData SurveyFile(Family family, MomentsOptions options)
    {
        shared.Source.RequireRepeatable(call);

        // A format's own formula is known from its first table.
        if (call.Parsed.GetValue(shared.Formulas) is not { Length: > 0 }) _table = Batches().First();
        return new(Batches, Formulas[0], DataOptions(family), options);
    }

    /// <summary>Null if they all are.</summary>
    private string[]? NeededColumns() => call.Parsed.GetValue(shared.Formulas) is not { Length: > 0 } || Formulas.Any(formula => formula.Columns is null) ? null
        : [.. Formulas.SelectMany(formula => formula.Columns!), .. new[] { Get(shared.Weights), Get(shared.Offset), Get(shared.Resampling.FoldColumn), _clusters }.OfType<string>()];
}
