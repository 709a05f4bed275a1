namespace Lariat.Cli;

/// <summary>The libraries' advice names their own options; here it must name the command's.</summary>
internal static class OptionNames
{
    private static readonly (string Property, string Option)[] All =
    [
        ("TableOptions.SkipLines = ", "--skip "),
        ("TableOptions.FirstIndex = ", "--first-index "),
        ("TableOptions.Header = false", "--no-header"),
        ("TableOptions.DayFirst", "--dates dmy or mdy"),
        ("TableOptions.DecimalMark", "--decimal"),
        ("TableOptions.MissingValues", "--missing"),
        ("PredictOptions.Lambda", "--lambda"),
        ("PredictOptions.Times", "--times"),
        ("PredictionType.Survival", "--type survival"),
        ("(ElasticNet.FitPath)", "(lariat path)"),
        ("ElasticNet.FitPath", "'lariat path'"),
        ("ElasticNetOptions.GroupClasses", "--grouped"),
        ("ElasticNetOptions.Relax = [1]", "--relax 1"),
        ("GlmOptions.Theta", "--theta"),
        ("Cox.Fit", "'lariat cox'"),
        ("Family.Poisson", "--family poisson"),
        ("RobustOptions.MaxIterations", "--max-iterations"),
        ("SubsetCriterion.CrossValidation", "--criterion cv"),
        ("LocalSurface.Direct", "--surface direct"),
    ];

    public static string In(string advice) => All.Aggregate(advice, (text, name) => text.Replace(name.Property, name.Option));
}
