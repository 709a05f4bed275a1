namespace Lariat.Cli;

/// <summary>The options that stop Newton's method.</summary>
internal sealed class NewtonChoice
{
    public Option<double?> Tolerance { get; } = Opt.Number("--tolerance", "Stop when a step is shorter than this many standard errors; 1e-8 by default");

    public Option<int?> Iterations { get; } = Opt.Integer("--max-iterations", "The most Newton steps; 100 by default", 1);
}
