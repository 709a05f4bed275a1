namespace Lariat;

/// <summary>
/// Hastie and Tibshirani's local scoring. Each cycle linearises the likelihood, solves the linear and spline terms together, and
/// backfits each local term once. A Gaussian model without local terms is done in one.
/// </summary>
internal sealed class LocalScoring(AdditiveRows rows, PenalizedSystem system, LocalBlock[] locals, AdditiveOptions options, Workspace workspace)
{
    private const double StartingDegrees = 6;
    private const double LongestStep = 10;

    public AdditiveRows Rows => rows;

    public PenalizedSystem System => system;

    public LocalBlock[] Locals => locals;

    /// <summary>Of the fitted model, offsets included.</summary>
    public double[] Links { get; } = new double[rows.Count];

    public int Iterations { get; private set; }

    public bool Converged { get; private set; }

    public bool Separated { get; private set; }

    public void Run()
    {
        using Workspace.Frame frame = workspace.Enter();
        bool gaussian = rows.Family == Family.Gaussian, settled = false, chosen = true;
        var search = new SmoothnessSearch(system, rows.Count, !gaussian, workspace);
        Span<double> links = rows.StartingLinks(), change = workspace.Doubles(rows.Count), response = rows.Dense.Column(0);
        double weight = Vectors.Sum(rows.Priors), scale = 1, previous = double.PositiveInfinity, damping = 1;
        for (; !settled && !Separated && Iterations < options.MaxIterations; Iterations++)
        {
            rows.Linearize(links);
            Vectors.AddScaled(1, links, rows.Residuals);
            Vectors.AddScaled(-1, rows.Offset, rows.Residuals);
            foreach (LocalBlock local in locals) Vectors.AddScaled(-1, local.Values, rows.Residuals);
            rows.Residuals.CopyTo(response);
            system.Load();
            foreach (SplineBlock block in system.Blocks)
            {
                if (block.Term.DegreesOfFreedom is not null || Iterations == 0) block.Calibrate(block.Term.DegreesOfFreedom ?? Math.Min(StartingDegrees, block.Size / 2.0));
            }

            chosen = search.Run();
            system.Evaluate(Links);
            Vectors.AddScaled(-1, Links, rows.Residuals);
            Vectors.AddScaled(1, rows.Offset, Links);
            foreach (LocalBlock local in locals)
            {
                local.Backfit(workspace);
                Vectors.AddScaled(1, local.Values, Links);
            }

            Vectors.AddScaled(-1, links, Links, change);
            if (gaussian && Iterations == 0) scale = Math.Sqrt(system.TotalSquares / weight) + (1e-6 * Vectors.MaxAbs(rows.Y));
            double moved = Math.Sqrt(Vectors.SquaresAbout(0, change, rows.Weights) / (gaussian ? weight : Math.Min(weight, Vectors.Sum(rows.Weights)))), longest = Vectors.MaxAbs(change);

            // Links that still stride while the likelihood has stopped noticing are on their way to infinity.
            Separated = !gaussian && longest > 0.5 && Vectors.SquaresAbout(0, change, rows.Weights) < 1e-10 * weight;
            settled = !Separated && ((gaussian && locals.Length == 0) || (Iterations > 0 && moved <= options.Tolerance * scale));

            // The smoothers change with the weights, so no one objective falls; shorter steps break a cycle between two of them.
            damping = Iterations > 8 && moved >= previous && longest < 0.5 ? 0.5 : damping;
            Vectors.AddScaled(gaussian ? 1 : Math.Min(damping, Math.Max(LongestStep / longest, 0.5)), change, links);
            previous = moved;
            options.Progress?.Report(1 - Math.Pow(0.7, Iterations + 1));
        }

        system.Invert();
        Converged = settled && chosen && system.Blocks.All(block => block.MeetsDegrees);
        options.Progress?.Report(1);
    }
}
