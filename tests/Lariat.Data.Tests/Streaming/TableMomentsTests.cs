namespace Lariat.Data.Tests;

public class TableMomentsTests
{
    private const string Header = "y,x,f,k,w,fold\n";
    private static readonly DataOptions Options = new() { Weights = "w", FoldColumn = "fold" };
    private static readonly ElasticNetOptions Net = new() { Alpha = 0.5, LambdaCount = 10, Tolerance = 1e-9 };

    [Seeded(20)]
    public void ShardsThatLackLevelsAndFoldsGiveTheInMemoryFit(int seed)
    {
        var random = new Random(seed);
        var formula = Formula.Parse(random.GetItems(["y ~ f * x + factor(k)", "y ~ f:x + offset(k) - 1"], 1)[0]);
        string[] lines = [.. Enumerable.Range(0, 90).Select(i =>
            FormattableString.Invariant(
                $"{random.Normal() + (i / 30)},{(i == 5 ? "NA" : random.Normal() + 3)},{"cba"[i / 30]},{random.Next(8, 12)},{random.NextDouble()},{(i < 20 ? 1 : random.Next(2, 5))}\n"))];
        var merged = new TableMoments(formula, Options);
        foreach (string[] shard in lines.Chunk(random.Next(5, 40)).Append([]).OrderBy(_ => random.Next()))
        {
            var own = new TableMoments(formula, Options);
            foreach (string[] batch in shard.Chunk(7)) own.Add(Csv.Read(Header + string.Concat(batch)));
            merged.Merge(TableMoments.Load(new MemoryStream(Bytes(own))));
        }

        ModelData data = formula.Bind(Csv.Read(Header + string.Concat(lines)), Options);
        CrossValidatedPath expected = data.CrossValidatePath(data.GivenFolds!, Net), actual = merged.Resolve().CrossValidatePath(Net);
        Assert.Equal((89, 1), (merged.Rows, merged.DroppedRows));
        Assert.Equal(data.Design.ColumnNames, merged.Resolve().Design.ColumnNames);
        Near.Each(expected.Curve.Mean, actual.Curve.Mean, 1e-7);
        Near.Equal(expected.AtMinimum().Coefficients, actual.AtMinimum().Coefficients, 1e-7);
    }

    [Fact]
    public void WeightsThatSumToTheRowsGiveNoLikelihood()
    {
        Table table = Csv.Read("y,x,w\n1,1,0.5\n3,2,1.5\n2,4,0.25\n7,3,1.75\n");
        (TableMoments weighted, TableMoments merged) = (new(Formula.Parse("y ~ x"), new() { Weights = "w" }), new(Formula.Parse("y ~ x"), new() { Weights = "w" }));
        weighted.Add(table);
        merged.Merge(weighted);
        Assert.All([weighted, merged, TableMoments.Load(new MemoryStream(Bytes(weighted)))],
            moments => Assert.Equal(double.NaN, LeastSquares.Fit(moments.Resolve().Moments).LogLikelihood));

        var plain = new TableMoments(Formula.Parse("y ~ x"));
        plain.Add(table);
        Near.Equal(Formula.Parse("y ~ x").Bind(table).FitLeastSquares().LogLikelihood, LeastSquares.Fit(plain.Resolve().Moments).LogLikelihood, 1e-12);
    }

    [Fact]
    public void RandomFoldsAreLevelAndDoNotDependOnTheBatches()
    {
        string[] lines = [.. Enumerable.Range(0, 40).Select(i => $"{i},{i % 7}\n")];
        double[] Means(int size)
        {
            var moments = new TableMoments(Formula.Parse("y ~ x"), null, new() { Folds = 4 });
            foreach (string[] batch in lines.Chunk(size)) moments.Add(Csv.Read("y,x\n" + string.Concat(batch)));
            List<Moments> folds = moments.Resolve().Moments.FilledFolds([]);
            Assert.All(folds, fold => Assert.Equal(10, fold.Rows));
            return [.. folds.Select(fold => fold.Mean(1))];
        }

        Near.Each(Means(40), Means(3), 1e-14);
    }

    [Theory]
    [InlineData("y ~ x", "y,x\n1,2\n", "differ in their formula")]
    [InlineData("y ~ .", "y,z\n1,2\n", "term 1 is x in one and z in another")]
    [InlineData("y ~ .", "y,x\n1,a\n", "x is numbers in some rows and text in others")]
    [InlineData("y ~ ns(x, 2)", "y,x\n1,2\n2,3\n4,5\n3,9\n", "ns(x, 2) needs all the rows")]
    public void MismatchedShardsAreRefusedByName(string formula, string text, string naming)
    {
        TableMoments first = new(Formula.Parse("y ~ .")), second = new(Formula.Parse(formula));
        first.Add(Csv.Read("y,x\n1,2\n"));
        Csv.Refused(naming, () =>
        {
            second.Add(Csv.Read(text));
            first.Merge(second);
        });
    }

    /// <summary>The fixture is a file of the first release, made from the sample with three random folds. Never make it again.</summary>
    [Fact]
    public void AStoredFileOpensAndFitsAsTheRowsDo()
    {
        var stored = TableMoments.Load(Path.Combine(Reference.Root, "tests", "Lariat.Data.Tests", "Fixtures", "diabetes.moments"));
        ModelData data = stored.Resolve().Design.Formula.Bind(Table.Read(Reference.Diabetes));
        Assert.Equal((442, 3), (stored.Rows, stored.Resolve().Moments.FoldCount));
        Near.Equal(data.FitPath(Net).At(5).Coefficients, stored.Resolve().FitPath(Net).At(5).Coefficients, 1e-8);
    }

    /// <summary>The fixture is of format version 2. Never make it again.</summary>
    [Fact]
    public void AStoredFileWithWeightsAnOffsetAndNewerFunctionsFitsAsTheRowsDo()
    {
        string path = Path.Combine(Reference.Root, "tests", "Lariat.Data.Tests", "Fixtures", "diabetes-relevelled.moments");
        ModelMoments stored = TableMoments.Load(path).Resolve();
        ModelData data = stored.Design.Formula.Bind(Table.Read(Reference.Diabetes), new() { Weights = "age", Offset = "glu" });
        Assert.Equal(data.Design.ColumnNames, stored.Design.ColumnNames);
        Near.Equal(data.FitLeastSquares().Model.Coefficients, stored.FitLeastSquares().Model.Coefficients, 1e-10);
    }

    [Fact]
    public void TextThatSpellsNumbersKeepsTheBaselineThatItHasInMemory()
    {
        static Table Rows(params string[] codes) => new(TableColumn.OfNumbers("y", new double[codes.Length]), TableColumn.OfText("code", codes));
        var formula = Formula.Parse("y ~ code");
        var moments = new TableMoments(formula);
        moments.Add(Rows("9", "10"));
        moments.Add(Rows("8"));
        Assert.Equal(["code8", "code9"], formula.Bind(Rows("9", "10", "8")).Design.ColumnNames);
        Assert.Equal(["code8", "code9"], moments.Resolve().Design.ColumnNames);
    }

    private static byte[] Bytes(TableMoments moments)
    {
        var stream = new MemoryStream();
        moments.Save(stream);
        return stream.ToArray();
    }
}
