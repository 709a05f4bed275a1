namespace Lariat.Data.Tests;

public class ScorerTests
{
    private const string Shops = "y,x,town\n1,1,Oslo\n3,2,Bergen\n2,4,Oslo\n7,3,Bergen\n4,8,Tromsø\n";

    private static readonly Table Diabetes = Table.Read(Reference.Diabetes);
    private static readonly string Fixtures = Path.Combine(Reference.Root, "tests", "Lariat.Data.Tests", "Fixtures");
    private static readonly FormulaModel ByTown = new(LinearModel.Of(1, [10, 100, 1000]), Csv.Bind(Shops, "y ~ sqrt(x) + town").Design);

    public static TheoryData<string> Files => [.. Directory.GetFiles(Fixtures, "*.json").Select(path => Path.GetFileName(path))];

    [Theory]
    [MemberData(nameof(Files))]
    public void EveryKindOfModelScoresTheBitsOfATable(string file) => AssertSame(FormulaModel.Load(Path.Combine(Fixtures, file)), Diabetes, new());

    [Theory]
    [InlineData("I(progression > 150) ~ bmi", Family.Binomial)]
    [InlineData("I((progression > 100) + (progression > 200)) ~ bmi + factor(sex)", Family.Multinomial)]
    public void LinksAndClassesAreThoseOfATable(string formula, Family family)
    {
        ModelData data = Formula.Parse(formula).Bind(Diabetes, new() { Family = family });
        var model = new FormulaModel(data.CrossValidatePath(Folds.Random(3)), data.Design);
        AssertSame(model, Diabetes, new() { Type = PredictionType.Link, LambdaRule = LambdaRule.Minimum });

        TableColumn classes = model.Predict(Diabetes, new() { Type = PredictionType.Class }).All[0].Columns[0];
        Scorer scorer = model.CreateScorer([.. Diabetes.Columns.Select(column => column.Name)]);
        Assert.Equal(Enumerable.Range(0, classes.Rows).Select(classes.Text), Diabetes.Cells().Select(row => scorer.Classify(row)));
    }

    [Fact]
    public void SurvivalDerivativesAndComponentsAreThoseOfATable()
    {
        Table churn = Table.Read(Reference.Churn);
        ModelData data = Formula.Parse("Surv(months, churned) ~ price + strata(region, plan)").Bind(churn);
        AssertSame(new(data.FitCox().Model, data.Design), churn, new() { Type = PredictionType.Survival, Times = [3, 12] });
        AssertSame(FormulaModel.Load(Path.Combine(Fixtures, "spline.json")), Diabetes, new() { Derivative = 1 });
        AssertSame(FormulaModel.Load(Path.Combine(Fixtures, "pca.json")), Diabetes, new() { Components = 1 });
    }

    [Seeded(30)]
    public void InteractionsOfAnyWidthScoreTheBitsOfATable(int seed)
    {
        var random = new Random(seed);
        TableColumn Factor(string name, int levels) => TableColumn.OfText(name, Enumerable.Range(0, 200).Select(row => $"{name}{(row < levels ? row : random.Next(levels))}"));
        var table = new Table(Factor("f", random.Next(2, 40)), Factor("g", 3), TableColumn.OfNumbers("a", random.Normals(200)), TableColumn.OfNumbers("b", random.Normals(200)));
        string[] variables = ["f", "g", "a", "ns(a, 3)", "bs(b, 30)", "cut(b, 3)", "poly(b, 9)"];
        string Term() => string.Join(random.Next(2) == 0 ? ":" : "*", random.GetItems(variables, random.Next(1, 4)));
        Design design = Formula.Parse($"~ {Term()} + {Term()}{(random.Next(3) == 0 ? " - 1" : "")}").Bind(table).Design;
        AssertSame(new(LinearModel.Of(0.5, random.Normals(design.Columns)), design), table, new());
    }

    [Fact]
    public void ANewLevelIsAnErrorNaNOrTheBaseline()
    {
        Csv.Refused("town is 'Molde', a level that the model never saw", () => ByTown.CreateScorer().Score([4, "Molde"]));
        Assert.Equal(double.NaN, ByTown.CreateScorer(unseen: UnseenLevel.NaN).Score([4, "Molde"]));
        Assert.Equal(21, ByTown.CreateScorer(unseen: UnseenLevel.Baseline).Score([4, "Molde"]));
        Scorer quiet = ByTown.CreateScorer(unseen: UnseenLevel.NaN);
        Allocation.None(() => quiet.Score([4, "Molde"]));
    }

    [Fact]
    public void CellsAreReadAsATablesAre()
    {
        Scorer scorer = ByTown.CreateScorer(["Town", "unused", "x"]);
        Assert.Equal((121, 1031), (scorer.Score([" Oslo ", default, "4"]), scorer.Score(["Tromsø", true, 9m])));
        Assert.All([scorer.Score(["", 0, 4]), scorer.Score(["Oslo", 0, (int?)null]), scorer.Score(["Oslo", 0, default])], score => Assert.Equal(double.NaN, score));
        Csv.Refused("sqrt(x) is NaN", () => scorer.Score(["Oslo", 0, -1]));
        Csv.Refused("x needs a number, but there is the text 'four'", () => scorer.Score(["Oslo", 0, "four"]));
        Csv.Refused("no column 'x'", () => ByTown.CreateScorer(["town"]));
        Csv.Refused("no standard errors", () => ByTown.CreateScorer(options: new() { StandardErrors = true }));
        Assert.Contains("takes 3: Town, unused, x", Assert.Throws<ArgumentException>(() => scorer.Score(["Oslo", 4])).Message);
    }

    [Fact]
    public void RecordsAreScoredFromManyThreadsByTheMembersThatAreUsed()
    {
        var columns = new RecordColumns<(int X, string Town)> { { "town", shop => shop.Town }, { "x", shop => shop.X }, { "y", _ => throw new InvalidOperationException() } };
        Scorer<(int, string)> scorer = ByTown.CreateScorer(columns);
        Assert.Equal(Enumerable.Range(0, 10_000).Select(k => 101.0 + (10 * k)), Enumerable.Range(0, 10_000).AsParallel().AsOrdered().Select(k => scorer.Score((k * k, "Oslo"))));
        Allocation.None(() => scorer.Score((4, "Oslo")));

        var many = new RecordColumns<double>();
        for (int j = 1; j <= 600; j++) many.Add($"x{j}", value => value);
        Scorer<double> wide = new FormulaModel(LinearModel.Of(0, [.. Enumerable.Repeat(1.0, 600)])).CreateScorer(many);
        Assert.Equal(1200, wide.Score(2));
        Allocation.None(() => wide.Score(2));
    }

    private static void AssertSame(FormulaModel model, Table table, PredictOptions options)
    {
        IReadOnlyList<TableColumn> expected = model.Predict(table, options).All[0].Columns;
        Scorer scorer = model.CreateScorer([.. table.Columns.Select(column => column.Name)], options);
        Assert.Equal(expected.Select(column => column.Name), scorer.Outputs);
        double[] outputs = new double[expected.Count];
        Cell[][] rows = table.Cells();
        for (int row = 0; row < rows.Length; row++)
        {
            scorer.Score(rows[row], outputs);
            Assert.Equal(expected.Select(column => column.Numbers.Span[row]), outputs);
        }

        Allocation.None(() => scorer.Score(rows[0], outputs));
    }
}
