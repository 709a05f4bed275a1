namespace Lariat.Data;

/// <summary>
/// Accumulates a formula's per-fold moments over tables that come one after another, or from other machines, in memory that does
/// not grow with the rows. A table may lack some levels or folds. Changing it from two threads at once throws
/// <see cref="InvalidOperationException"/>.
/// </summary>
public sealed partial class TableMoments
{
    private const int MostFolds = 1000;

    private readonly SolverGate _gate = new();
    private readonly Formula _formula;
    private readonly DataOptions _data;
    private readonly MomentsOptions _options;
    private readonly ResponseSurvey? _survey;
    private readonly SortedSet<string> _warnings = new(StringComparer.Ordinal);

    // All three are set by the first complete row.
    private Design? _design;
    private FoldMoments? _moments;
    private string[] _foldLabels = [];

    /// <summary>An accumulator with no rows.</summary>
    /// <exception cref="InputException">The formula has no response, the family is not Gaussian, or the number of folds is out of range.</exception>
    public TableMoments(Formula formula, DataOptions? data = null, MomentsOptions? options = null) : this(formula, data, options, null)
    {
    }

    /// <summary>With a survey, that codes the response, and the moments only describe the columns for later passes.</summary>
    internal TableMoments(Formula formula, DataOptions? data, MomentsOptions? options, ResponseSurvey? survey)
    {
        ArgumentNullException.ThrowIfNull(formula);
        (_formula, _data, _options) = (formula, data ?? new(), options ?? new());
        _survey = survey;
        Require.That(formula.Response is not null, $"The formula {formula} needs a response before the ~.");
        Require.That(formula.Response is not Call { Function: "cbind" } || survey is { IsBinary: true },
            $"Moments keep one response; {formula.Response} needs the rows read into memory.");
        Require.That(survey is not null || Likelihoods.Of(_data.Family) is { IsQuadratic: true, HasSeveralLinks: false },
            $"Moments are enough for a Gaussian response, but not for a {_data.Family} one.");
        Require.That(_data.ClusterColumn is null, $"A clustered covariance needs the rows themselves, which moments do not keep.");
        Require.That(_options.Folds is >= 1 and <= MostFolds, $"Moments take between 1 and {MostFolds:N0} folds, not {_options.Folds}.");
    }

    /// <summary>The number of complete rows so far.</summary>
    public long Rows { get; private set; }

    /// <summary>The number of rows left out for a missing cell.</summary>
    public long DroppedRows { get; private set; }

    /// <summary>What the user should know about the rows.</summary>
    public IReadOnlyList<string> Warnings =>
        DroppedRows == 0 ? [.. _warnings]
            : [FormattableString.Invariant($"Dropped {DroppedRows:N0} of {Rows + DroppedRows:N0} rows for missing values."), .. _warnings];

    internal string[] FoldLabels => _foldLabels;

    /// <summary>Adds a table's rows. A table that is refused adds none.</summary>
    /// <exception cref="InputException">The table does not suit the formula or the earlier tables, or a term needs all the rows first.</exception>
    public void Add(Table table)
    {
        ArgumentNullException.ThrowIfNull(table);
        using SolverGate.Visit visit = _gate.Enter();
        _options.Cancellation.ThrowIfCancellationRequested();
        TermList terms = Binder.Expand(_formula, table, _data);
        Evaluator rows = Evaluator.OverCompleteRows(table, Binder.ColumnsRead(_formula, terms, _data));
        if (rows.Rows > 0) Add(rows, terms);
        (Rows, DroppedRows) = (Rows + rows.Rows, DroppedRows + table.Rows - rows.Rows);
    }

    /// <summary>Adds all the rows of another accumulator.</summary>
    /// <exception cref="InputException">The two differ in their formula, columns, weights, offset or folds; the message says which.</exception>
    public void Merge(TableMoments other)
    {
        ArgumentNullException.ThrowIfNull(other);
        using SolverGate.Visit visit = _gate.Enter();
        foreach (((string name, string ours), (_, string theirs)) in Settings().Zip(other.Settings()))
            Require.That(ours == theirs, $"The shards differ in their {name}: {ours} against {theirs}.");
        if (other._design is not null)
        {
            Widen(Union(other._design), other._foldLabels);
            _moments!.Merge(other.Arranged(_design!, _foldLabels));
        }

        _warnings.UnionWith(other._warnings);
        (Rows, DroppedRows) = (Rows + other.Rows, DroppedRows + other.DroppedRows);
    }

    /// <summary>The rows so far, with factors coded as they would be in memory.</summary>
    /// <exception cref="InputException">There are no complete rows, or a factor has only one level.</exception>
    public ModelMoments Resolve()
    {
        Require.That(_design is not null, $"There are no complete rows.");
        Design design = OpenDesign.Close(_design);
        FoldMoments moments = Arranged(design, _foldLabels);
        design.Means = [.. Enumerable.Range(0, design.Columns).Select(moments.Total().Mean)];
        return new(design, moments);
    }

    private (string Name, string Value)[] Settings() =>
    [
        ("formula", _formula.ToString()), ("weights", _data.Weights ?? "none"), ("offset", _data.Offset ?? "none"),
        ("folds", _data.FoldColumn is null ? $"{Require.Spell(_options.Folds)} random" : $"column {_data.FoldColumn}"),
    ];

    private void Add(Evaluator rows, TermList terms)
    {
        List<string> warnings = [];
        List<Variable[]> learnt = Binder.Learn(_formula, terms, rows, warnings, isOpen: true);
        Design own = OpenDesign.Of(_formula, terms.HasIntercept, Binder.Offsets(terms, _data, rows), learnt, rows.Table.Sparse?.FirstIndex == 0);
        Expression response = OpenDesign.RefuseSummaries(Learning.Learn(_formula.Response!, rows));
        ReadOnlyMemory<double> weights = Binder.Weights(rows, _data);
        Outcome outcome = _survey?.Add(response, rows, weights) ?? Outcome.Read(response, rows, Likelihood.Gaussian, warnings);
        double[] y = outcome.Y.ToArray(), offset = own.Offset(rows);
        if (offset.Length > 0 && _survey is null) Vectors.AddScaled(-1, offset, y);
        Values folds = StreamedFolds.Of(rows, _data, _options, Rows);
        Design design = Union(own);
        ModelMatrix x = ModelMatrix.Build(design, rows);

        Widen(design, folds.Levels!);
        int[] renumbered = Array.ConvertAll(folds.Levels!, label => Array.IndexOf(_foldLabels, label));
        _moments!.Add(x.Blocks, y, Array.ConvertAll(folds.Codes!, code => renumbered[code]), outcome.Weigh(weights).Span);
        _warnings.UnionWith(warnings);
    }

    private Design Union(Design other) => _design is null ? other : OpenDesign.Union(_design, other);

    /// <summary>Makes room for the levels and the folds of more rows.</summary>
    private void Widen(Design design, string[] folds)
    {
        string[] labels = OpenDesign.Sorted(_foldLabels.Union(folds));
        if (design == _design && labels.Length == _foldLabels.Length) return;
        Require.That(labels.Length <= MostFolds, $"The fold column {Require.Quote(_data.FoldColumn)} has more than the limit of {MostFolds:N0} folds.");
        Require.That(Check.HasRoomFor(Math.Pow(design.Columns + 2.0, 2), labels.Length + 5),
            $"The cross-products of {design.Columns:N0} columns{(labels.Length > 1 ? $" in {labels.Length:N0} folds" : "")} "
            + $"take more memory than there is here. "
            + $"A penalised path (ElasticNet.FitPath) on rows that are held in memory needs none.");
        (_moments, _design, _foldLabels) = (_design is null ? new(design.Columns, labels.Length, _options.Threads) : Arranged(design, labels), design, labels);
    }

    private FoldMoments Arranged(Design design, string[] labels) =>
        _moments!.Rearranged(OpenDesign.Locate(design, _design!), Array.ConvertAll(labels, label => Array.IndexOf(_foldLabels, label)));
}
