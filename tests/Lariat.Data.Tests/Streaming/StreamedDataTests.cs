namespace Lariat.Data.Tests;

public class StreamedDataTests
{
    private const int Rows = 3000;
    private const string Terms = "x + z + g";

    private static readonly (string Response, Family Family, Link? Link)[] Families =
    [
        ("label", Family.Binomial, null), ("label", Family.Binomial, Link.Probit), ("cbind(count, 3 + w)", Family.QuasiBinomial, null),
        ("count", Family.Poisson, null), ("size", Family.Gamma, Link.Log), ("count", Family.Tweedie, null), ("count", Family.NegativeBinomial, null),
        ("size", Family.Gaussian, Link.Log), ("size", Family.InverseGaussian, Link.Log),
    ];

    [Seeded(25)]
    public void CrossValidationOnSortedRowsWithARareLevelGivesTheInMemoryFit(int seed)
    {
        var random = new Random(seed);
        (ModelData data, StreamedData streamed, Link? link) = Case(random, Families[random.Next(Families.Length)]);
        var options = new ElasticNetOptions { Link = link, Power = PowerOf(data), Theta = ThetaOf(data), LambdaCount = 30, Tolerance = 1e-7 };
        options = random.Next(7) switch
        {
            0 => options with { AlphaGrid = [0.3, 1], Measure = Measure.MeanSquaredError },
            1 => options with { Groups = data.Design.TermOfColumn },
            2 => options with { PenaltyFactors = [0, 1, 2, 1, double.PositiveInfinity], UpperBounds = [0.8] },
            3 => options with { Standardize = false, Alpha = 0.5 },
            4 => options with { Lambdas = [0.05, 0.001, 0] },
            5 => options with { MaxNonzero = 3 },
            _ => options,
        };
        CrossValidatedPath expected = data.CrossValidatePath(data.GivenFolds!, options), actual = streamed.CrossValidatePath(options);
        Assert.True(actual.Converged);
        Assert.Equal(expected.Path.Alpha, actual.Path.Alpha);
        Assert.Equal(data.Design.Classes, streamed.Design.Classes);
        Near.Each(Each(expected.Path, point => point.Lambda), Each(actual.Path, point => point.Lambda), 1e-6);
        Near.Equal(Each(expected.Path, point => point.DevianceRatio), Each(actual.Path, point => point.DevianceRatio), 1e-6);
        Near.Each(expected.Curve.Mean, actual.Curve.Mean, 1e-6);
        Near.Each(expected.Curve.StandardError, actual.Curve.StandardError, 1e-4);
        Near.Equal(expected.AtMinimum().Coefficients, actual.AtMinimum().Coefficients, 1e-5);
    }

    [Seeded(18)]
    public void AGlmGivesTheInMemoryTable(int seed)
    {
        var random = new Random(seed);
        (ModelData data, StreamedData streamed, Link? link) = Case(random, Families[random.Next(Families.Length)], Terms + " + I(2 * x)");
        var options = new GlmOptions { Link = link, Power = PowerOf(data), Theta = ThetaOf(data) };
        LinearFit expected = data.FitGlm(options), actual = streamed.FitGlm(options);
        Assert.True(actual.Converged);
        Assert.Equal(expected.DependentColumns, actual.DependentColumns);
        Near.Each(Summary(expected), Summary(actual), 1e-6);

        static double[] Summary(LinearFit fit) =>
            [.. fit.Table.SelectMany(row => new[] { row.Estimate, row.StandardError })
                .Concat([fit.Deviance, fit.NullDeviance, fit.Aic]).Where(double.IsFinite)];
    }

    [Fact]
    public void ThePathMeetsTheKktConditionsOverAllRowsInAFewPassesOnAnyThreads()
    {
        Table[] tables = Tables(new(1), batch: 700);
        var formula = Formula.Parse($"label ~ {Terms}");
        var streamed = new StreamedData(() => tables, formula, new() { Family = Family.Binomial }) { SampleRows = 500 };
        CrossValidatedPath validated = streamed.CrossValidatePath();
        Assert.InRange(streamed.Passes, 4, 12);
        Assert.Equal(validated.Curve.Mean, streamed.CrossValidatePath(new() { Threads = 3 }).Curve.Mean);

        ModelData data = formula.Bind(Tables(new(1), Rows)[0], new() { Family = Family.Binomial });
        for (int i = 0; i < validated.Path.Points.Length; i++)
        {
            LinearModel model = validated.Path.At(i);
            double[] residuals = new double[Rows];
            Products.Multiply(data.X, model.Coefficients, residuals);
            for (int row = 0; row < Rows; row++) residuals[row] = data.Y[row] - (1 / (1 + Math.Exp(-model.Intercept - residuals[row])));
            for (int j = 0; j < data.X.Columns; j++)
            {
                double[] column = data.X.Column(j).ToArray();
                double mean = column.Average(), deviation = Math.Sqrt(column.Average(x => (x - mean) * (x - mean)));
                double slope = column.Zip(residuals, (x, residual) => (x - mean) * residual).Average() / deviation / validated.Path.Points[i].Lambda;
                double violation = model.Coefficients[j] == 0 ? Math.Abs(slope) - 1 : Math.Abs(slope - Math.Sign(model.Coefficients[j]));
                Assert.True(violation <= Math.Min(1e-4, validated.Path.Points[i].KktViolation + 1e-7), $"Point {i}, column {j}: {violation}");
            }
        }
    }

    [Fact]
    public void SeparationIsReported()
    {
        Table[] tables = Tables(new(2), batch: 700);
        var formula = Formula.Parse("I(count > 0 | g == \"d\") ~ x + g");
        var streamed = new StreamedData(() => tables, formula, new() { Family = Family.Binomial }) { SampleRows = 500 };
        LinearFit fit = streamed.FitGlm();
        Assert.Equal((true, false), (fit.Separated, fit.Converged));
        Assert.Equal([3], fit.SeparatingColumns);
        Assert.True(streamed.FitPath(new() { PenaltyFactors = [1, 1, 1, 0], LambdaCount = 5 }).Points[0].Separated);
    }

    [Theory]
    [InlineData("1,1,a\n0,2,b\n1,4,b\n0,5,a\n")]
    [InlineData("1,1,a\n0,2,b\n1,3,a\n0,5,a\n")]
    [InlineData("1,1,a\n0,2,b\n1,3,b\n")]
    public void RowsThatChangeBetweenPassesAreNoticed(string later)
    {
        var texts = new Queue<string>(["1,1,a\n0,2,b\n1,3,b\n0,5,a\n", later]);
        var streamed = new StreamedData(() => [Csv.Read("y,x,g\n" + texts.Dequeue())], Formula.Parse("y ~ ."), new() { Family = Family.Binomial });
        Assert.Contains("changed between two passes", Assert.Throws<InputException>(() => streamed.FitPath()).Message);
    }

    [Theory]
    [InlineData("a,1\nb,2\n", "c,3\n", "a third, 'c'")]
    [InlineData("a,1\n", "a,3\n", "a single class")]
    [InlineData("0.5,1\n", "2,3\n", "beside proportions")]
    public void ClassesAreJudgedOverAllTheTables(string first, string second, string cause) => Assert.Contains(cause, Assert.Throws<InputException>(() =>
        new StreamedData(() => [Csv.Read("y,x\n" + first), Csv.Read("y,x\n" + second)], Formula.Parse("y ~ x"), new() { Family = Family.Binomial })).Message);

    private static double? PowerOf(ModelData data) => data.Family == Family.Tweedie ? 1.4 : null;

    private static double? ThetaOf(ModelData data) => data.Family == Family.NegativeBinomial ? 3 : null;

    private static double[] Each(ElasticNetPath path, Func<PathPoint, double> value) => [.. path.Points.ToArray().Select(value)];

    private static (ModelData Data, StreamedData Streamed, Link? Link) Case(
        Random random, (string Response, Family Family, Link? Link) kind, string terms = Terms)
    {
        int seed = random.Next();
        var formula = Formula.Parse($"{kind.Response} ~ {terms}");
        var options = new DataOptions { Family = kind.Family, FoldColumn = "fold", Weights = seed % 2 == 0 ? "w" : null, Offset = seed % 3 == 0 ? "o" : null };
        Table[] tables = Tables(new(seed), random.Next(200, 1500));
        return (formula.Bind(Tables(new(seed), Rows)[0], options), new(() => tables, formula, options) { SampleRows = 600 }, kind.Link);
    }

    /// <summary>Sorted by class and level, so that a table lacks some of each. One row in a hundred has the level d.</summary>
    private static Table[] Tables(Random random, int batch) =>
    [
        .. Enumerable.Range(0, Rows).Select(i =>
        {
            double x = random.Normal(), z = random.Normal(), offset = random.NextDouble() / 2, link = x - (z / 2) + (i % 3 / 2.0) - 0.5;
            double size = Math.Exp((link / 3) + (random.Normal() / 3)), count = Math.Floor(-Math.Log(random.NextDouble()) * Math.Exp(link / 2));
            string label = random.NextDouble() < 1 / (1 + Math.Exp(-link)) ? "yes" : "no";
            return FormattableString.Invariant(
                $"{label},{(i % 100 == 0 ? 'd' : "abc"[i % 3])},{x},{z + 1000},{count},{size},{random.Next(4)},{offset},{random.Next(4)}\n");
        }).Order(StringComparer.Ordinal).Chunk(batch).Select(lines => Csv.Read("label,g,x,z,count,size,w,o,fold\n" + string.Concat(lines))),
    ];
}
