namespace Lariat;

/// <summary>
/// Hastie and Tibshirani's local scoring. Each cycle linearises the likelihood, solves the linear and spline terms together, and
/// backfits each local term once. A Gaussian model without local terms is done in one.
/// </summary>
internal sealed class LocalScoring(AdditiveRows rows, PenalizedSystem system, LocalBlock[] locals, AdditiveOptions options, Workspace workspace)
{
    private const double StartingDegrees = 6;
    private const double LongestStep = 10;
    private const int PatientCycles = 20;
    private const double ShortestLength = 0.125;

    // A change in a link beyond which the likelihood is too far from quadratic to extrapolate.
    private const double Stride = 0.5;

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
        var extrapolation = new Extrapolation();

        // What a cycle starts from and what it gives: the links, then the curved part of each local term.
        Span<double> start = workspace.Zeros(checked(rows.Count * (1 + locals.Length))), result = workspace.Doubles(start.Length);
        Span<double> links = start[..rows.Count], change = workspace.Doubles(rows.Count), previous = workspace.Zeros(rows.Count);
        rows.StartingLinks(links);
        double weight = Vectors.Sum(rows.Priors), scale = 1, length = 1;
        while (Iterations < options.MaxIterations)
        {
            chosen = Cycle(start, search);
            Iterations++;
            options.Progress?.Report(1 - Math.Pow(0.7, Iterations));
            if (settled = gaussian && locals.Length == 0) break;
            if (gaussian && Iterations == 1) scale = Math.Sqrt(system.TotalSquares / weight) + (1e-6 * Vectors.MaxAbs(rows.Y));
            Vectors.AddScaled(-1, links, Links, change);
            double squares = Vectors.SquaresAbout(0, change, rows.Weights), longest = gaussian ? 0 : Vectors.MaxAbs(change);

            // Links that still stride when the likelihood has stopped noticing, or long after they split the classes, are on their way to infinity.
            double unnoticed = (1e-10 * weight) + (2 * AdditiveRows.LeastVariance * Vectors.SquaresAbout(0, change, rows.Priors));
            Separated = longest > Stride && (squares < unnoticed || (Iterations >= PatientCycles && rows.AreSplitBy(Links)));
            settled = !Separated && Iterations > 1 && Math.Sqrt(squares / Math.Min(weight, Vectors.Sum(rows.Weights))) <= options.Tolerance * scale;
            if (settled || Separated) break;

            Links.CopyTo(result);
            for (int j = 0; j < locals.Length; j++) locals[j].Values.CopyTo(result[((1 + j) * rows.Count)..]);

            // Where rows have almost no weight a local term can overshoot by more each cycle, so every wide swing shortens all later steps.
            if (longest > Stride && Iterations > 4 && Vectors.Dot(change, previous) < 0) length = Math.Max(length / 2, ShortestLength);
            change.CopyTo(previous);
            Vectors.AddScaled(-1, start, result);
            Vectors.AddScaled(longest > LongestStep ? length / 2 : length, result, start, result);
            if (length * longest > Stride || Iterations == 1) extrapolation.Forget();
            extrapolation.Advance(start, result);
        }

        system.Invert();
        Converged = settled && chosen && system.Blocks.All(block => block.MeetsDegrees) && locals.All(local => local.IsResolved);
        options.Progress?.Report(1);
    }

    /// <summary>False if the search for the splines' smoothness fell short.</summary>
    private bool Cycle(ReadOnlySpan<double> start, SmoothnessSearch search)
    {
        rows.Linearize(start[..rows.Count]);
        Vectors.AddScaled(1, start[..rows.Count], rows.Residuals);
        Vectors.AddScaled(-1, rows.Offset, rows.Residuals);
        for (int j = 0; j < locals.Length; j++)
        {
            start.Slice((1 + j) * rows.Count, rows.Count).CopyTo(locals[j].Values);
            Vectors.AddScaled(-1, locals[j].Values, rows.Residuals);
        }

        rows.Residuals.CopyTo(rows.Dense.Column(0));
        system.Load();
        foreach (SplineBlock block in system.Blocks)
        {
            if (block.Term.DegreesOfFreedom is not null || Iterations == 0)
                block.Calibrate(block.Term.DegreesOfFreedom ?? Math.Min(StartingDegrees, block.Size / 2.0));
        }

        bool chosen = search.Run();
        system.Evaluate(Links);
        Vectors.AddScaled(-1, Links, rows.Residuals);
        Vectors.AddScaled(1, rows.Offset, Links);
        foreach (LocalBlock local in locals)
        {
            local.Backfit(workspace);
            Vectors.AddScaled(1, local.Values, Links);
        }

        return chosen;
    }
}
