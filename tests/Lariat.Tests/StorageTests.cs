namespace Lariat.Tests;

/// <summary>Every model gives on blocks of columns what it gives on the same entries written out.</summary>
public class StorageTests
{
    [Seeded(60)]
    public void PathsAndTheirCrossValidation(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, random.Next(100, 200), random.Next(1, 5), mostColumns: random.Next(3) == 0 ? 80 : 5);
        var family = (Family)random.Next(4);
        double[] y = PathCase.Simple(random, x.Rows, 1, family).Y, weights = random.Uniforms(x.Rows, 0.5, 2);
        var options = new ElasticNetOptions { Family = family, Alpha = random.Next(2) * 0.9, Intercept = random.Next(4) > 0, LambdaCount = 6, LambdaRatio = 0.1, Tolerance = 1e-8 };
        CrossValidatedPath dense = ElasticNet.CrossValidate(x, y, Folds.Random(3), options, weights), own = ElasticNet.CrossValidate(blocks, y, Folds.Random(3), options, weights);
        new PathCase(x, y, options) { Weights = weights }.AssertOptimal(own.Path);
        Near.Each(dense.Curve.Mean, own.Curve.Mean, 1e-6);
    }

    [Seeded(60)]
    public void LinearAndAdditiveFitsWithTheirInference(int seed)
    {
        var random = new Random(seed);
        (ColumnBlock, double[][]) first = MixedColumns.Block(random, 4, 400, 1);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Of([first, .. Enumerable.Range(0, 3).Select(_ => MixedColumns.Block(random, random.Next(8), 400, random.Next(1, 7)))]);
        var pair = new Textbook(random.GetItems([Family.Gaussian, Family.Poisson, Family.Gamma], 1)[0], random.Next(2) == 0 ? Link.Identity : Link.Log);
        double[] y = pair.Draw(random, Simulated.Signal(x)), weights = [.. random.Uniforms(400, 0.5, 2).Select((weight, i) => i % 9 == 0 ? 0 : weight)];
        LinearFit dense = Glm.Fit(x, y, pair.ForGlm, weights), own = Glm.Fit(blocks, y, pair.ForGlm, weights);
        Near.Equal(Cells(dense.Table), Cells(own.Table), 1e-7);
        Near.Equal(dense.Diagnose(x, y, weights).Leverage, own.Diagnose(blocks, y, weights).Leverage, 1e-7);
        foreach (Sandwich sandwich in new[] { Sandwich.HC3, Sandwich.NeweyWest(2), Sandwich.Clustered(Refit.Dealt(400, 40)) })
            Near.Equal(Cells(dense.WithCovariance(sandwich, x, y, weights).Table), Cells(own.WithCovariance(sandwich, blocks, y, weights).Table), 1e-7);
        Near.Each(Glm.CrossValidate(x, y, Folds.Random(3), pair.ForGlm, weights).Mean, Glm.CrossValidate(blocks, y, Folds.Random(3), pair.ForGlm, weights).Mean, 1e-7);

        var options = new AdditiveOptions { Family = pair.Family, Link = pair.Link };
        AdditiveFit additive = Additive.Fit(blocks, y, [new SplineTerm(0, 3)], options, weights);
        Near.Equal(Cells(Additive.Fit(x, y, [new SplineTerm(0, 3)], options, weights).Table), Cells(additive.Table), 1e-6);
        foreach (RegressionModel model in new RegressionModel[] { own.Model, additive.Model })
        {
            double[] predictions = new double[400];
            model.Predict(blocks, predictions);
            Assert.Equal(Enumerable.Range(0, 400).Select(i => model.Predict(x.Row(i))), predictions);
        }
    }

    [Seeded(20)]
    public void MomentsInBatches(int seed)
    {
        var random = new Random(seed);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, 300, 3);
        double[] y = random.Response(x);
        var moments = new FoldMoments(x.Columns, 3);
        moments.Add(blocks, y, Refit.Dealt(300, 3));
        Near.Equal(Cells(LeastSquares.Fit(x, y).Table), Cells(LeastSquares.Fit(moments).Table), 1e-8);
    }

    [Fact]
    public void ManyLevelsWithNestedAndEmptyOnesNeedNoQr()
    {
        var random = new Random(1);
        int[] shops = [.. Enumerable.Range(0, 6000).Select(_ => random.Next(-1, 150))];
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Of(
            MixedColumns.Factor([.. shops.Select(shop => shop < 0 ? -1 : shop / 30)], 5), MixedColumns.Factor(shops, 152), MixedColumns.Block(random, 4, 6000, 1));
        double[] y = random.Response(x);
        var solver = new LeastSquaresSolver();
        LinearFit dense = LeastSquares.Fit(x, y), own = solver.Fit(blocks, y).ToOwned();
        Assert.False(solver.Estimate.Factor.UsedRows);
        Assert.Equal([34, 64, 94, 124, 154, 155, 156], own.DependentColumns);
        Near.Equal([dense.LeaveOneOut, .. Cells(dense.Table)], [own.LeaveOneOut, .. Cells(own.Table)], 1e-9);
    }

    [Fact]
    public void ANearlyDependentColumnAmongManyLevelsIsKept()
    {
        var random = new Random(2);
        int[] shops = [.. Enumerable.Range(0, 6000).Select(_ => random.Next(-1, 150))];
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Of(MixedColumns.Factor(shops, 150), MixedColumns.Sparse([[.. shops.Select(shop => shop == 3 ? 1 + (1e-6 * random.Normal()) : 0)]]));
        double[] y = random.Response(x);
        Near.Each(Cells(LeastSquares.Fit(x, y).Table), Cells(LeastSquares.Fit(blocks, y).Table), 1e-5);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Binomial)]
    [InlineData(Family.Multinomial)]
    public void AWorkingSetTooLargeToFactorIsSolvedOnAnyThreadsWithoutAllocating(Family family)
    {
        var random = new Random(3);
        double[][] words = [.. Enumerable.Range(0, 900).Select(_ => Enumerable.Range(0, 600).Select(_ => random.Next(80) == 0 ? 1.0 + random.Next(3) : 0).ToArray())];
        words[0] = [.. words[0].Select(_ => 1.7e9 + random.Next(60))];
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Of(MixedColumns.Sparse(words));
        var problem = new PathCase(x, PathCase.Simple(random, 600, 1, family).Y, new() { Family = family, LambdaCount = 4, LambdaRatio = 0.1 });
        var solver = new ElasticNetSolver(problem.Options);
        Allocation.None(() => solver.FitPath(blocks, problem.Y));
        ElasticNetPath path = solver.FitPath(blocks, problem.Y).ToOwned();
        Assert.True(path.Points[^1].Nonzero > 250);
        problem.AssertOptimal(path);
        Assert.Equal(PathCase.AllCoefficients(path), PathCase.AllCoefficients(ElasticNet.FitPath(blocks, problem.Y, problem.Options with { Threads = 3 })));
    }

    [Fact]
    public void TallFactorsAndGenotypesAreSolvedOnAnyThreadsWithoutAllocating()
    {
        var random = new Random(4);
        (ColumnBlock, double[][] Columns) genotypes = MixedColumns.Block(random, 6, 20_000, 3);
        (ColumnMatrix blocks, Matrix x) = MixedColumns.Of(MixedColumns.Block(random, 0, 20_000, 12), MixedColumns.Block(random, 3, 20_000, 2),
            (ColumnBlock.Dense(genotypes.Columns.SelectMany(column => column).ToArray(), 20_000, 3), genotypes.Columns));
        var problem = new PathCase(x, new Textbook(Family.Poisson, Link.Log).Draw(random, Simulated.Signal(x)), new() { Family = Family.Poisson, LambdaCount = 5 });
        (ElasticNetSolver paths, GlmSolver glms) = (new(problem.Options), new(new() { Family = Family.Poisson }));
        Allocation.None(() => Assert.True(paths.FitPath(blocks, problem.Y).Converged && glms.Fit(blocks, problem.Y).Converged));
        ElasticNetPath path = ElasticNet.FitPath(blocks, problem.Y, problem.Options with { Threads = 3 });
        problem.AssertOptimal(path);
        Assert.Equal(PathCase.AllCoefficients(paths.FitPath(blocks, problem.Y).ToOwned()), PathCase.AllCoefficients(path));
        Assert.Equal(glms.Fit(blocks, problem.Y).ToOwned().Table, Glm.Fit(blocks, problem.Y, glms.Options with { Threads = 3 }).Table);
    }

    [Fact]
    public void AFitThatCannotHoldItsCrossProductsSaysSoAtOnce()
    {
        var x = new ColumnMatrix(ColumnBlock.Factor(Enumerable.Range(0, 200_000).Select(i => i / 2).ToArray(), 100_000));
        Assert.Contains("ElasticNet.FitPath", Assert.Throws<ArgumentException>(() => LeastSquares.Fit(x, new Random(1).Normals(200_000))).Message);
    }

    private static double[] Cells(IEnumerable<CoefficientRow> table) => [.. table.SelectMany(row => new[] { row.Estimate, row.StandardError })];
}
