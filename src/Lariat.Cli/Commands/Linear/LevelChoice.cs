namespace Lariat.Cli;

/// <summary>The confidence level of a table's intervals.</summary>
internal sealed class LevelChoice
{
    public Option<double?> Option { get; } = Opt.Number("--level", "The confidence level of the coefficients' intervals; 0.95 by default");

    public double Read(FitSession session) => session.Get(Option) is not { } level ? CoefficientOutput.UsualLevel
        : level is > 0 and < 1 ? level : throw new InputException($"--level must be above 0 and below 1, not {level}.");
}
