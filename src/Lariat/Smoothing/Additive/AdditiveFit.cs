namespace Lariat;

/// <summary>One term of a fitted additive model, with approximate tests: F where the dispersion is estimated, and otherwise χ².</summary>
public readonly record struct AdditiveTermSummary
{
    internal AdditiveTermSummary(AdditiveTerm term, NestedTest whole, NestedTest curvature) =>
        (Term, Whole, Curvature) = (term, whole, curvature);

    /// <summary>The term.</summary>
    public AdditiveTerm Term { get; }

    /// <summary>
    /// The Wald test that the term is zero, given the others. Its degrees of freedom are the term's: the number of its coefficients, the
    /// trace of its own smoother less 1 for a spline or a local term, and otherwise its share of the trace of the whole model's.
    /// </summary>
    public NestedTest Whole { get; }

    /// <summary>The same test that the term is linear; NaN for a term that is, that was fitted as one, or that is a random effect.</summary>
    public NestedTest Curvature { get; }

    /// <summary>The standard deviation of the distribution that a <see cref="RandomEffectTerm"/>'s effects are drawn from; otherwise null.</summary>
    public double? StandardDeviation { get; internal init; }
}

/// <summary>An additive model with the statistics of its fit. It is immutable.</summary>
public sealed class AdditiveFit
{
    // Below this a term's curvature is what is left of an infinite λ, and a test of it means nothing.
    private const double LeastCurvedDegrees = 0.01;

    // The share of an estimate's variance that must be its own; below it there is mostly rounding error.
    private const double LeastOwnVariance = 1e-11;

    // A link whose standard error is this many times its size is held by no row.
    private const double UndeterminedRatio = 1e6;

    private readonly double _pearson;

    internal AdditiveFit(AdditiveTerm[] terms, LocalScoring scoring, Workspace workspace)
    {
        (AdditiveRows rows, PenalizedSystem system) = (scoring.Rows, scoring.System);
        Likelihood likelihood = rows.Likelihood;
        (Rows, Iterations, (Deviance, _pearson)) = (rows.Count, scoring.Iterations, scoring.Misfit);
        DegreesOfFreedom = system.Rank + system.Blocks.Sum(block => block.CurvedDegrees) + scoring.Locals.Sum(local => local.CurvedDegrees);
        Check.That(DegreesOfFreedom <= Rows + 1e-3, nameof(terms),
            $"The terms and the intercept take {DegreesOfFreedom:G4} degrees of freedom, but the rows allow at most {Rows:N0}.");

        var alone = new GlmOptions { Family = likelihood.Family, Link = likelihood.Link, Power = likelihood.Traits.Power, Theta = likelihood.Traits.Theta };
        NullDeviance = Glm.Fit(MatrixView.ColumnMajor([], Rows, 0), rows.Y, alone, rows.Priors, rows.Offset).Deviance;
        LogLikelihood = likelihood.LogLikelihood(rows.Y, rows.Priors, Deviance);

        double sigma = ResidualDegreesOfFreedom > 1e-6 ? likelihood.Sigma(_pearson, ResidualDegreesOfFreedom) : double.NaN;
        AdditivePart[] parts = Array.ConvertAll(terms, term => new AdditivePart(term.FirstColumn, term.Columns)
        {
            Basis = Array.Find(system.Terms, own => own.Term == term)?.Rows.Basis,
            Surface = Array.Find(scoring.Locals, local => local.Term == term)?.Surface(),
        });
        Matrix covariance = system.Covariance();
        double[] lower = new double[covariance.Rows * (covariance.Rows + 1) / 2];
        for (int i = 0; i < covariance.Rows; i++) covariance.Column(i)[..(i + 1)].CopyTo(lower.AsSpan(i * (i + 1) / 2));
        Model = new(likelihood, parts, rows.Centres, system.Coefficients(), lower, sigma, likelihood.TestDegrees(ResidualDegreesOfFreedom));
        Separated = scoring.Separated || (scoring.Converged && HasUndeterminedRow(scoring));
        Converged = scoring.Converged && !Separated && double.IsFinite(Deviance) && !IsWorseThanNull(scoring) && !IsOnEdge(scoring);
        Terms = Array.AsReadOnly(Array.ConvertAll(terms, term => Summarize(term, scoring, workspace)));
        Table = Array.AsReadOnly([.. Enumerable.Range(0, system.Linear).Select(k =>
            system.Dependent[k] ? new(double.NaN, double.NaN, double.NaN) : Model.Coefficient(k))]);
    }

    /// <summary>What predicts, and gives each term's partial effect.</summary>
    public AdditiveModel Model { get; }

    /// <summary>Every term, in the order of the columns.</summary>
    public IReadOnlyList<AdditiveTermSummary> Terms { get; }

    /// <summary>
    /// The intercept, then the slope of each column. A spline or a local term is its weighted least-squares line plus a curve; this is the
    /// line's. It is NaN for a column that earlier ones span, and for those of a curve, a surface or a random effect.
    /// </summary>
    public IReadOnlyList<CoefficientRow> Table { get; }

    /// <summary>The number of rows of positive weight.</summary>
    public int Rows { get; }

    /// <summary>1 for the intercept, and those of every term.</summary>
    public double DegreesOfFreedom { get; }

    /// <summary>The rows less the degrees of freedom.</summary>
    public double ResidualDegreesOfFreedom => Rows - DegreesOfFreedom;

    /// <summary>The deviance: for a Gaussian response, the weighted residual sum of squares.</summary>
    public double Deviance { get; }

    /// <summary>The deviance of the intercept and the offset alone.</summary>
    public double NullDeviance { get; }

    /// <summary>The log-likelihood, without the penalties; NaN for the quasi and Tweedie families.</summary>
    public double LogLikelihood { get; }

    /// <summary>−2·log-likelihood + 2 for each degree of freedom, and 2 for a dispersion that the likelihood estimates.</summary>
    public double Aic => (2 * Parameters) - (2 * LogLikelihood);

    /// <summary><see cref="Aic"/> with log n in place of 2.</summary>
    public double Bic => (Math.Log(Rows) * Parameters) - (2 * LogLikelihood);

    /// <summary>The number of cycles.</summary>
    public int Iterations { get; }

    /// <summary>
    /// Whether the cycles met the tolerance, and every spline its degrees of freedom or its criterion's minimum, with no mean on the edge of its range.
    /// </summary>
    public bool Converged { get; }

    /// <summary>Whether the fit stopped because some rows can be fitted perfectly, so that their links are infinite.</summary>
    public bool Separated { get; }

    /// <inheritdoc cref="LinearFit.TestSquares"/>
    internal double TestSquares => Model.Likelihood.EstimatesDispersion ? _pearson : Deviance;

    private double Parameters => DegreesOfFreedom + Model.Likelihood.Traits.OwnParameters;

    /// <summary>βᵀV⁻¹β over some unknowns: what holding them at zero would add to the penalised sum of squares.</summary>
    private static double Wald(PenalizedSystem system, int[] unknowns, Workspace workspace)
    {
        using Workspace.Frame frame = workspace.Enter();
        MatrixSpan block = workspace.Matrix(unknowns.Length, unknowns.Length);
        for (int j = 0; j < unknowns.Length; j++)
        {
            for (int i = j; i < unknowns.Length; i++) block[i, j] = system.Inverse[unknowns[i], unknowns[j]];
        }

        double[] estimates = Array.ConvertAll(unknowns, k => system.Solution[k]), solved = [.. estimates];
        Cholesky.FactorWithFloor(block, Array.ConvertAll(unknowns, k => LeastOwnVariance * system.Inverse[k, k]), workspace);
        Cholesky.Solve(block, solved);
        return Vectors.Dot(estimates, solved);
    }

    /// <summary>The intercept alone pays no penalty, so no optimum has a larger deviance. A local term minimises nothing, and may.</summary>
    private bool IsWorseThanNull(LocalScoring scoring) =>
        scoring.Locals.Length == 0 && !Model.Likelihood.IsQuadratic && Deviance > (1.001 * NullDeviance) + (1e-6 * Vectors.Sum(scoring.Rows.Priors));

    /// <summary>Rows can escape along the straight directions of a smooth too, which no penalty holds.</summary>
    private bool HasUndeterminedRow(LocalScoring scoring)
    {
        AdditiveRows rows = scoring.Rows;
        if (!rows.Likelihood.CanEscape) return false;
        return Enumerable.Range(0, rows.Count).Any(i =>
            Separation.IsWeightless(rows.Priors[i], rows.Weights[i]) && Model.StandardError(rows.Row(i)) > UndeterminedRatio * Math.Abs(scoring.Links[i]));
    }

    private bool IsOnEdge(LocalScoring scoring)
    {
        AdditiveRows rows = scoring.Rows;
        if (DomainEdge.Nearest(rows.Likelihood, rows.Y, rows.Priors, scoring.Links) is not { } edge) return false;
        double error = Model.StandardError(rows.Row(edge.Row));
        return edge.IsReached(rows.Likelihood.EstimatesDispersion ? error : error * Math.Sqrt(rows.Priors.Average()));
    }

    private AdditiveTermSummary Summarize(AdditiveTerm term, LocalScoring scoring, Workspace workspace)
    {
        PenalizedSystem system = scoring.System;
        LocalBlock? local = Array.Find(scoring.Locals, local => local.Term == term);
        PenalizedBlock[] blocks = Array.Find(system.Terms, own => own.Term == term)?.Blocks ?? [];
        int[] straight = [.. Enumerable.Range(1 + term.FirstColumn, term.Columns)
            .Concat(blocks.SelectMany(block => Enumerable.Range(block.Start, block.Unpenalized))).Where(k => !system.Dependent[k])];
        int[] curved = [.. blocks.SelectMany(block => Enumerable.Range(block.Start + block.Unpenalized, block.Penalized))];
        double degrees = local?.CurvedDegrees ?? blocks.Sum(block => block.CurvedDegrees), explained = local?.Explained ?? 0;
        double whole = Wald(system, [.. straight, .. curved], workspace) + explained;
        if (term is RandomEffectTerm) return SummarizeRandom(term, blocks[0], whole, system.Inverse);
        return new(term, Test(straight.Length + degrees, whole), Test(degrees, Wald(system, curved, workspace) + explained));
    }

    /// <summary>
    /// Every effect is shrunk about alike, so the statistic is a scaled χ² of more degrees of freedom than the trace of the smoother F:
    /// Satterthwaite's (tr F)² / tr F². In a balanced layout that gives the statistic of the analysis of variance.
    /// </summary>
    private AdditiveTermSummary SummarizeRandom(AdditiveTerm term, PenalizedBlock block, double drop, MatrixView inverse)
    {
        double lambda = Math.Exp(block.Penalties[0].LogLambda), degrees = block.CurvedDegrees, squares = 0;
        for (int j = block.Start; j < block.Start + block.Size; j++)
        {
            for (int i = block.Start; i < block.Start + block.Size; i++) squares += double.Pow((i == j ? 1 : 0) - (lambda * inverse[i, j]), 2);
        }

        double shrinkage = degrees < LeastCurvedDegrees ? 1 : squares / degrees;
        NestedTest test = Test(degrees / shrinkage, drop / shrinkage);
        return new(term, new(degrees, drop, test.Statistic, test.PValue), Test(0, 0)) { StandardDeviation = Model.Scale / Math.Sqrt(lambda) };
    }

    private NestedTest Test(double degrees, double drop) => degrees < LeastCurvedDegrees || !double.IsFinite(drop)
        ? new(degrees, drop, double.NaN, double.NaN)
        : NestedTest.Of(Model.Likelihood, degrees, drop, TestSquares, ResidualDegreesOfFreedom);
}
