namespace Lariat.Tests;

public class StepwiseTests
{
    private static readonly ColumnGroup[] Terms = [new(0), new(1, 3), new(4), new(5, 2), new(7) { Needs = [0, 2] }, new(8, 2) { Needs = [3] }];

    [Seeded(60)]
    public void EachMoveMatchesARefitAndNoMoveIsLeft(int seed)
    {
        var random = new Random(seed);
        Matrix x = random.Matrix(120, 10, 0.7);
        if (random.Next(3) == 0) Vectors.AddScaled(1, x.Column(0), x.Column(2), x.Column(5));
        var options = new StepwiseOptions
        {
            Terms = Terms,
            Family = (Family)random.Next(3),
            Direction = (StepDirection)random.Next(3),
            Criterion = (StepCriterion)random.Next(3)
        };
        double[] y = Response(x, options.Family, random), weights = [.. y.Select(_ => (double)random.Next(3))], offset = random.Uniforms(120, 0, 0.3);
        StepwisePath path = Stepwise.Fit(x, y, options, weights, offset);

        HashSet<int> model = options.Direction == StepDirection.Backward ? [.. Enumerable.Range(0, Terms.Length)] : [];
        foreach (StepMove move in path.Steps)
        {
            LinearFit before = Fit(model);
            Assert.True(move.Entered ? model.Add(move.Term) : model.Remove(move.Term));
            Assert.True(KeepsHierarchy(model));
            LinearFit after = Fit(model);
            Near.Each([after.Deviance, after.Aic, after.Bic, after.ResidualDegreesOfFreedom],
                [move.Model.Deviance, move.Model.Aic, move.Model.Bic, move.Model.ResidualDegreesOfFreedom], 1e-9);
            Near.Equal((move.Entered ? NestedTest.Between(before, after) : NestedTest.Between(after, before)).PValue, move.Test.PValue, 1e-6);
        }

        Assert.Equal(model.Order(), path.Selected);
        Assert.Equal(Fit(model).Deviance, path.Fit.Deviance, 1e-9);
        foreach (int term in Enumerable.Range(0, Terms.Length)
            .Where(term => options.Direction != (model.Contains(term) ? StepDirection.Forward : StepDirection.Backward)))
        {
            HashSet<int> other = [.. model];
            other.SymmetricExceptWith([term]);
            if (!KeepsHierarchy(other)) continue;
            LinearFit neighbour = Fit(other);
            Assert.False(options.Criterion switch
            {
                StepCriterion.Aic => neighbour.Aic < path.Fit.Aic - 1e-6,
                StepCriterion.Bic => neighbour.Bic < path.Fit.Bic - 1e-6,
                _ => model.Contains(term) ? NestedTest.Between(neighbour, path.Fit).PValue > 0.1 : NestedTest.Between(path.Fit, neighbour).PValue <= 0.05,
            });
        }

        LinearFit Fit(HashSet<int> terms) =>
            Glm.Fit(x.Columns(terms.Order().SelectMany(term => Terms[term].Columns)), y, new() { Family = options.Family }, weights, offset);
    }

    [Fact]
    public void AForcedTermBringsWhatItNeeds()
    {
        var random = new Random(1);
        StepwiseOptions options = new() { Terms = Terms, Forced = [4], Criterion = StepCriterion.Bic, Direction = StepDirection.Backward };
        Assert.Equal([0, 2, 4], Stepwise.Fit(random.Matrix(200, 10), random.Normals(200), options).Selected);
    }

    [Theory]
    [InlineData(Family.Gaussian)]
    [InlineData(Family.Poisson)]
    public void CrossValidationSearchesEachFold(Family family)
    {
        var random = new Random(2);
        Matrix x = random.Matrix(100, 10, 0.5);
        (double[] y, double[] weights, int[] folds) = (Response(x, family, random), random.Uniforms(100, 0.5, 2), Refit.Dealt(100, 4));
        var options = new StepwiseOptions { Terms = Terms, Family = family, Measure = Measure.MeanSquaredError };
        double[] expected = Refit.HeldOut(x, y, weights, folds, training =>
        {
            StepwisePath path = Stepwise.Fit(x.Part(training), y.At(training), options, weights.At(training));
            int[] columns = [.. path.Columns];
            return [new(path.Fit.Model.Intercept,
                [.. Enumerable.Range(0, 10).Select(j => Array.IndexOf(columns, j) is >= 0 and int k ? path.Fit.Model.Coefficients[k] : 0)], Likelihoods.Of(family))];
        });
        Near.Each(expected, Stepwise.CrossValidate(x, y, Folds.Given(folds), options with { Threads = 2 }, weights).Mean, 1e-8);
    }

    [Fact]
    public void WideDataAreSearchedForwardButNotBackward()
    {
        var random = new Random(3);
        Matrix x = random.Matrix(30, 200);
        double[] y = [.. Enumerable.Range(0, 30).Select(row => (3 * x[row, 150]) - (2 * x[row, 9]))];
        Assert.Equal([9, 150], Stepwise.Fit(x, y).Selected);
        Assert.Contains("backward", Assert.Throws<ArgumentException>(() => Stepwise.Fit(x, y, new() { Direction = StepDirection.Backward })).Message);
    }

    private static bool KeepsHierarchy(HashSet<int> model) => model.All(term => Terms[term].Needs.All(model.Contains));

    private static double[] Response(Matrix x, Family family, Random random) =>
        Array.ConvertAll(random.Response(x, 1), value =>
            family switch { Family.Binomial => value > 0 ? 1 : 0, Family.Poisson => Math.Floor(Math.Exp(value / 2)), _ => value });
}
