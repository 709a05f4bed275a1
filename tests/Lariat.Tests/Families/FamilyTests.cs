namespace Lariat.Tests;

public class FamilyTests
{
    [Seeded(4)]
    public void EveryFamilyAndLinkMeetsTheOptimalityConditionsWithAndWithoutAPenalty(int seed)
    {
        var random = new Random(seed);
        foreach (Textbook pair in Textbook.All)
        {
            (ColumnMatrix blocks, Matrix x) = MixedColumns.Any(random, random.Next(200, 300), 2, mostColumns: 3);
            double[] y = pair.Draw(random, Simulated.Signal(x)), weights = random.Uniforms(x.Rows, 0.5, 2);
            double[] offset = random.Next(2) == 0 ? [] : random.Uniforms(x.Rows, 0, 0.002);
            LinearFit fit = Glm.Fit(blocks, y, pair.ForGlm, weights, offset);
            Assert.True(fit.Converged, $"{pair}");
            Assert.InRange(new Awkward(x, y, weights, offset).Imbalance(pair, row => fit.Model.PredictLink(row), intercept: true), 0, 1e-7);

            var options = new ElasticNetOptions { Family = pair.Family, Link = pair.Link, Power = pair.Power, Theta = pair.Theta, Alpha = 0.7, LambdaCount = 6, LambdaRatio = 0.02, Tolerance = 1e-7 };
            new PathCase(x, y, options) { Weights = weights, Offset = offset }.AssertOptimal(ElasticNet.FitPath(blocks, y, options, weights, offset));
        }
    }

    [Fact]
    public void EveryFamilyAndLinkFitsAnAdditiveModelAndAStraightOneIsTheGlm()
    {
        var random = new Random(1);
        foreach (Textbook pair in Textbook.All)
        {
            Matrix x = random.Matrix(200, 2);
            double[] y = pair.Draw(random, Simulated.Signal(x));
            var options = new AdditiveOptions { Family = pair.Family, Link = pair.Link, Power = pair.Power, Theta = pair.Theta };
            AdditiveFit straight = Additive.Fit(x, y, [], options), curved = Additive.Fit(x, y, [new SplineTerm(0, 3) { Knots = 8 }], options);
            LinearFit glm = Glm.Fit(x, y, pair.ForGlm);
            Assert.True(straight.Converged && curved.Converged && curved.Deviance < straight.Deviance, $"{pair}");
            Near.Each([glm.Deviance, glm.Aic, .. glm.Table.Select(row => row.StandardError)], [straight.Deviance, straight.Aic, .. straight.Table.Select(row => row.StandardError)], 1e-6);
        }
    }

    [Theory]
    [InlineData(Family.Gamma, Link.Inverse)]
    [InlineData(Family.Poisson, Link.Identity)]
    [InlineData(Family.InverseGaussian, Link.InverseSquare)]
    public void AFitWithoutAnInterceptFindsItsOwnStartInsideTheDomain(Family family, Link link)
    {
        var random = new Random(2);
        var pair = new Textbook(family, link);
        var x = new Matrix(MatrixView.ColumnMajor(random.Uniforms(200, 1, 2), 100, 2));
        double[] y = pair.Draw(random, new double[100]);
        LinearFit fit = Glm.Fit(x, y, pair.ForGlm with { Intercept = false });
        Assert.True(fit.Converged);
        Assert.InRange(new Awkward(x, y, [], []).Imbalance(pair, row => fit.Model.PredictLink(row), intercept: false), 0, 1e-8);
        Assert.Contains("No start", Assert.Throws<ArgumentException>(() => ElasticNet.FitPath(x, y, new() { Family = family, Link = link, Intercept = false })).Message);
    }

    [Fact]
    public void ABestFitOnTheEdgeOfTheDomainIsNotCalledConverged()
    {
        double[] x = [0, 1, 2, 3, 4, 5], y = [0, 0, 0, 2, 9, 20];
        Assert.False(Glm.Fit(MatrixView.FromColumn(x), y, new() { Family = Family.Poisson, Link = Link.Identity }).Converged);
    }

    /// <summary>The slope of the log-likelihood, which is not zero on the edge, tells the two kinds of optimum apart.</summary>
    [Seeded(100)]
    public void OnlyAStationaryPointIsCalledConverged(int seed)
    {
        var random = new Random(seed);
        Textbook pair = Textbook.Of(random.GetItems([Family.Poisson, Family.Tweedie], 1)[0], random.GetItems([Link.Identity, Link.SquareRoot], 1)[0]);
        Matrix x = random.Matrix(40, 1);
        double[] y = [.. x.Data.Select(value => Math.Floor(Math.Exp(value + random.Normal())))];
        LinearFit fit = Glm.Fit(x, y, pair.ForGlm);
        AdditiveFit additive = Additive.Fit(x, y, [], new() { Family = pair.Family, Link = pair.Link, Power = pair.Power });
        foreach ((RegressionModel model, bool converged) in new (RegressionModel, bool)[] { (fit.Model, fit.Converged), (additive.Model, additive.Converged) })
        {
            if (converged) Assert.InRange(x.Data.Min(value => model.PredictLink([value])), 1e-8, 10);
        }

        if (x.Data.Min(value => fit.Model.PredictLink([value])) > 0.01) Assert.True(fit.Converged);
    }

    [Theory]
    [InlineData(150, true)]
    [InlineData(150, false)]
    [InlineData(5000, true)]
    public void ARareEventAloneInItsLevelIsASeparationUnderCloglog(int rows, bool isMarked)
    {
        Matrix x = new Random(1).Matrix(rows, 2);
        double[] y = new double[rows];
        (y[0], y[10], y[20], y[30]) = (1, 1, 1, 1);
        for (int i = 0; i < rows; i++) x[i, 1] = i == 0 == isMarked ? 1 : 0;
        LinearFit fit = Glm.Fit(x, y, new() { Family = Family.Binomial, Link = Link.ComplementaryLogLog });
        Assert.True(fit is { Converged: false, Separated: true, SeparatingColumns: [1] });
        Assert.False(Additive.Fit(x, y, [], new() { Family = Family.Binomial, Link = Link.ComplementaryLogLog }).Converged);
    }

    [Fact]
    public void ARowOfNoWeightHasNoLeverageEvenOutsideTheDomain()
    {
        var x = MatrixView.FromColumn([1, 2, 3, 4, -50]);
        double[] y = [3, 4, 8, 9, 1], weights = [1, 1, 1, 1, 0];
        LinearDiagnostics rows = Glm.Fit(x, y, new() { Family = Family.Poisson, Link = Link.SquareRoot }, weights).Diagnose(x, y, weights);
        Assert.Equal((0, 0), (rows.Leverage[4], rows.Residuals[4]));
        Near.Equal(2, Vectors.Sum(rows.Leverage), 1e-9);
    }

    [Fact]
    public void FitsOfDifferentVariancesAreNotCompared()
    {
        Matrix x = new Random(1).Matrix(30, 1);
        double[] y = [.. Enumerable.Range(0, 30).Select(i => (double)(i * i % 17))];
        LinearFit Tweedie(double power) => Glm.Fit(x, y, new() { Family = Family.Tweedie, Power = power });
        LinearFit Counts(double? theta) => Glm.Fit(x, y, new() { Family = Family.NegativeBinomial, Theta = theta });
        foreach ((LinearFit one, LinearFit other) in new[] { (Tweedie(1.2), Tweedie(1.8)), (Counts(1), Counts(2)), (Counts(1), Counts(null)) })
            Assert.Contains("same power", Assert.Throws<ArgumentException>(() => NestedTest.Between(one, other)).Message);
    }

    [Fact]
    public void CountsWithNoExtraVarianceSendThetaOffAndSaySo()
    {
        double[] y = [.. Enumerable.Range(0, 60).Select(i => 4.0 + (i % 3))];
        Assert.True(Glm.Fit(new Random(1).Matrix(60, 1), y, new() { Family = Family.NegativeBinomial }) is { Converged: false, Theta: > 1e8 });
    }

    [Fact]
    public void AnIntervalStopsAtTheEdgeOfTheRange()
    {
        Likelihood inverse = Likelihoods.Of(Family.Gamma);
        Assert.Equal((1 / 3.0, double.PositiveInfinity), (inverse.MeanToward(1, -1, 2), inverse.MeanToward(1, 1, 2)));
        Assert.Equal(0, Likelihoods.Of(Family.Poisson, Link.SquareRoot).MeanToward(1, -1, 2));
        Assert.Equal(1, Likelihoods.Of(Family.Binomial, Link.Log).MeanToward(-0.1, 1, 2));
    }

    [Fact]
    public void RefitsInTheNewFamiliesAllocateNothing()
    {
        var random = new Random(3);
        Matrix x = random.Matrix(300, 4);
        double[] y = [.. Simulated.Signal(x).Select(value => Math.Round(4 * Math.Exp((value / 2) + random.Normal())) + 1)];
        GlmSolver gamma = new(new() { Family = Family.Gamma }), counts = new(new() { Family = Family.NegativeBinomial });
        var path = new ElasticNetSolver(new() { Family = Family.Tweedie, Power = 1.5 });
        Allocation.None(() => Assert.True(gamma.Fit(x, y).Converged && counts.Fit(x, y).Converged && path.FitPath(x, y).Converged));
    }

    [Fact]
    public void OptionsThatDoNotSuitTheFamilyAreNamed()
    {
        static void Refused(string naming, GlmOptions options) =>
            Assert.Contains(naming, Assert.Throws<ArgumentException>(() => Glm.Fit(new double[3, 0], [1, 0, 1], options)).Message);
        Refused("needs a power", new() { Family = Family.Tweedie });
        Refused("above 1 and below 2", new() { Family = Family.Tweedie, Power = 2 });
        Refused("Theta is for the negative binomial", new() { Family = Family.Poisson, Theta = 1 });
        Refused("logit link does not suit the gamma", new() { Family = Family.Gamma, Link = Link.Logit });
        Refused("y[1] is 0, but an inverse Gaussian response must be above 0", new() { Family = Family.InverseGaussian });
        Assert.Contains("needs a theta", Assert.Throws<ArgumentException>(() => new ElasticNetSolver(new() { Family = Family.NegativeBinomial })).Message);
    }
}
