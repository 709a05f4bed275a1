namespace Lariat.Cli;

internal sealed class LoessCommand : ModelCommand
{
    private const int RobustIterations = 3;

    private readonly Option<double[]?> _span =
        Opt.Numbers("--span", "The share of the rows in a neighbourhood; 0.75 by default. Leave-one-out chooses among several");
    private readonly Option<int?> _neighbours = Opt.Integer("--neighbours", "The number of rows in a neighbourhood, in place of a span");
    private readonly Option<double?> _bandwidth = Opt.Number("--bandwidth", "A fixed radius, in place of a span; the Gaussian kernel's standard deviation");
    private readonly Option<int?> _degree = Opt.Choice("--degree", "The degree of the local polynomial; 2 by default", ("0", 0), ("1", 1), ("2", 2));
    private readonly Option<LocalKernel?> _kernel = Opt.Choice<LocalKernel>("--kernel", "How weight falls with distance; tricube by default", LocalOutput.Word);
    private readonly Option<bool> _robust = Opt.Flag("--robust", "Refit three times with outliers weighted down");
    private readonly Option<bool> _noScale = Opt.Flag("--no-scale", "Measure distance over several predictors in their own units");
    private readonly Option<LocalSurface?> _surface = Opt.Choice("--surface", "Solve at every point, or on a grid; direct up to 10,000 rows",
        ("direct", LocalSurface.Direct), ("interpolate", LocalSurface.Interpolated));

    public LoessCommand() : base("loess", "Fit a local regression; y ~ x | z lets the coefficients of x vary with z.",
        "samples/diabetes.csv \"progression ~ bmi + ltg\" --span 0.5,0.75,1")
    {
        Offer(_span, _neighbours, _bandwidth, _degree, _kernel, _robust, _noScale, _surface);
    }

    protected override Outcome Fit(FitSession session)
    {
        ModelData data = session.Bind();
        var defaults = new LocalOptions();
        LocalOptions options = session.Configure(defaults with
        {
            Measure = session.Measure,
            Spans = session.Get(_span),
            Neighbours = session.Get(_neighbours),
            Bandwidth = session.Get(_bandwidth),
            Degree = session.Get(_degree) ?? defaults.Degree,
            Kernel = session.Get(_kernel) ?? defaults.Kernel,
            RobustIterations = session.Get(_robust) ? RobustIterations : 0,
            Standardize = !session.Get(_noScale),
            Surface = session.Get(_surface) ?? defaults.Surface,
        });
        (LocalModel model, ValidationCurve? curve) = session.Timed(data, options, SmoothingFits.FitLocal, SmoothingFits.CrossValidateLocal);
        return new LocalOutput(Subject.Of(data, model), model, options, curve).ToOutcome();
    }
}
