namespace Lariat.Cli;

internal sealed class RobustCommand : ModelCommand
{
    private readonly Option<RobustMethod?> _method =
        Opt.Choice("--method", "An M- or MM-estimator, least trimmed squares or least median of squares; huber by default", RobustOutput.Methods);
    private readonly Option<double[]?> _tuning =
        Opt.Numbers("--tuning", "An M-estimator's constants; by default 1.345 for huber, 2,4,8 for hampel and 4.685 for bisquare and mm");
    private readonly Option<RobustStart?> _start =
        Opt.Choice("--start", "The fit that an M-estimator begins at; ls by default", ("ls", RobustStart.LeastSquares), ("lts", RobustStart.Trimmed));
    private readonly Option<double?> _tolerance = Opt.Number("--tolerance", "An M-estimator's last step over the scale; 1e-10 by default");
    private readonly Option<int?> _iterations = Opt.Integer("--max-iterations", "The most steps that an M-estimator takes; 2000 by default", 1);
    private readonly Option<double?> _keep = Opt.Number("--keep", "The share of rows that a trimmed fit keeps, from 0.5 (the default) to 1");
    private readonly Option<int?> _starts = Opt.Integer("--starts", "The random starts of a trimmed fit (3000) or mm (1000); 500 with many rows", 1);

    public RobustCommand()
        : base("robust", "Fit a line that outliers have limited say in.", "samples/diabetes.csv \"progression ~ bmi + bp + ltg\" --method mm")
    {
        Offer(_method, _tuning, _start, _tolerance, _iterations, _keep, _starts);
    }

    protected override Outcome Fit(FitSession session)
    {
        RobustOptions options = ReadOptions(session);
        ModelData data = session.Bind();
        (RobustFit fit, ValidationCurve? curve) = session.Timed(data, options, RobustFits.FitRobust, RobustFits.CrossValidateRobust);
        return new RobustOutput(Subject.Of(data), fit, curve).ToOutcome();
    }

    private RobustOptions ReadOptions(FitSession session)
    {
        var defaults = new RobustOptions { Method = session.Get(_method) ?? default, Start = session.Get(_start) ?? default };
        bool trimmed = defaults.Method is RobustMethod.LeastTrimmedSquares or RobustMethod.LeastMedianOfSquares;
        bool mm = defaults.Method == RobustMethod.MM, trims = trimmed || defaults.Start == RobustStart.Trimmed;
        if ((trimmed || mm) && session.Call.Has(_start)) throw new InputException("--start is for huber, hampel and bisquare.");
        if (trimmed && Array.Find<Option>([_tuning, _tolerance, _iterations], session.Call.Has) is { } forEstimators)
            throw new InputException($"{forEstimators.Name} is for huber, hampel, bisquare and mm, not for a trimmed fit.");
        if (!trims && session.Call.Has(_keep)) throw new InputException("--keep is for --method lts or lms, or --start lts.");
        if (!trims && !mm && session.Call.Has(_starts)) throw new InputException("--starts is for --method mm, lts or lms, or --start lts.");
        return session.Configure(defaults with
        {
            Tuning = session.Get(_tuning),
            Tolerance = session.Get(_tolerance) ?? defaults.Tolerance,
            MaxIterations = session.Get(_iterations) ?? defaults.MaxIterations,
            KeptShare = session.Get(_keep) ?? defaults.KeptShare,
            Starts = session.Get(_starts),
            Seed = session.Seed,
            Measure = session.Measure,
        });
    }
}
