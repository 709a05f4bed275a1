namespace Lariat.Cli;

internal sealed class PredictCommand : LariatCommand
{
    private readonly Argument<string> _model = new("model") { Description = "A file that --out saved" };
    private readonly TableSource _source;
    private readonly Option<PredictionType?> _type = Opt.Choice("--type", "The scale; response by default",
        ("response", PredictionType.Response), ("link", PredictionType.Link), ("class", PredictionType.Class),
        ("risk", PredictionType.Response), ("survival", PredictionType.Survival), ("terms", PredictionType.Terms));

    private readonly Option<double[]?> _times = Opt.Numbers("--times", "The times at which to give a Cox model's survival");
    private readonly Option<bool> _se = Opt.Flag("--se", "Add standard errors");
    private readonly Option<PredictionInterval?> _interval = Opt.Choice("--interval",
        "Add an interval for the mean, or for a new row", ("confidence", PredictionInterval.Confidence), ("prediction", PredictionInterval.Prediction));
    private readonly Option<double?> _level = Opt.Number("--level", "The interval's coverage; 0.95 by default");
    private readonly Option<string?> _lambda = Opt.Parsed("--lambda", "min|1se|number", "Which point of a path; 1se by default", "min, 1se or a number",
        text => text is "min" or "1se" || Opt.ParseNumber(text) is not null ? text : null);

    private readonly Option<int?> _components = Opt.Integer("--components", "How many components to use", 1);
    private readonly Option<int?> _derivative = Opt.Integer("--derivative", "A spline's first or second derivative");
    private readonly Option<bool> _json = Opt.Flag("--json", "Print one JSON object instead of CSV");
    private readonly Option<int?> _threads = Opt.Integer("--threads", "The most threads that read the data; every core by default", 1);

    public PredictCommand() : base("predict", "Predict the rows of a table from a saved model.", "model.json new.csv --interval confidence")
    {
        Arguments.Add(_model);
        _source = new(this) { KeepEmptyRows = true };
        Offer([_type, _times, _se, _interval, _level, _lambda, _components, _derivative, _json, _threads, .. _source.Options]);
    }

    public override int Execute(CommandCall call)
    {
        if (call.Has(_level) && !call.Has(_interval))
            throw new InputException("--level is the coverage of an interval; add --interval confidence or prediction.");
        var model = FormulaModel.Load(call.Parsed.GetRequiredValue(_model));
        IReadOnlyList<Prediction> predictions = model.Predict(_source.Read(call, model.Columns, call.Get(_threads)), new()
        {
            Type = call.Get(_type) ?? default,
            Times = call.Get(_times),
            StandardErrors = call.Get(_se),
            Interval = call.Get(_interval) ?? default,
            Level = call.Get(_level) ?? CoefficientOutput.UsualLevel,
            LambdaRule = call.Get(_lambda) switch { "min" => LambdaRule.Minimum, "1se" => LambdaRule.OneStandardError, _ => null },
            Lambda = Opt.ParseNumber(call.Get(_lambda) ?? ""),
            Components = call.Get(_components),
            Derivative = call.Get(_derivative) ?? 0,
        }).All;

        TableColumn first = predictions[0].Columns[0];
        int missing = Enumerable.Range(0, first.Rows).Count(row => first.IsText ? first.Text(row) is null : double.IsNaN(first.Numbers.Span[row]));
        if (missing > 0) call.Terminal.Warn($"{missing:N0} of {first.Rows:N0} rows have a missing value, and no prediction.");
        if (!call.Get(_json))
        {
            CsvOutput.Write(call.Terminal.Output, predictions);
            return ExitStatus.Done;
        }

        JsonOutput.Write(call.Terminal.Output, json =>
        {
            json.Number("rows", first.Rows - missing);
            json.Number("droppedRows", missing);
            if (!predictions[0].IsSingle) json.Texts("columns", predictions[0].Columns.Select(column => column.Name));
            foreach (Prediction prediction in predictions) WriteJson(json, prediction, first.Rows);
        });
        return ExitStatus.Done;
    }

    private static void WriteJson(JsonOutput json, Prediction prediction, int rows)
    {
        TableColumn first = prediction.Columns[0];
        if (first.IsText) json.Texts(prediction.Name, Enumerable.Range(0, rows).Select(first.Text));
        else if (prediction.IsSingle) json.Numbers(prediction.Name, first.Numbers.Span);
        else json.Rows(prediction.Name, rows, row => prediction.Columns.Select(column => column.Numbers.Span[row]).ToArray());
    }
}
