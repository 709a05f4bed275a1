using System.Diagnostics;
using Lariat.Files;

namespace Lariat.Cli;

/// <summary>What a model command fits with: its data, its folds, its threads and its clock.</summary>
internal sealed class FitSession(CommandCall call, SharedOptions shared)
{
    private readonly List<double> _seconds = [];
    private Table? _table;
    private StreamedData? _streamed;
    private string? _clusters;
    private IProgress<double>? _progress;
    private long _rows;
    private long _droppedRows;

    public CommandCall Call => call;

    public Table Table => _table ??= shared.Source.Read(call, NeededColumns(), Get(shared.Threads));

    public List<string> Warnings { get; } = [];

    public long Seed => shared.Resampling.ReadSeed(call);

    /// <summary>Whether a formula was typed.</summary>
    public bool HasFormula => call.Parsed.GetValue(shared.Formulas) is { Length: > 0 };

    public Measure Measure => call.Get(shared.Resampling.Measure) ?? Measure.Deviance;

    /// <summary>The formulas typed, or else the one that the file's format implies. They are parsed before the file is read.</summary>
    public IReadOnlyList<Formula> Formulas => field ??= HasFormula
        ? Array.ConvertAll(call.Parsed.GetValue(shared.Formulas)!, Formula.Parse)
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
        if (isStored && (shared.RowOptions.FirstOrDefault(call.Has)?.Name ?? (HasFormula ? "The formula" : null)) is { } settled)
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

    /// <summary>The folds that were asked for, if any.</summary>
    public Folds? Folds(ModelData data) => shared.Resampling.Read(call, data.GivenFolds, required: false);

    /// <summary>The folds that were asked for, or ten random ones.</summary>
    public Folds RequiredFolds(ModelData data) => shared.Resampling.Read(call, data.GivenFolds, required: true)!;

    /// <summary>Adds the threads, the cancellation and the progress bar to a fit's options. A brief fit ends before other threads could start.</summary>
    public T Configure<T>(T options, bool isBrief = false) where T : FitOptions => (T)((FitOptions)options with
    {
        Threads = Get(shared.Threads) ?? (isBrief ? 1 : Environment.ProcessorCount),
        Cancellation = call.Cancellation,
        Progress = _progress,
    });

    /// <summary>Runs the whole fit, cross-validation included: once, or as often as --timings asks.</summary>
    public T Timed<T>(Func<T> fit) where T : allows ref struct
    {
        int? runs = Get(shared.Timings);
        for (int run = 1; ; run++)
        {
            long start = Stopwatch.GetTimestamp();
            T result = fit();
            if (runs is not null) _seconds.Add((double)(Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency);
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

    /// <summary>What the report says of the data, the timings and the command.</summary>
    public Provenance Origin() => new()
    {
        Rows = _rows,
        DroppedRows = _droppedRows,
        Source = call.Has(shared.Requests) ? null : shared.Source.Name(call),
        Passes = _streamed?.Passes,
        Warnings = Warnings,
        Command = call.Has(shared.Report) ? Quoting.Line(call.Parsed.Tokens.Select(token => token.Value).Prepend("lariat")) : null,
        FullList = "--json",
        Seconds = _seconds,
        Wording = OptionNames.In,
    };

    private void Use(long rows, long droppedRows, IEnumerable<string> warnings)
    {
        (_rows, _droppedRows) = (rows, droppedRows);
        Warnings.AddRange(warnings);
    }

    private MomentsOptions StreamOptions(bool needsFolds) =>
        Configure(new MomentsOptions { Folds = shared.Resampling.StreamedFolds(call) ?? (needsFolds ? Resampling.UsualFolds : 1), Seed = Seed });

    private IEnumerable<Table> Batches() => shared.Source.ReadBatches(call, NeededColumns(), Get(shared.Threads));

    private RemoteShards? Shards() => Get(shared.Requests) is { } requests ? new(requests, call.Terminal.Input, NeededColumns()) : null;

    private StreamedData SurveyFile(Family family, MomentsOptions options)
    {
        shared.Source.RequireRepeatable(call);

        // A format's own formula is known from its first table.
        if (!HasFormula) _table = Batches().First();
        return new(Batches, Formulas[0], DataOptions(family), options);
    }

    /// <summary>The columns to read; null for all.</summary>
    private string[]? NeededColumns()
    {
        if (!HasFormula || Formulas.Any(formula => formula.Columns is null)) return null;
        string?[] named = [Get(shared.Weights), Get(shared.Offset), Get(shared.Resampling.FoldColumn), _clusters];
        return [.. Formulas.SelectMany(formula => formula.Columns!), .. named.OfType<string>()];
    }
}
