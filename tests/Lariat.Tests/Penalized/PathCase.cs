namespace Lariat.Tests;

/// <summary>A penalised problem, and its optimality conditions worked out from the data alone by plain loops.</summary>
internal sealed record PathCase(Matrix X, double[] Y, ElasticNetOptions Options)
{
    public double[] Weights { get; init; } = [];

    public double[] Offset { get; init; } = [];

    /// <summary>For a Cox model, whose status is then Y.</summary>
    public NaiveCox? Cox { get; init; }

    /// <summary>Y as a matrix: it holds several responses one after another.</summary>
    public Matrix Responses
    {
        get
        {
            var responses = new Matrix(X.Rows, Y.Length / X.Rows);
            Y.CopyTo(responses.Data);
            return responses;
        }
    }

    public SparseMatrix SparseX
    {
        get
        {
            int[] entries = [.. Enumerable.Range(0, X.Data.Length).Where(at => X.Data[at] != 0)];
            int[] starts = [.. Enumerable.Range(0, X.Columns + 1).Select(j =>
                Array.BinarySearch(entries, j * X.Rows)).Select(found => found < 0 ? ~found : found)];
            return new(X.Rows, starts, Array.ConvertAll(entries, at => at % X.Rows), Array.ConvertAll(entries, at => X.Data[at]));
        }
    }

    public static PathCase Simple(Random random, int rows, int columns, Family family = Family.Gaussian)
    {
        Matrix x = random.Matrix(rows, columns, 0.5);
        return new(x, Respond(random, Simulated.Signal(x), family), new() { Family = family });
    }

    /// <summary>Any shape, family and option, with zeros, repeated and constant columns, and scales far apart.</summary>
    public static PathCase Any(Random random, Family? given = null)
    {
        Family family = given ?? (Family)random.Next(4);
        int n = random.Next(20, 70), p = random.Next(3) == 0 ? random.Next(65, 130) : random.Next(1, 20);
        Matrix x = random.Matrix(n, p, random.Next(2) * 0.95);
        double[] y = Respond(random, Simulated.Signal(x), family);
        for (int j = 0; j < p; j++)
        {
            (double scale, double shift, int kind) = (Math.Pow(10, random.Next(-1, 2)), random.Next(3), random.Next(12));
            for (int i = 0; i < n; i++)
                x[i, j] = j > 0 && kind == 0 ? x[i, j - 1] : j > 0 && kind == 1 ? shift : kind < 5 && i % 3 > 0 ? 0 : scale * (x[i, j] + shift);
        }

        bool Maybe() => random.Next(4) == 0;
        var options = new ElasticNetOptions
        {
            Family = family,
            Alpha = random.GetItems([1, 1, 0.5, 0.05, 0], 1)[0],
            LambdaCount = 12,
            LambdaRatio = 0.01,
            Tolerance = 1e-7,
            Standardize = !Maybe(),
            Intercept = !Maybe(),
            PenaltyFactors = Maybe() && p > 1 ? [family == Family.Gaussian ? 0 : 0.2, .. random.Uniforms(p - 1, 0.5, 2)] : null,
            LowerBounds = Maybe() ? [random.Next(2) * -0.1] : null,
            UpperBounds = Maybe() ? random.Uniforms(p, 0, 0.5) : null,
        };
        return new(x, y, options)
        {
            Weights = Maybe() ? [.. random.Uniforms(n, 0.1, 3).Select((weight, i) => i % 7 == 6 ? 0 : weight)] : [],
            Offset = Maybe() && family != Family.Multinomial ? random.Uniforms(n, -1, 1) : [],
        };
    }

    public static double[] AllCoefficients(ElasticNetPath path) => [.. Enumerable.Range(0, path.Points.Length).SelectMany(point => Coefficients(path, point))];

    public static double[] Lambdas(ElasticNetPath path) => [.. path.Points.ToArray().Select(point => point.Lambda)];

    /// <summary>With its columns in groups of one to about five that are not neighbours, and without bounds.</summary>
    public PathCase InGroups(Random random)
    {
        int[] groups = [.. Enumerable.Range(0, X.Columns).Select(j => j == 0 ? 0 : random.Next(1, 2 + (X.Columns / 3)))];
        double[]? factors = Options.PenaltyFactors is { } own ? [.. groups.Select(group => own[Array.IndexOf(groups, group)])] : null;
        return this with { Options = Options with { Groups = groups, PenaltyFactors = factors, LowerBounds = null, UpperBounds = null } };
    }

    public PathCase Rows(Func<int, bool> keeps)
    {
        int[] rows = [.. Enumerable.Range(0, X.Rows).Where(keeps)];
        double[] Kept(double[] values) => [.. values.Where((_, at) => keeps(at % X.Rows))];
        var x = new Matrix(rows.Length, X.Columns);
        Kept(X.Data.ToArray()).CopyTo(x.Data);
        return this with { X = x, Y = Kept(Y), Weights = Kept(Weights), Offset = Kept(Offset) };
    }

    public ElasticNetPath Fit() => Y.Length > X.Rows ? ElasticNet.FitPath(X, Responses, Options, Weights, Offset) : ElasticNet.FitPath(X, Y, Options, Weights, Offset);

    public CrossValidatedPath Validate(Folds folds) => Y.Length > X.Rows ? ElasticNet.CrossValidate(X, Responses, folds, Options, Weights, Offset)
        : ElasticNet.CrossValidate(X, Y, folds, Options, Weights, Offset);

    public void AssertOptimal(ElasticNetPath path)
    {
        Assert.True(path.Converged);
        for (int point = 0; point < path.Points.Length; point++)
        {
            if (path.Points[point].Lambda > 0) Assert.InRange(Violation(path, point, strict: true) / path.Points[point].Lambda, 0, (1.01 * Options.Tolerance) + 1e-9);
        }
    }

    /// <summary>If it is strict, each column's violation is over min(1, its factor), and what rounding could explain is left out.</summary>
    public double Violation(ElasticNetPath path, int point, bool strict = false)
    {
        int n = X.Rows, p = X.Columns, classes = path.Intercepts(0).Length;
        double[] beta = Coefficients(path, point), w = Weights.Length == 0 ? [.. Enumerable.Repeat(1.0 / n, n)]
            : [.. Weights.Select(weight => weight / Weights.Sum())];
        double[][] links = [.. Enumerable.Range(0, n).Select(i => Links(i, path.Intercepts(point), beta))];
        double[][] residuals = Cox is null ? [.. links.Select(Residuals)]
            : [.. Cox.At([.. links.Select(own => own[0])]).Residuals.Select((residual, i) => new[] { Weights[i] > 0 ? residual / Weights[i] : 0 })];
        double lambda = path.Points[point].Lambda, worst = 0;
        bool isLeastSquares = path is { Family: Family.Gaussian, Link: Link.Identity };
        double s = isLeastSquares ? Spread(w, [.. Y.Select((y, i) => y - Offset.ElementAtOrDefault(i))]).Deviation : 1;
        double[] factors = [.. Options.PenaltyFactors ?? Enumerable.Repeat(1.0, p)];
        Vectors.Scale(p / factors.Sum(factor => double.IsFinite(factor) ? factor : 1), factors);
        double smallest = Math.Min(1, factors.Where(factor => factor > 0).Min());
        double size = Math.Sqrt(Y.Zip(w, (y, weight) => weight * y * y).Sum());
        double terms = Math.Abs(path.Intercepts(point)[0]) + Enumerable.Range(0, p).Sum(j => Math.Abs(beta[j] * X[0, j]));
        double rounding = 1e-13 * (size + ((isLeastSquares ? 1 : size) * terms));
        double Held(double violation, double factor, double unit) => !strict ? violation : Math.Max(0, violation - (rounding * unit)) / (factor > 0 ? Math.Min(1, factor) : smallest);
        List<(int Group, int Class, double Pull, double Value, double Kink, double Factor, double Unit)> members = [];
        bool joinsClasses = Options.GroupClasses || Options.Family == Family.MultiGaussian;
        for (int k = 0; k < classes; k++)
        {
            if (Options.Intercept && Cox is null) worst = Math.Max(worst, Held(Math.Abs(w.Select((weight, i) => weight * residuals[i][k]).Sum()), 0, 1));
            for (int j = 0; j < p; j++)
            {
                double[] column = X.Column(j).ToArray();
                (double mean, double deviation) = Spread(w, column);
                double scale = Options.Standardize ? deviation : 1, b = beta[(k * p) + j], factor = factors[j];
                bool isOut = scale <= 1e-12 * Math.Abs(Options.Standardize ? mean : 0) || double.IsInfinity(factor);
                double lower = Options.LowerBounds?[0] ?? double.NegativeInfinity, upper = Options.UpperBounds?[j] ?? double.PositiveInfinity;
                Assert.InRange(b, isOut ? 0 : lower, isOut ? 0 : upper);
                if (isOut) continue;
                double gradient = w.Select((weight, i) => weight * residuals[i][k] * (column[i] - (Options.Intercept ? mean : 0))).Sum() / scale;
                double pull = gradient - (lambda * factor * (1 - path.Alpha) * b * scale / s), kink = lambda * factor * path.Alpha;
                if (Options.Groups is not null || joinsClasses)
                {
                    int group = Options.Groups?[j] ?? j, width = Options.Groups?.Count(other => other == group) ?? 1;
                    members.Add((group, joinsClasses ? 0 : k, pull, b * scale, kink * Math.Sqrt(width), factor, deviation / scale));
                    continue;
                }

                double violation = Math.Max(b < upper ? pull - (b < 0 ? -kink : kink) : 0, b > lower ? -pull - (b > 0 ? -kink : kink) : 0);
                worst = Math.Max(worst, Held(violation, factor, deviation / scale));
            }
        }

        foreach (var group in members.GroupBy(member => (member.Group, member.Class)))
        {
            double length = Math.Sqrt(group.Sum(member => member.Value * member.Value)), pulls = Math.Sqrt(group.Sum(member => member.Pull * member.Pull));
            foreach ((_, _, double pull, double value, double kink, double factor, double unit) in group)
            {
                double excess = length > 0 ? pull - (kink * value / length) : pulls > kink ? pull * (1 - (kink / pulls)) : 0;
                worst = Math.Max(worst, Held(Math.Abs(excess), factor, unit));
            }
        }

        return worst;
    }

    public static double[] Coefficients(ElasticNetPath path, int point)
    {
        double[] coefficients = new double[path.Columns * path.Intercepts(0).Length];
        path.CopyCoefficients(point, coefficients);
        return coefficients;
    }

    /// <summary>The first rows hold every class twice, so that no fold lacks one.</summary>
    private static double[] Respond(Random random, double[] signal, Family family) => family == Family.MultiGaussian
        ? [.. Enumerable.Range(0, 3).SelectMany(k => signal.Select(mean => k + ((1 - (2 * k)) * mean) + random.Normal()))] : [.. signal.Select((mean, i) => family switch
    {
        Family.Gamma => Math.Exp((mean / 2) + (0.4 * random.Normal())),
        Family.Gaussian => 5 + mean + (0.6 * random.Normal()),
        Family.Poisson => Math.Floor(Math.Exp(1 + (mean / 2) + (0.4 * random.Normal()))),
        Family.Binomial => i < 6 ? i % 2 : mean + random.Normal() > 0 ? 1 : 0,
        _ => i < 6 ? i % 3 : Math.Clamp(Math.Round(1 + mean + random.Normal()), 0, 2),
    })];

    private static (double Mean, double Deviation) Spread(double[] w, double[] values)
    {
        double mean = w.Zip(values, (weight, value) => weight * value).Sum();
        return (mean, Math.Sqrt(w.Zip(values, (weight, value) => weight * (value - mean) * (value - mean)).Sum()));
    }

    private double[] Links(int row, ReadOnlySpan<double> intercepts, double[] beta) => [.. intercepts.ToArray().Select((intercept, k) =>
        intercept + Offset.ElementAtOrDefault(row) + Enumerable.Range(0, X.Columns).Sum(j => X[row, j] * beta[(k * X.Columns) + j]))];

    private double[] Residuals(double[] links, int row) => Options.Family == Family.MultiGaussian ? [.. links.Select((link, k) => Y[(k * X.Rows) + row] - link)]
        : links is [double only] ? [Textbook.Of(Options.Family, Options.Link).Score(Y[row], only)]
        : [.. links.Select((link, k) => (Y[row] == k ? 1 : 0) - (1 / links.Sum(other => Math.Exp(other - link))))];
}
