namespace Lariat.Cli;

/// <summary>Every command, in the order of the help. They are made on demand, since making them all would slow each start.</summary>
internal static class CommandList
{
    private static readonly (string Name, Func<LariatCommand> Make)[] All =
    [
        ("path", () => new PathCommand()),
        ("cv", () => new CvCommand()),
        ("lm", () => new LmCommand()),
        ("glm", () => new GlmCommand()),
        ("cox", () => new CoxCommand()),
        ("compare", () => new CompareCommand()),
        ("spline", () => new SplineCommand()),
        ("loess", () => new LoessCommand()),
        ("gam", () => new GamCommand()),
        ("subsets", () => new SubsetsCommand()),
        ("step", () => new StepCommand()),
        ("collinearity", () => new CollinearityCommand()),
        ("ridge", () => new RidgeCommand()),
        ("pca", () => new PcaCommand()),
        ("pcr", () => new PcrCommand()),
        ("pls", () => new PlsCommand()),
        ("robust", () => new RobustCommand()),
        ("quantile", () => new QuantileCommand()),
        ("moments", () => new MomentsCommand()),
        ("merge", () => new MergeCommand()),
        ("predict", () => new PredictCommand()),
    ];

    /// <summary>A root with only the named command, or with all of them if there is none of that name.</summary>
    public static RootCommand CreateRoot(string? wanted = null)
    {
        var root = new RootCommand("Regression and smoothing on data files, with R's formulas and R's answers.");
        bool isKnown = wanted == ShardCommand.Word;
        if (isKnown) root.Subcommands.Add(new ShardCommand());
        foreach ((string name, _) in All) isKnown |= name == wanted;
        foreach ((string name, Func<LariatCommand> make) in All)
        {
            if (!isKnown || name == wanted) root.Subcommands.Add(make());
        }

        return root;
    }
}
