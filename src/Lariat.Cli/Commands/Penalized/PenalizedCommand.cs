using System.Text.RegularExpressions;

namespace Lariat.Cli;

/// <summary>The options that <c>path</c> and <c>cv</c> share.</summary>
internal abstract partial class PenalizedCommand : ModelCommand
{
    private const string ByTerm = "number|term=value,…";

    // Least-squares paths on so many entries take a millisecond or so each.
    private const int MostBriefEntries = 1 << 13;

    private readonly FamilyChoice _family = new(isForPaths: true);
    private readonly Option<Ties?> _ties = CoxCommand.TiesOption();
    private readonly Option<double[]?> _alpha = Opt.Numbers("--alpha", "1 is the lasso (the default) and 0 ridge; cross-validation chooses among several");
    private readonly Option<double[]?> _lambda = Opt.Numbers("--lambda", "The values of lambda, in place of a grid made from the data");
    private readonly Option<int?> _count = Opt.Integer("--lambda-count", "The length of the grid; 100 by default", 1);
    private readonly Option<double?> _ratio = Opt.Number("--lambda-ratio", "The grid's last lambda over its first; 0.01 if n < p, else 1e-4");
    private readonly Option<bool> _noStandardize = Opt.Flag("--no-standardize", "Penalise coefficients in the data's units");
    private readonly Option<bool> _noIntercept = Opt.Flag("--no-intercept", "Fit no intercept");
    private readonly Option<bool> _noScaleResponse = Opt.Flag("--no-scale-response", "Do not divide the ridge penalty by sd(y): scikit-learn's objective");
    private readonly Option<double?> _tolerance = Opt.Number("--tolerance", "The largest KKT violation over lambda; 1e-4 by default");
    private readonly Option<string?> _factors = Opt.Text("--penalty-factor", ByTerm, "Multiplies a term's penalty; 0 leaves it unpenalised");
    private readonly Option<string?> _lower = Opt.Text("--lower", ByTerm, "The least value of a coefficient");
    private readonly Option<string?> _upper = Opt.Text("--upper", ByTerm, "The greatest value of a coefficient");

    private readonly Option<bool> _groupTerms = Opt.Flag("--group-terms", "Let a term's columns, such as a factor's or a spline's, enter together");
    private readonly Option<bool> _grouped = Opt.Flag("--grouped", "Let a column enter for all the classes of a multinomial response together");
    private readonly Option<double[]?> _relax =
        Opt.Numbers("--relax", "The penalised fit's share beside a refit without a penalty; cross-validation chooses among several");
    private readonly Option<bool> _adaptive = Opt.Flag("--adaptive", "Penalise each column by the inverse of its size in a ridge fit");
    private readonly Option<int?> _maxNonzero = Opt.Integer("--max-nonzero", "End the path before it has more columns in use");
    private readonly Option<PathCriterion?> _criterion =
        Opt.Choice("--criterion", "Choose lambda without cross-validation", ("aic", PathCriterion.Aic), ("bic", PathCriterion.Bic));

    protected PenalizedCommand(string name, string description, string example)
        : base(name, description, example, Takes.Usual | Takes.Moments | Takes.HeldOut)
    {
        Offer(_family.Options);
        Offer(_ties, _alpha, _lambda, _count, _ratio, _noStandardize, _noIntercept, _noScaleResponse, _tolerance, _factors, _lower, _upper);
        Offer(_groupTerms, _grouped, _relax, _adaptive, _maxNonzero, _criterion);
    }

    /// <summary>Whether there are folds even if none are asked for.</summary>
    protected abstract bool AlwaysValidates { get; }

    protected sealed override Outcome Fit(FitSession session)
    {
        (Family family, Link? link, _, _) = _family.Read(session);
        bool needsPasses = family != Family.Gaussian || link is not (null or Link.Identity);
        if (needsPasses && session.Stream(family, AlwaysValidates) is { } streamed)
        {
            ElasticNetOptions options = ReadOptions(session, streamed.Design);
            return AlwaysValidates || streamed.HasFolds
                ? Show(session, Subject.Of(streamed), session.Timed(() => streamed.CrossValidatePath(options)))
                : Show(session, Subject.Of(streamed), session.Timed(() => streamed.FitPath(options)));
        }

        if (session.Moments(AlwaysValidates, family) is { } moments)
        {
            ElasticNetOptions options = ReadOptions(session, moments.Design);
            return AlwaysValidates || (moments.HasFolds && session.Get(Shared.Stream))
                ? Show(session, Subject.Of(moments), session.Timed(() => moments.CrossValidatePath(options)))
                : Show(session, Subject.Of(moments), session.Timed(() => moments.FitPath(options)));
        }

        ModelData data = session.Bind(family, ties: session.Get(_ties));
        bool isBrief = !needsPasses && (long)data.Rows * data.Design.Columns <= MostBriefEntries;
        ElasticNetSolver solver = data.CreateSolver(ReadOptions(session, data.Design, isBrief));
        Folds? folds = AlwaysValidates ? session.RequiredFolds(data) : session.Folds(data);
        if (folds is null) return Show(session, Subject.Of(data), session.Timed(() => data.FitPath(solver)).ToOwned());

        CrossValidatedPath validated = session.Timed(() => data.CrossValidatePath(folds, solver));
        return Show(session, Subject.Of(data), validated).WithHeldOut(data, () => data.PredictHeldOut(folds, validated, solver.Options));
    }

    private Outcome Show(FitSession session, Subject subject, CrossValidatedPath validated) => Show(session, subject, validated.Path, validated);

    private Outcome Show(FitSession session, Subject subject, ElasticNetPath path, CrossValidatedPath? validated = null) =>
        new PathOutput(subject, path, validated) { ShowsRelax = session.Call.Has(_relax) }.ToOutcome();

    private static double[]? ReadByTerm(FitSession session, Option<string?> option, Design design, double otherwise)
    {
        if (session.Get(option) is not { } text) return null;
        double[] values = new double[design.Columns];
        Array.Fill(values, Opt.ParseNumber(text) ?? otherwise);
        if (Opt.ParseNumber(text) is not null) return values;

        // A term's own name may hold commas and equals signs, so each entry ends at its number.
        MatchCollection entries = Entry().Matches(text);
        if (entries.Sum(entry => entry.Length) != text.Length || text.Length == 0)
            throw new InputException($"{option.Name} must be a number or a list like age=0,bmi=2, not '{text}'.");
        foreach (Match entry in entries)
        {
            values.AsSpan(design.ColumnsOf(entry.Groups[1].Value.Trim().Trim('`'))).Fill(
                Opt.ParseNumber(entry.Groups[2].Value) ?? throw new InputException($"In {option.Name}, '{entry.Groups[2].Value}' is not a number."));
        }

        return values;
    }

    private ElasticNetOptions ReadOptions(FitSession session, Design design, bool isBrief = false)
    {
        var defaults = new ElasticNetOptions();
        (_, Link? link, double? power, double? theta) = _family.Read(session);
        return session.Configure(defaults with
        {
            Link = link,
            Power = power,
            Theta = theta,
            AlphaGrid = session.Get(_alpha),
            Lambdas = session.Get(_lambda),
            LambdaCount = session.Get(_count) ?? defaults.LambdaCount,
            LambdaRatio = session.Get(_ratio),
            Standardize = !session.Get(_noStandardize),
            Intercept = !session.Get(_noIntercept),
            ScaleResponse = !session.Get(_noScaleResponse),
            Tolerance = session.Get(_tolerance) ?? defaults.Tolerance,
            PenaltyFactors = ReadByTerm(session, _factors, design, 1),
            LowerBounds = ReadByTerm(session, _lower, design, double.NegativeInfinity),
            UpperBounds = ReadByTerm(session, _upper, design, double.PositiveInfinity),
            Groups = session.Get(_groupTerms) ? design.TermOfColumn : null,
            GroupClasses = session.Get(_grouped),
            Relax = session.Get(_relax),
            Adaptive = session.Get(_adaptive),
            MaxNonzero = session.Get(_maxNonzero),
            Criterion = session.Get(_criterion),
            Measure = session.Measure,
        }, isBrief);
    }

    [GeneratedRegex(@"\G((?:[^(),=]|\((?:[^()]|\([^()]*\))*\))+?|.+?)=([^,=()]+)(?:,|$)", RegexOptions.None, matchTimeoutMilliseconds: 2000)]
    private static partial Regex Entry();
}

internal sealed class PathCommand()
    : PenalizedCommand("path", "Fit a lasso, ridge or elastic-net path.", "samples/diabetes.csv \"progression ~ .\" --alpha 0.5")
{
    protected override bool AlwaysValidates => false;
}

internal sealed class CvCommand()
    : PenalizedCommand("cv", "Fit such a path and choose lambda by cross-validation.", "samples/diabetes.csv \"progression ~ .\" --out model.json")
{
    protected override bool AlwaysValidates => true;
}
