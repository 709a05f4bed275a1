namespace Lariat;

/// <summary>
/// Hastie and Tibshirani's local scoring. Each cycle linearises the likelihood, solves the linear and penalised terms together, and
/// backfits each local term once. A Gaussian model without local terms is done in one.
/// </summary>
internal sealed class LocalScoring(AdditiveRows rows, PenalizedSystem system, LocalBlock[] locals, AdditiveOptions options, Workspace workspace)
{
    private const double LongestStep = 10;
    private const int PatientCycles = 10;
    private const double ShortestLength = 0.125;

    // A change in a link, in its own unit, beyond which the likelihood is too far from quadratic to extrapolate.
    private const double Stride = 0.5;

    // A link that still moves this much when the likelihood has stopped noticing may be on its way to infinity.
    private const double Creep = 0.02;
    private const double Weightless = 1e-250;
    private const int MostHalvings = 40;

    public AdditiveRows Rows => rows;

    public PenalizedSystem System => system;

    public LocalBlock[] Locals => locals;

    /// <summary>Of the fitted model, offsets included.</summary>
    public double[] Links { get; } = new double[rows.Count];

    public (double Deviance, double Pearson) Misfit => rows.Misfit(Links, workspace);

    public int Iterations { get; private set; }

    public bool Converged { get; private set; }

    public bool Separated { get; private set; }

    public void Run()
    {
        using Workspace.Frame frame = workspace.Enter();
        Likelihood likelihood = rows.Likelihood;
        bool isQuadratic = likelihood.IsQuadratic, settled = false, chosen = true;
        var search = new SmoothnessSearch(system, rows.Count, !likelihood.EstimatesDispersion, workspace);
        var extrapolation = new Extrapolation();

        // What a cycle starts from and what it gives: the links, then the curved part of each local term.
        Span<double> start = workspace.Zeros(checked(rows.Count * (1 + locals.Length))), result = workspace.Doubles(start.Length);
        Span<double> links = start[..rows.Count], change = workspace.Doubles(rows.Count), previous = workspace.Zeros(rows.Count);
        Span<double> inside = workspace.Doubles(isQuadratic ? 0 : start.Length);
        rows.StartingLinks(links);
        double weight = 0, scale = likelihood.LinkUnit(rows.Mean), length = 1, ceiling = double.MaxValue;
        int splitCycles = 0;
        while (Iterations < options.MaxIterations)
        {
            chosen = Cycle(start, search);
            Iterations++;
            options.Progress?.Report(1 - Math.Pow(0.7, Iterations));
            if (settled = isQuadratic && locals.Length == 0) break;
            if (Iterations == 1) weight = Vectors.Sum(rows.Weights);
            if (isQuadratic && Iterations == 1) scale = Math.Sqrt(system.TotalSquares / weight) + (1e-6 * Vectors.MaxAbs(rows.Y));
            Vectors.AddScaled(-1, links, Links, change);
            double squares = Vectors.SquaresAbout(0, change, rows.Weights), longest = isQuadratic ? 0 : Longest(change) / scale;
            bool isUnnoticed = squares < 1e-10 * weight * scale * scale;
            bool isSplit = longest > Creep && rows.AreSplitBy(Links);
            splitCycles = isSplit && longest > Stride ? splitCycles + 1 : 0;
            Separated = splitCycles >= PatientCycles || (isUnnoticed && longest > Creep && likelihood.CanEscape && (isSplit || LinearPartSeparates(change)));
            settled = longest <= Creep && Iterations > 1 && Math.Sqrt(squares / Math.Min(weight, Vectors.Sum(rows.Weights))) <= options.Tolerance * scale;
            if (settled || Separated) break;

            Links.CopyTo(result);
            for (int j = 0; j < locals.Length; j++) locals[j].Values.CopyTo(result[((1 + j) * rows.Count)..]);

            // Where rows have almost no weight a local term can overshoot by more each cycle, so every wide swing shortens all later steps.
            if (longest > Stride && Iterations > 4 && Vectors.Dot(change, previous) < 0) length = Math.Max(length / 2, ShortestLength);
            change.CopyTo(previous);
            Vectors.AddScaled(-1, start, result);
            Vectors.AddScaled(longest > LongestStep ? length / 2 : length, result, start, result);
            if (length * longest > Stride || Iterations == 1) extrapolation.Forget();
            if (!inside.IsEmpty) start.CopyTo(inside);
            extrapolation.Advance(start, result);
            if (isQuadratic || (likelihood.IsCanonical && longest <= Stride && Iterations > 1)) continue;
            if (Retreat(inside, start, ceiling)) extrapolation.Forget();
            if (Iterations == 1) ceiling = 2 * Math.Max(rows.Misfit(links, workspace).Deviance, rows.ConstantDeviance(workspace));
        }

        if (settled && !Separated) Separated = HasOvershot();
        system.Invert();
        foreach (PenalizedBlock block in system.Blocks) block.CountDegrees(system.Inverse);
        Converged = settled && !Separated && chosen && system.Blocks.All(block => block.MeetsDegrees) && locals.All(local => local.IsResolved);
        options.Progress?.Report(1);
    }

    /// <summary>Over the rows that still count: a far row that has long been fitted perfectly moves by any amount.</summary>
    private double Longest(ReadOnlySpan<double> change)
    {
        double longest = 0;
        for (int i = 0; i < change.Length; i++) longest = Math.Max(longest, rows.Weights[i] > Weightless ? Math.Abs(change[i]) : 0);
        return longest;
    }

    private bool LinearPartSeparates(ReadOnlySpan<double> change)
    {
        using Workspace.Frame frame = workspace.Enter();
        Span<sbyte> sides = workspace.Take<sbyte>(rows.Count);
        Span<double> staying = workspace.Doubles(rows.Count);
        Separation.Sides(rows.Likelihood, rows.Y, sides);
        Separation.WithoutStriders(sides, rows.Weights, change, staying);
        return new Separation().Confirms(rows.X.Select(system.SlopedColumns, [], workspace), hasIntercept: true, sides, rows.Priors, staying, change, workspace);
    }

    private bool HasOvershot()
    {
        if (!rows.Likelihood.CanEscape || !Separation.HasWeightless(rows.Priors, rows.Weights)) return false;
        using Workspace.Frame frame = workspace.Enter();
        Span<double> moved = workspace.Zeros(rows.Count);
        Passes.Combine(rows.X, new(rows.AllColumns, rows.Shifts), system.Solution.AsSpan(1, rows.X.Columns), moved, workspace);
        var linear = new Observations(rows.X.Select(system.SlopedColumns, [], workspace), rows.Y, rows.Priors, []);
        return new Separation().ConfirmsOvershoot(linear, hasIntercept: true, rows.Likelihood, rows.Weights, moved, workspace);
    }

    /// <summary>Halves a move that leaves the link's domain, or that makes the deviance far worse than it began. Returns whether it had to.</summary>
    private bool Retreat(ReadOnlySpan<double> inside, Span<double> moved, double ceiling)
    {
        int halvings = 0;
        for (; halvings <= MostHalvings && !(rows.Misfit(moved[..rows.Count], workspace).Deviance <= ceiling); halvings++)
        {
            Vectors.Scale(halvings < MostHalvings ? 0.5 : 0, moved);
            Vectors.AddScaled(halvings < MostHalvings ? 0.5 : 1, inside, moved);
        }

        return halvings > 0;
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

        rows.Residuals.CopyTo(rows.Response, 0);
        system.Load();
        foreach (PenalizedBlock block in system.Blocks) block.Calibrate(isStart: Iterations == 0);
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
