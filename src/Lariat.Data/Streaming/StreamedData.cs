namespace Lariat.Data;

/// <summary>
/// A formula applied to rows that are read several times and never held, for the families that moments do not suffice for. Its memory does not
/// grow with the rows. Fitting from two threads at once throws <see cref="InvalidOperationException"/>.
/// </summary>
public sealed class StreamedData
{
    private readonly SolverGate _gate = new();
    private readonly Func<Scan, ScanResult> _run;
    private readonly Scan _scan;
    private readonly ulong _fingerprint;
    private readonly string[] _labels;
    private readonly string[] _foldLabels;
    private readonly double _responseMean;
    private readonly double _responseDeviation;

    /// <summary>Reads the rows once, for their levels, classes, folds and scales.</summary>
    /// <param name="read">Gives the same rows in the same order each time that it is called, in tables of any size.</param>
    /// <param name="formula">It may have no term that needs all the rows first.</param>
    /// <param name="data">The family, and the columns of weights, offsets and folds.</param>
    /// <param name="options">The random folds, where no column gives them, and the threads of this first pass.</param>
    /// <exception cref="InputException">The rows do not suit the formula or the family.</exception>
    public StreamedData(Func<IEnumerable<Table>> read, Formula formula, DataOptions? data = null, MomentsOptions? options = null)
        : this(Reading(read), formula, data ?? new(), options ?? new())
    {
    }

    internal StreamedData(Func<Scan, ScanResult> run, Formula formula, DataOptions data, MomentsOptions options)
    {
        ArgumentNullException.ThrowIfNull(formula);
        Likelihood likelihood = Likelihoods.Of(data.Family);
        Require.That(!likelihood.HasSeveralLinks && !likelihood.IsSurvival, $"The {likelihood.Traits.Name} family needs the rows read into memory.");
        _run = run;
        _scan = new(formula, data, options) { IsRepeated = true };
        ScanResult survey = run(_scan);
        (TableMoments moments, ResponseSurvey response) = (survey.Moments!, survey.Response!);
        ModelMoments resolved = moments.Resolve();
        string[] classes = response.Classes(formula.Response!);
        Moments total = resolved.Moments.Total();
        Require.That(total.Weight > 0, $"Every row has weight zero.");
        Moments = new(resolved.Design.WithClasses(classes), resolved.Moments);
        (Rows, DroppedRows, Warnings) = (moments.Rows, moments.DroppedRows, moments.Warnings);
        _fingerprint = survey.Fingerprint;
        _foldLabels = moments.FoldLabels;
        _labels = response.IsLabels ? classes : [];
        _responseMean = response.IsLabels ? response.ShareOf(classes[1]) : total.Mean(Design.Columns);
        _responseDeviation = response.IsLabels ? Math.Sqrt(_responseMean * (1 - _responseMean)) : total.StandardDeviation(Design.Columns);
    }

    /// <summary>The terms and the columns.</summary>
    public Design Design => Moments.Design;

    /// <summary>The number of complete rows.</summary>
    public long Rows { get; }

    /// <summary>The number of rows left out for a missing cell.</summary>
    public long DroppedRows { get; }

    /// <summary>What the user should know about the rows.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>Whether rows are in two folds or more, so that a fit can be cross-validated.</summary>
    public bool HasFolds => Moments.HasFolds;

    /// <summary>How often the rows were read for the latest fit, the first pass included.</summary>
    public int Passes { get; private set; } = 1;

    /// <summary>Those of the columns. Their response is no use for a fit.</summary>
    internal ModelMoments Moments { get; }

    /// <inheritdoc cref="StreamedRows.SampleRows"/>
    internal int? SampleRows { get; init; }

    /// <summary>Fits a lasso, ridge or elastic-net path, which is not relaxed, adaptive or chosen by a criterion.</summary>
    /// <exception cref="ArgumentException">The options are not valid for streamed rows.</exception>
    /// <exception cref="InputException">The rows changed between passes.</exception>
    public ElasticNetPath FitPath(ElasticNetOptions? options = null)
    {
        ElasticNetOptions own = Suiting(options ?? new());
        return Fit(own, own.Likelihood(), rows => StreamedPath.Fit(rows, own));
    }

    /// <summary>Fits such a path and cross-validates it, by any measure but the AUC. All the folds share each pass.</summary>
    /// <inheritdoc cref="FitPath" path="/exception"/>
    public CrossValidatedPath CrossValidatePath(ElasticNetOptions? options = null)
    {
        ElasticNetOptions own = Suiting(options ?? new());
        return Fit(own, own.Likelihood(), rows => StreamedPath.CrossValidate(rows, own));
    }

    /// <summary>Fits a generalised linear model. A negative binomial one needs its θ.</summary>
    /// <inheritdoc cref="FitPath" path="/exception"/>
    public LinearFit FitGlm(GlmOptions? options = null)
    {
        GlmOptions own = (options ?? new()) with { Family = FamilyGiven(options?.Family), Intercept = Design.LinearIntercept(options?.Intercept) };
        own.Validate();
        Require.That(own.Family != Family.NegativeBinomial || own.Theta is not null,
            $"Estimating theta needs the rows read into memory; give GlmOptions.Theta.");
        return Fit(own, own.Likelihood(), rows =>
        {
            var sample = new RowSample(rows, own.Likelihood());
            return sample.IsComplete ? Glm.Fit(sample.X, sample.Y, own, sample.Weights, sample.Offset)
                : new StreamedGlm(rows, sample, own).Fit(_responseDeviation > 0 ? StreamedPath.StartOf(sample, own) : null);
        });
    }

    private static Func<Scan, ScanResult> Reading(Func<IEnumerable<Table>> read)
    {
        ArgumentNullException.ThrowIfNull(read);
        return scan => scan.Read(read());
    }

    private Family FamilyGiven(Family? asked) => Fitting.FamilyGiven(_scan.Data.Family, asked);

    private ElasticNetOptions Suiting(ElasticNetOptions options) =>
        options with { Family = FamilyGiven(options.Family), Intercept = Design.LinearIntercept(options.Intercept) };

    private T Fit<T>(FitOptions options, Likelihood likelihood, Func<StreamedRows, T> fit)
    {
        using SolverGate.Visit visit = _gate.Enter();
        Scan scan = _scan with { Options = _scan.Options with { Threads = options.Threads, Cancellation = options.Cancellation } };
        Passes = 1;
        return Design.Naming(() => fit(new(Moments.Moments, _responseMean, _responseDeviation, Run) { SampleRows = SampleRows }));

        PassResult Run(RowPass pass)
        {
            ScanResult result = _run(scan with { Pass = new(pass, likelihood, Design, _labels, _foldLabels) });
            Passes++;
            Require.That(result.Fingerprint == _fingerprint, $"{ScanResult.Changed}");
            return result.Pass!;
        }
    }
}
