namespace Lariat.Tests;

public class FoldTests
{
    [Seeded]
    public void RandomFoldsTestEachRowOnceARepeatAndSpreadEachClassEvenly(int seed)
    {
        var random = new Random(seed);
        int count = random.Next(2, 8);
        double[] y = [.. Enumerable.Range(0, random.Next(20, 90)).Select(i => i == 0 || random.Next(5) == 0 ? 1.0 : 0)];
        List<(int[] Training, int[] Test)> splits = Splits(y, Folds.Random(count, seed, repeats: 2), Family.Binomial);
        Assert.All(splits, split => Assert.Equal(Enumerable.Range(0, y.Length), split.Training.Concat(split.Test).Order()));
        foreach ((int[] Training, int[] Test)[] repeat in splits.Chunk(count))
        {
            double[] events = [.. repeat.Select(split => split.Test.Sum(row => y[row]))];
            Assert.Equal(Enumerable.Range(0, y.Length), repeat.SelectMany(split => split.Test).Order());
            Assert.InRange(events.Max() - events.Min(), 0, 1);
        }

        Assert.NotEqual(splits[..count].SelectMany(split => split.Test), splits[count..].SelectMany(split => split.Test));
    }

    [Fact]
    public void GivenStrataAreSpreadEvenly() => Assert.All(
        Splits(new double[9], Folds.Stratified([5, 5, 5, -1, -1, -1, 7, 7, 7], 3), Family.Gaussian), split =>
            Assert.Equal([0, 1, 2], split.Test.Select(row => row / 3)));

    [Fact]
    public void WalkForwardTrainsOnlyOnEarlierRows() => Assert.Equal(
        ["0,1,2 | 3,4,5", "0,1,2,3,4,5 | 6,7,8,9"],
        Splits(new double[10], Folds.WalkForward(2), Family.Gaussian).Select(split => $"{string.Join(',', split.Training)} | {string.Join(',', split.Test)}"));

    [Theory]
    [InlineData(Measure.AreaUnderCurve, 0.875)]
    [InlineData(Measure.Misclassification, 0.25)]
    public void ClassMeasuresMatchACountByHand(Measure measure, double expected)
    {
        double[] y = [0, 0, 1, 1, 0, 0, 1, 1], scores = [-2, 1, 1, 3];
        ValidationCurve curve = CrossValidation.Run(y, Folds.Given([0, 0, 0, 0, 1, 1, 1, 1]), (_, _, links) =>
            scores.CopyTo(links.Column(0)), new() { Family = Family.Binomial, Measure = measure });
        Assert.Equal(expected, curve.Mean[0]);
    }

    [Seeded(20)]
    public void MomentsAddedInShardsGiveTheInMemoryCrossValidation(int seed)
    {
        var random = new Random(seed);
        PathCase problem = PathCase.Simple(random, 150, 6) with { Weights = random.Uniforms(150), Options = new() { Tolerance = 1e-9 } };
        Vectors.Add(1e8, problem.X.Column(2), problem.X.Column(2));
        problem.X[7, 3] = 1e6;
        int[] folds = [.. Enumerable.Range(0, 150).Select(i => i / 30)];
        var total = new FoldMoments(6, 5);
        for (int top = 0, count; top < 150; top += count)
        {
            count = Math.Min(random.Next(1, 60), 150 - top);
            var shard = new FoldMoments(6, 5);
            shard.Add(problem.X.View.Slice(top, 0, count, 6), problem.Y.AsSpan(top, count), folds.AsSpan(top, count), problem.Weights.AsSpan(top, count));
            total.Merge(shard);
        }

        CrossValidatedPath expected = problem.Validate(Folds.Given(folds)), actual = ElasticNet.CrossValidate(total, problem.Options);
        Near.Each(expected.Curve.Mean, actual.Curve.Mean, 1e-6);
        Near.Equal(PathCase.AllCoefficients(expected.Path), PathCase.AllCoefficients(actual.Path), 1e-7);
    }

    private static List<(int[] Training, int[] Test)> Splits(double[] y, Folds folds, Family family)
    {
        List<(int[], int[])> splits = [];
        CrossValidation.Run(y, folds, (training, test, _) => splits.Add((training.ToArray(), test.ToArray())), new() { Family = family });
        return splits;
    }
}
