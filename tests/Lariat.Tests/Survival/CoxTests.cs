namespace Lariat.Tests;

public class CoxTests
{
    [Seeded(100)]
    public void TheLossAndItsDerivativesAreTheNaiveSumsAlsoForLinksOfSeveralHundred(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, random.Next(5, 90), 2, mostColumns: 3);
        var naive = NaiveCox.Draw(random, Simulated.Signal(x));
        double spread = random.GetItems([1, 30, 500], 1)[0];
        double[] links = random.Uniforms(x.Rows, 700 - spread, 700 + spread), residuals = new double[x.Rows], expected = new double[x.Rows];
        (double loss, double[] gradient, Matrix hessian) = naive.At(links, x);

        (Workspace workspace, PartialLikelihood likelihood) = (new(), new());
        likelihood.Prepare(EventTimes.Of(naive.Y, x.Rows, workspace), naive.Weights, workspace);
        Near.Equal([loss, x.Rows * spread], [likelihood.Evaluate(links, residuals, expected, workspace), x.Rows * spread], 1e-13);
        Near.Equal([1, .. gradient], [1, .. residuals], 1e-12);

        likelihood.FreezeCurvature();
        ChosenColumns all = ChosenColumns.All(x.Columns, [], workspace);
        foreach (int count in new[] { x.Columns, 1 })
        {
            var products = new Matrix(x.Columns, count);
            GramMatrix.Cross(blocks, all, all.Slice(0, count), expected, products, workspace);
            likelihood.Curvature.Subtract(blocks, all, all.Slice(0, count), products, workspace);
            Near.Equal([x.Rows, .. hessian.Data.AsSpan(0, products.Data.Length)], [x.Rows, .. products.Data], 1e-12);
        }
    }

    [Seeded(60)]
    public void AFitOnAnyStorageIsAtTheMaximumWithItsInformationAndConcordance(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, random.Next(150, 200), 2, mostColumns: 2);
        var naive = NaiveCox.Draw(random, [.. Simulated.Signal(x).Select(Math.Tanh)]);
        double[] offset = random.Next(2) == 0 ? new double[x.Rows] : random.Uniforms(x.Rows, 400, 401);
        CoxFit fit = Cox.Fit(blocks, naive.Y, null, naive.Weights, offset);
        double[] links = [.. offset.Select((own, i) => own + fit.Model.PredictLink(x.Row(i)))];
        (double loss, double[] residuals, Matrix hessian) = naive.At(links, x);
        Assert.True(fit.Converged);
        Assert.InRange(new Awkward(x, links, [], []).Imbalance(residuals, intercept: true), 0, 1e-8);
        Near.Each([-loss, -naive.At(offset).Loss, naive.Concordance(links)], [fit.LogLikelihood, fit.NullLogLikelihood, fit.Concordance], 1e-11);
        Matrix covariance = fit.Covariance();
        int p = x.Columns;
        Near.Equal([.. Enumerable.Range(0, p * p).Select(at => at / p == at % p ? 1.0 : 0)],
            [.. Enumerable.Range(0, p * p).Select(at => Vectors.Dot(hessian.Column(at / p), covariance.Column(at % p)))], 1e-7);
    }

    [Seeded(100)]
    public void AFitToAwkwardColumnsIsAtTheMaximum(int seed)
    {
        var random = new Random(seed);
        var data = Awkward.Draw(random, Family.Binomial);
        var naive = NaiveCox.Draw(random, data.Y) with { Weights = data.AllWeights };
        CoxFit fit = Cox.Fit(data.X, naive.Y, null, data.Weights, data.Offset);
        double[] links = [.. data.Y.Select((_, i) => fit.Model.PredictLink(data.X.Row(i)) + data.Offset.ElementAtOrDefault(i))];
        Assert.True(fit is { Converged: true, InfiniteColumns: [], DependentColumns: [] });
        Assert.InRange((data with { Weights = [] }).Imbalance(naive.At(links).Residuals, intercept: true), 0, 1e-5);
    }

    [Seeded(60)]
    public void APathOnAnyStorageMeetsTheOptimalityConditions(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, random.Next(60, 120), random.Next(1, 4), mostColumns: random.Next(3) == 0 ? 90 : 5);
        var naive = NaiveCox.Draw(random, Simulated.Signal(x));
        var options = new ElasticNetOptions
        {
            Alpha = random.GetItems([1, 0.5, 0], 1)[0],
            LambdaCount = 6,
            LambdaRatio = 0.05,
            Tolerance = 1e-7,
            Standardize = random.Next(4) > 0,
            LowerBounds = random.Next(4) == 0 ? [0] : null,
        };
        double[] offset = random.Next(2) == 0 ? [] : random.Normals(x.Rows);
        PathCase problem = Problem(x, naive, options, offset);
        foreach (PathCase each in new[] { problem, problem.InGroups(random) }) each.AssertOptimal(ElasticNet.FitPath(blocks, naive.Y, each.Options, naive.Weights, offset));
    }

    [Fact]
    public void AWorkingSetTooLargeToFactorIsSolved()
    {
        var random = new Random(1);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Of(MixedColumns.Sparse(
            [.. Enumerable.Range(0, 700).Select(_ => Enumerable.Range(0, 500).Select(_ => random.Next(70) == 0 ? 1.0 : 0).ToArray())]));
        var naive = NaiveCox.Draw(random, Simulated.Signal(x));
        var options = new ElasticNetOptions { Alpha = 0.5, LambdaCount = 3, LambdaRatio = 0.1 };
        ElasticNetPath path = ElasticNet.FitPath(blocks, naive.Y, options, naive.Weights);
        Assert.True(path.Points[^1].Nonzero > 250);
        Problem(x, naive, options, []).AssertOptimal(path);
    }

    [Seeded(20)]
    public void APathAtLambdaZeroIsThePlainFitWithItsBaselineAndItsCrossValidation(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(150, 3);
        var naive = NaiveCox.Draw(random, Simulated.Signal(x));
        Vectors.Add(1000, x.Column(0), x.Column(0));
        (Measure measure, Folds folds) = (random.Next(2) == 0 ? Measure.Deviance : Measure.Concordance, random.Next(2) == 0 ? Folds.Random(3) : Folds.WalkForward(2));
        CrossValidatedPath path = ElasticNet.CrossValidate(x, naive.Y, folds, new() { Lambdas = [0], Measure = measure }, naive.Weights);
        double[] Curves(CoxModel model) => [.. Enumerable.Range(0, 20).Select(i => model.PredictSurvival(x.Row(i), naive.Y.Time.Span[i], i % model.Strata))];
        Near.Equal(Curves(Cox.Fit(x, naive.Y, null, naive.Weights).Model), Curves(path.Path.CoxAt(0)), 1e-7);
        Near.Each(Cox.CrossValidate(x, naive.Y, folds, new() { Measure = measure }, naive.Weights).Mean, path.Curve.Mean, 1e-7);
    }

    [Theory]
    [InlineData(40, false)]
    [InlineData(40, true)]
    [InlineData(2000, true)]
    public void ACoefficientThatRunsToInfinityIsNamed(int rows, bool ordersEveryRow)
    {
        Matrix x = new Random(2).Matrix(rows, 2);
        var y = new SurvivalTimes(Enumerable.Range(1, rows).Select(i => (double)i).ToArray(), Enumerable.Range(0, rows).Select(i => i % 4 == 0 ? 0.0 : 1).ToArray());
        for (int i = 0; i < rows; i++) x[i, 1] = ordersEveryRow ? -i : i % 8 == 0 ? 1 : 0;
        CoxFit fit = Cox.Fit(x, y);
        Assert.False(fit.Converged);
        Assert.Contains(1, fit.InfiniteColumns);
        if (!ordersEveryRow) Assert.Single(fit.InfiniteColumns);
        Assert.True(ElasticNet.FitPath(x, y, new() { Lambdas = [0.1, 0] }).Points is [{ Converged: true }, { Converged: false, Separated: true }]);
    }

    [Seeded(40)]
    public void AFirstEventAloneInItsLevelHasAnInfiniteCoefficient(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(random.Next(20, 500), 3);
        var y = new SurvivalTimes(Enumerable.Range(1, x.Rows).Select(i => (double)i).ToArray(), Enumerable.Repeat(1.0, x.Rows).ToArray());
        for (int i = 0; i < x.Rows; i++) x[i, 1] = i == 0 ? 1 : 0;
        CoxFit fit = Cox.Fit(x, y);
        Assert.False(fit.Converged);
        Assert.Equal([1], fit.InfiniteColumns);
    }

    [Fact]
    public void OneIterationTakesOneStep()
    {
        var random = new Random(5);
        Matrix x = random.Matrix(100, 2);
        CoxFit fit = Cox.Fit(x, NaiveCox.Draw(random, Simulated.Signal(x)).Y, new() { MaxIterations = 1 });
        Assert.False(fit.Converged);
        Assert.True(fit.LogLikelihood > fit.NullLogLikelihood);
    }

    [Fact]
    public void ColumnsThatOthersOrTheStrataSpanAreLeftOut()
    {
        var random = new Random(3);
        Matrix few = random.Matrix(80, 2), x = few.Columns([0, 0, 1, 1]);
        var y = new SurvivalTimes(random.Uniforms(80), Enumerable.Repeat(1.0, 80).ToArray()) { Strata = Refit.Dealt(80, 2) };
        for (int i = 0; i < 80; i++) x[i, 2] = y.Strata.Span[i];
        CoxFit fit = Cox.Fit(x, y);
        Assert.Equal([1, 2], fit.DependentColumns);
        Near.Equal(Cox.Fit(few, y).Table[1].StandardError, fit.Table[3].StandardError, 1e-9);
    }

    [Fact]
    public void RefitsAndScoresAllocateNothingAndThreadsChangeNoBit()
    {
        var random = new Random(4);
        Matrix x = random.Matrix(6000, 20);
        SurvivalTimes y = NaiveCox.Draw(random, Simulated.Signal(x)).Y;
        (ElasticNetSolver solver, Folds folds) = (new(new() { Family = Family.Cox, LambdaCount = 5 }), Folds.Random(3));
        Allocation.None(() => Assert.True(solver.CrossValidate(x, y, folds).Converged));
        Assert.Equal(solver.CrossValidate(x, y, folds).Mean, ElasticNet.CrossValidate(x, y, folds, solver.Options with { Threads = 3 }).Curve.Mean);
        CoxFit fit = Cox.Fit(x, y);
        Assert.Equal(fit.Table, Cox.Fit(x, y, new() { Threads = 3 }).Table);
        double[] row = x.Row(0);
        Allocation.None(() => Assert.True(fit.Model.PredictSurvival(row, 3) <= 1 && fit.Model.Predict(row) > 0));
    }

    [Fact]
    public void RandomFoldsSpreadTheEvents()
    {
        double[] status = [.. Enumerable.Range(0, 100).Select(i => i % 10 == 0 ? 1.0 : 0)];
        var plan = new FoldPlan();
        plan.Arrange(Folds.Random(10), status, ProportionalHazards.Instance, new());
        Assert.All(Enumerable.Range(0, 10), split => Assert.Single(plan.TestRows(split).ToArray(), row => status[row] == 1));
    }

    [Fact]
    public void WhatIsNotASurvivalResponseIsRefusedWithItsPlace()
    {
        double[,] x = { { 1 }, { 3 }, { 2 } };
        double[] time = [1, 2, 3], events = [1, 1, 0];
        static void Refused(string naming, Action fit) => Assert.Contains(naming, Assert.Throws<ArgumentException>(fit).Message);
        Refused("no events", () => Cox.Fit(x, new(time, new double[3])));
        Refused("status[1] is 2", () => ElasticNet.FitPath(x, new SurvivalTimes(time, time)));
        Refused("time[0] is 1, but must be after its start", () => Cox.Fit(x, new(time, events) { Start = events }));
        Refused("strata[1] is -1", () => Cox.Fit(x, new(time, events) { Strata = (int[])[0, -1, 0] }));
        Refused("no event in the training rows of fold 1", () => Cox.CrossValidate(x, new(time, events), Folds.Given([0, 0, 1])));
        Refused("SurvivalTimes go together", () => ElasticNet.FitPath(x, time, new() { Family = Family.Cox }));
        Refused("only for Cox.Fit", () => Glm.Fit(x, events, new() { Family = Family.Cox }));
    }

    private static PathCase Problem(Matrix x, NaiveCox naive, ElasticNetOptions options, double[] offset) =>
        new(x, naive.Y.Status.ToArray(), options) { Weights = naive.Weights, Offset = offset, Cox = naive };
}
