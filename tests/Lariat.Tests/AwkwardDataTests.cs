namespace Lariat.Tests;

/// <summary>Every model, on awkward rows with random options, is right by an independent measure or says that it is not.</summary>
public class AwkwardDataTests
{
    private static readonly Family[] Families = [Family.Gaussian, Family.Binomial, Family.Poisson];

    [Seeded(300)]
    public void Paths(int seed)
    {
        var random = new Random(seed);
        Family family = random.GetItems(Families, 1)[0];
        var data = Awkward.Draw(random, family, mostColumns: 8, farthest: 4);
        int p = data.X.Columns;
        double[] factors = [1, .. Enumerable.Range(1, p - 1).Select(_ => random.Next(8) switch { 0 => 0, 1 => double.PositiveInfinity, _ => Math.Pow(10, random.Next(-10, 11)) })];
        var problem = new PathCase(data.X, data.Y, new()
        {
            Family = family,
            Alpha = random.GetItems([1, 0.5, 0], 1)[0],
            LambdaCount = 10,
            Standardize = random.Next(4) > 0,
            PenaltyFactors = random.Next(3) > 0 ? factors : null,
            LowerBounds = random.Next(4) == 0 ? [0] : null,
            UpperBounds = random.Next(4) == 0 ? [.. Enumerable.Range(0, p).Select(j => random.NextDouble() / data.Spread(j).Deviation)] : null,
        })
        { Weights = data.Weights, Offset = data.Offset };
        problem.AssertOptimal(random.Next(2) == 0 ? problem.Fit() : ElasticNet.FitPath(problem.SparseX, data.Y, problem.Options, data.Weights, data.Offset));
    }

    [Seeded(200)]
    public void PathsOfGroupsClassesAndOtherFamilies(int seed)
    {
        var random = new Random(seed);
        Family family = random.GetItems([.. Families, Family.Multinomial, Family.MultiGaussian, Family.Gamma, Family.Tweedie], 1)[0];
        var data = Awkward.Draw(random, family, mostColumns: 8, farthest: 4);
        var problem = new PathCase(data.X, data.Y, new()
        {
            Family = family,
            Link = family is Family.Gamma or Family.Tweedie ? Link.Log : null,
            Power = Textbook.Of(family, null).Power,
            Alpha = random.GetItems([1, 0.5], 1)[0],
            LambdaCount = 10,
            GroupClasses = family == Family.Multinomial && random.Next(2) == 0,
            PenaltyFactors = random.Next(2) == 0 ? [.. Enumerable.Range(0, data.X.Columns).Select(_ => Math.Pow(10, random.Next(-6, 7)))] : null,
        })
        { Weights = data.Weights, Offset = family == Family.Multinomial ? [] : data.Offset };
        if (family == Family.MultiGaussian) problem = problem with { Y = [.. data.Y, .. data.Y.Reverse()] };
        if (Families.Contains(family) || random.Next(2) == 0) problem = problem.InGroups(random);
        problem.AssertOptimal(problem.Fit());
    }

    [Seeded(400)]
    public void LeastSquaresAndGlms(int seed)
    {
        var random = new Random(seed);
        Family family = random.GetItems(Families, 1)[0];
        var data = Awkward.Draw(random, family, farthest: 12);
        var pair = Textbook.Of(family, family == Family.Binomial && random.Next(2) == 0 ? Link.Probit : null);
        LinearFit fit = Glm.Fit(data.X, data.Y, pair.ForGlm, data.Weights, data.Offset);
        Assert.True(fit is { Converged: true, Separated: false, DependentColumns: [] });
        Assert.InRange(data.Imbalance(pair, row => fit.Model.PredictLink(row), intercept: true), 0, 1e-3);
        Assert.InRange(fit.Deviance, 0, fit.NullDeviance);
    }

    [Seeded(60)]
    public void AdditiveModels(int seed)
    {
        var random = new Random(seed);
        Family family = random.GetItems(Families, 1)[0];
        var data = Awkward.Draw(random, family, mostColumns: 3);
        AdditiveTerm[] terms = [new SplineTerm(0, random.Next(2) == 0 ? 3 : null) { Knots = 8 }];
        AdditiveFit fit = Additive.Fit(data.X, data.Y, terms, new() { Family = family }, data.Weights, data.Offset);
        Assert.False(fit.Separated);
        if (fit.Converged) Assert.InRange(data.Imbalance(Textbook.Of(family, null), row => fit.Model.PredictLink(row), intercept: true), 0, 1e-4);
    }

    [Seeded(60)]
    public void StepwiseSearches(int seed)
    {
        var random = new Random(seed);
        var options = new StepwiseOptions { Family = random.GetItems(Families, 1)[0], Direction = StepDirection.Both, Criterion = (StepCriterion)random.Next(2) };
        var data = Awkward.Draw(random, options.Family);
        StepwisePath path = Stepwise.Fit(data.X, data.Y, options, data.Weights, data.Offset);
        double Criterion(IEnumerable<int> columns) => Glm.Fit(data.X.Columns(columns.Order()), data.Y, new() { Family = options.Family }, data.Weights, data.Offset) is var fit
            && options.Criterion == StepCriterion.Aic ? fit.Aic : fit.Bic;
        double reached = Criterion(path.Columns);
        Assert.True(path.Converged);
        Assert.All(Enumerable.Range(0, data.X.Columns), j =>
            Assert.True(Criterion(path.Columns.Contains(j) ? path.Columns.Except([j]) : path.Columns.Append(j)) > reached - 1e-6 - (1e-9 * Math.Abs(reached))));
    }

    [Seeded(60)]
    public void BestSubsets(int seed)
    {
        var data = Awkward.Draw(new(seed));
        int p = data.X.Columns;
        ILookup<int, double> all = Enumerable.Range(1, (1 << p) - 1).ToLookup(int.PopCount, mask =>
            LeastSquares.Fit(data.X.Columns(Enumerable.Range(0, p).Where(j => ((mask >> j) & 1) == 1)), data.Y, null, data.Weights, data.Offset).Deviance);
        Near.Each([.. Enumerable.Range(1, p).Select(size => all[size].Min())],
            [.. Subsets.Fit(data.X, data.Y, null, data.Weights, data.Offset).Subsets.Select(subset => data.ResidualSquares(subset.ToModel()))], 1e-7);
    }

    [Seeded(60)]
    public void RidgeRegression(int seed)
    {
        var random = new Random(seed);
        var data = Awkward.Draw(random);
        double[] weights = data.AllWeights;
        double lambda = weights.Sum() * Math.Pow(10, random.Next(-4, 3));
        LinearModel model = Ridge.Fit(data.X, data.Y, new() { Lambdas = [lambda] }, data.Weights, data.Offset).At(0);
        double[] residuals = model.ResidualsOf(data.X, data.LessOffset);
        for (int j = 0; j < data.X.Columns; j++)
        {
            (double mean, double deviation) = data.Spread(j);
            double pull = residuals.Select((residual, i) => weights[i] * residual * (data.X[i, j] - mean) / deviation).Sum();
            Assert.InRange(Math.Abs(pull - (lambda * model.Coefficients[j] * deviation)), 0, 1e-7 * Math.Sqrt(data.ResidualSquares(model) * weights.Sum()));
        }
    }

    [Seeded(60)]
    public void ComponentsAndTheirRegressions(int seed)
    {
        var random = new Random(seed);
        var data = Awkward.Draw(random);
        int p = data.X.Columns;
        ComponentPath path = ComponentRegression.Fit(data.X, data.Y, new() { Method = (ComponentMethod)random.Next(2) }, data.Weights, data.Offset);
        Near.Equal(LeastSquares.Fit(data.X, data.Y, null, data.Weights, data.Offset).Deviance, data.ResidualSquares(path.WithComponents(p)), 1e-7);

        PrincipalComponents pca = Pca.Fit(data.X, null, data.Weights);
        double[] weights = data.AllWeights;
        (double Mean, double Deviation)[] spreads = [.. Enumerable.Range(0, p).Select(data.Spread)];
        double Scaled(int i, int j) => (data.X[i, j] - spreads[j].Mean) / spreads[j].Deviation;
        double Correlation(int j, int k) => weights.Select((weight, i) => weight * Scaled(i, j) * Scaled(i, k)).Sum() / weights.Sum();
        double Rebuilt(int j, int k) => Enumerable.Range(0, p).Sum(c => pca.Loadings[j, c] * pca.Loadings[k, c] * Math.Pow(pca.StandardDeviations[c], 2));
        Near.Equal([.. Enumerable.Range(0, p * p).Select(at => Correlation(at / p, at % p))], [.. Enumerable.Range(0, p * p).Select(at => Rebuilt(at / p, at % p))], 1e-8);
    }

    [Seeded(60)]
    public void SmoothingSplines(int seed)
    {
        var random = new Random(seed);
        var data = Awkward.Draw(random, mostColumns: 1, farthest: 3);
        double degrees = 2.5 + (4 * random.NextDouble());
        double[] x = data.X.Column(0).ToArray(), weights = data.AllWeights;
        SplineModel model = SmoothingSpline.Fit(x, data.Y, new() { DegreesOfFreedom = degrees }, data.Weights);
        Assert.True(model.Summary.Converged);
        Near.Equal(degrees, x.Select((at, i) => model.Leverage(at, weights[i])).Sum(), 1e-4);
        Assert.InRange(data.Imbalance([.. x.Select((at, i) => data.Y[i] - model.Evaluate(at))], intercept: true), 0, 1e-6);
    }

    [Seeded(24)]
    public void InterpolatedLocalRegressionAlongACurve(int seed)
    {
        var random = new Random(seed);
        double[] t = random.Uniforms(500, -2, 2), y = [.. t.Select(at => Math.Sin(at) + (0.3 * random.Normal()))], weights = random.Uniforms(500, 1e5, 3e5);
        (double width, double unit) = (random.GetItems([0, 0.01, 0.1, 1], 1)[0], Math.Pow(10, random.Next(-8, 9)));
        var x = new Matrix(MatrixView.ColumnMajor([.. t.Select(at => unit * at), .. t.Select(at => (at * at) + (width * random.Normal()))], 500, 2));
        var options = new LocalOptions { Span = 0.4 + (random.NextDouble() / 2), Degree = random.Next(1, 3) };
        LocalModel direct = LocalRegression.Fit(x, y, options with { Surface = LocalSurface.Direct }, weights);
        LocalModel grid = LocalRegression.Fit(x, y, options with { Surface = LocalSurface.Interpolated }, weights);
        double[] ratios = [.. Enumerable.Range(0, 500).Select(x.Row).Select(row => grid.StandardError(row) / direct.StandardError(row))];
        Assert.All(ratios, ratio => Assert.InRange(ratio, 0.6, 1.6));
        Assert.InRange(ratios.Count(ratio => Math.Abs(ratio - 1) > 0.2), 0, 10);
    }

    [Seeded(100)]
    public void MEstimates(int seed)
    {
        var data = Awkward.Draw(new(seed));
        RobustMethod method = new Random(seed).GetItems([RobustMethod.Huber, RobustMethod.Bisquare, RobustMethod.Hampel], 1)[0];
        RobustFit fit = RobustRegression.Fit(data.X, data.Y, new() { Method = method }, data.Weights, data.Offset);
        double Psi(double u) => method switch
        {
            RobustMethod.Huber => Math.Clamp(u, -1.345, 1.345),
            RobustMethod.Bisquare => u * Math.Pow(Math.Max(0, 1 - Math.Pow(u / 4.685, 2)), 2),
            _ => Math.Sign(u) * Math.Clamp((8 - Math.Abs(u)) / 2, 0, Math.Min(Math.Abs(u), 2)),
        };
        double[] roots = [.. data.AllWeights.Select(Math.Sqrt)], residuals = fit.Model.ResidualsOf(data.X, data.LessOffset);
        double[] scores = [.. residuals.Zip(roots, (residual, root) => root > 0 ? fit.Scale * Psi(residual * root / fit.Scale) / root : 0)];
        Assert.True(fit.Converged);
        Assert.InRange(data.Imbalance(scores, intercept: true, [.. data.Y.Select(y => 1e-5 * y)]), 0, 1e-5);
    }

    [Seeded(60)]
    public void QuantilesWithAndWithoutAPenaltyOfZero(int seed)
    {
        var random = new Random(seed);
        var data = Awkward.Draw(random);
        var options = new QuantileOptions { Taus = [0.1 + (0.8 * random.NextDouble())] };
        double[] weights = data.AllWeights;
        double Loss(LinearModel model) =>
            model.ResidualsOf(data.X, data.LessOffset).Select((residual, i) => weights[i] * residual * (options.Taus[0] - (residual < 0 ? 1 : 0))).Sum();
        QuantileModel plain = QuantileRegression.Fit(data.X, data.Y, options, data.Weights, data.Offset)[0];
        QuantileModel zero = QuantileRegression.Fit(data.X, data.Y, options with { Penalty = new() { Lambdas = [0] } }, data.Weights, data.Offset)[0];
        Assert.True(plain.Converged);
        if (zero.Converged) Near.Equal(Loss(plain), Loss(zero), 1e-6);

        // The loss is convex, so no small move of any coefficient may lower it.
        for (int trial = 0; trial < 20; trial++)
        {
            double size = 1e-3 * Loss(plain) / weights.Sum();
            double[] steps = [.. Enumerable.Range(0, data.X.Columns).Select(j => size * random.Normal() / data.Spread(j).Deviation)];
            var moved = LinearModel.Of(plain.Intercept + (size * random.Normal()) - Vectors.Dot(steps, data.X.Row(0)), [.. steps.Select((step, j) => plain.Coefficients[j] + step)]);
            Assert.True(Loss(moved) > Loss(plain) * (1 - 1e-9));
        }
    }
}
